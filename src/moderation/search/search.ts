/** Hands texts, files and raw mails to the matcher, which runs in a thread so that no search stalls the daemon. */

import { openingOptions } from '../../gateway/read/parse.js';
import { say } from '../../language/words.js';
import { inBatches } from '../../store/batch.js';
import { readBlob, readBlobs } from '../../store/blobs.js';
import { newId } from '../../store/ids.js';
import { copyGently } from '../../threads/gently.js';
import { threadPool, TooHeavy } from '../../threads/pool.js';
import { Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import type { File, Finding } from './in-bytes.js';
import type { Sought } from './sought.js';
import type { Batch, tasks } from './tasks.js';

type Tasks = typeof tasks;

/** A file, or a raw mail with the type of a mail. */
export interface Stored extends Omit<File, 'content'> {
  key: string;
  size: number;
}

const HEAP_MEGABYTES = 1024;
const SECONDS = 120;
/** Only an import brings a file that is larger than a mail may be. */
const LARGEST_BYTES = 64 * 1024 * 1024;

const inThread = threadPool<Batch>('search-worker', 2, HEAP_MEGABYTES);

export class Search {
  readonly #id = newId();
  /** Memoised, because what is stored under a key never changes. */
  readonly #findings = new Map<string, Finding>();

  constructor(
    readonly tracker: Tracker,
    readonly sought: Sought,
  ) {}

  /** For texts in rows, which a removal cannot leave unsearched. */
  async run<Name extends keyof Tasks>(
    name: Name,
    inputs: Parameters<Tasks[Name]>[1][],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>[]> {
    if (inputs.length === 0) return [];
    const results = await this.#order(name, inputs).catch((error: unknown) => {
      if (!(error instanceof TooHeavy)) throw error;
      throw new Refused({
        reason: 'too-complex',
        advice: say('text-not-searched', { cause: error.message }),
      });
    });
    return results as Awaited<ReturnType<Tasks[Name]>>[];
  }

  /** Gives a finding for each. What has been deleted meanwhile is clean. */
  async inStored<Each extends Stored>(all: Each[]): Promise<[Each, Finding][]> {
    const idOf = ({ key, name, type }: Stored): string => `${key} ${type} ${name.split('.').at(-1) ?? ''}`;
    const unknown = new Map(
      all.filter((each) => !this.#findings.has(idOf(each))).map((each) => [idOf(each), each]),
    );
    for (const batch of inBatches([...unknown.values()])) {
      const findings = await this.#search(batch);
      for (const [index, each] of batch.entries()) this.#findings.set(idOf(each), findings[index] ?? 'clean');
    }
    return all.map((each) => [each, this.#findings.get(idOf(each)) ?? 'clean']);
  }

  async rewritten({ key, name, type }: Stored): Promise<Uint8Array | null> {
    const content = await readBlob(this.tracker.db, key);
    return content && ((await this.run('rewriteFile', [{ name, type, content }]))[0] ?? null);
  }

  async #search(batch: Stored[]): Promise<Finding[]> {
    const { db, config } = this.tracker;
    if (batch.some(({ size }) => size > Math.max(LARGEST_BYTES, config.limits.message_bytes)))
      return ['too large'];
    const contents = await readBlobs(
      db,
      batch.map(({ key }) => key),
    );
    const files = await Promise.all(
      batch.map(async ({ key, name, type }) => ({
        name,
        type,
        content: await copyGently([contents.get(key) ?? Buffer.alloc(0)]),
      })),
    );
    try {
      return (await this.#order(
        'searchFile',
        files,
        files.map(({ content }) => content.buffer),
      )) as Finding[];
    } catch (error) {
      if (!(error instanceof TooHeavy)) throw error;
      if (batch.length === 1) return ['too heavy'];
      const findings: Finding[] = [];
      for (const each of batch) findings.push(...(await this.#search([each])));
      return findings;
    }
  }

  #order(name: keyof Tasks, inputs: unknown[], transfer: ArrayBuffer[] = []): Promise<unknown> {
    const options = openingOptions(this.tracker.config, false);
    const task = { name, inputs, searchId: this.#id, sought: this.sought, options };
    return inThread(() => ({ task, transfer, seconds: SECONDS }));
  }
}

/** Views are made in worker threads. Neither one heavy mail nor one busy reader can occupy all threads. */

import { rawKey } from '../gateway/log/write.js';
import { readBlob } from '../store/blobs.js';
import { copyGently } from '../threads/gently.js';
import { threadPool, TooHeavy } from '../threads/pool.js';
import { takingTurns } from '../threads/turns.js';
import { Refused } from '../tracker/refusals.js';
import { type Caller, personOf } from '../tracker/tracker.js';
import type { Task, TaskResults } from './tasks.js';

const TASK_SECONDS = 10;
const HEAP_MEGABYTES = 256;
const LARGEST_MAIL = 32 * 1024 * 1024;
const THREADS = 3;
const MOST_WAITING_FOR_ONE = 100;

const inThread = threadPool<{ task: Task; raw: Uint8Array | null }>('view-worker', THREADS, HEAP_MEGABYTES);
const byMail = takingTurns(1);
const byReader = takingTurns(THREADS - 1);
const waiting = new Map<string, number>();

export interface Wanted {
  /** Whose share of the threads the task uses: a user's name, or a visitor's network address. */
  reader: string;
  id: string;
  /** Gives the raw mail. It is called when the task's turn has come, so that waiting tasks hold no mail. */
  load: () => Promise<Buffer | null>;
}

export async function inWorker<Kind extends Task['kind']>(
  task: Task & { kind: Kind },
  { reader, id, load }: Wanted,
): Promise<TaskResults[Kind]> {
  const count = (more: number): void => {
    waiting.set(reader, (waiting.get(reader) ?? 0) + more);
    if (waiting.get(reader) === 0) waiting.delete(reader);
  };
  if (waiting.get(reader) === MOST_WAITING_FOR_ONE) throw new Refused({ reason: 'busy' });
  const run = (): Promise<unknown> =>
    inThread(async () => {
      const mail = await load();
      requireViewable(mail?.length ?? 0);
      const raw = mail && (await copyGently([mail]));
      return { task: { task, raw }, transfer: raw ? [raw.buffer] : [], seconds: TASK_SECONDS };
    });
  count(1);
  try {
    return (await byReader(reader, () => byMail(id, run))) as TaskResults[Kind];
  } finally {
    count(-1);
  }
}

export function requireViewable(bytes: number): void {
  if (bytes > LARGEST_MAIL) throw new TooHeavy(`it has more than ${LARGEST_MAIL / 2 ** 20} MiB`);
}

/** An entry's raw mail, which loads as null if it has none or that is no longer kept. */
export function mailOf(caller: Caller, { id, mail }: { id: string; mail: string | null }): Wanted {
  return {
    reader: personOf(caller),
    id,
    load: async () => (mail ? readBlob(caller.tracker.db, rawKey(mail)) : null),
  };
}

/** What a language lacks, by comparison with the shipped English. */

import { basename } from 'node:path';
import { type CatalogueFile, ENGLISH, serves, sourceOf } from './files.js';
import { type ParsedMessage, parseCatalogue } from './syntax.js';

export interface Gaps {
  /** English shows in their place. */
  missing: string[];
  /** Each names a file and its line, and says what is wrong there. */
  faults: string[];
}

const FUNCTIONS = ['NUMBER', 'DATETIME'];
/** Terms, and the messages of an operator's own templates. */
const FREE_KEY = /^(?:own)?-/;

type Found = ParsedMessage & { file: CatalogueFile };

const messagesIn = (files: CatalogueFile[]): Found[] =>
  files.flatMap((file) => parseCatalogue(file.path, sourceOf(file)).map((message) => ({ ...message, file })));

/** `labels` are the keys of the tracker's own classes, properties and choices. A name can do without one in English. */
export function gapsOf(files: CatalogueFile[], tag: string, labels: string[] = []): Gaps {
  const english = messagesIn(files.filter((file) => file.tag === ENGLISH && file.isShipped));
  const variablesByKey = new Map<string, string[]>([
    ...labels.map((key): [string, string[]] => [key, []]),
    ...english.map(({ key, variables }): [string, string[]] => [key, variables]),
  ]);
  const messages = messagesIn(files.filter((file) => serves(file.tag, tag)));
  const keys = new Set(messages.map(({ key }) => key));
  const needed = [...english.map(({ key }) => key), ...(serves(ENGLISH, tag) ? [] : labels)];
  const seen = new Set<string>();
  return {
    missing: [...new Set(needed)].filter((key) => !keys.has(key)),
    faults: messages.flatMap((message) => {
      const { file, key, line } = message;
      const isRepeated = seen.has(`${file.path} ${key}`);
      seen.add(`${file.path} ${key}`);
      const fault = isRepeated ? 'stands twice' : faultOf(message, variablesByKey.get(key), keys);
      return fault ? `${basename(file.path)}, line ${line}: ${key} ${fault}` : [];
    }),
  };
}

function faultOf(message: ParsedMessage, given: string[] | undefined, keys: Set<string>): string | null {
  const absent =
    message.references.find((key) => !keys.has(key)) ??
    message.functions.find((name) => !FUNCTIONS.includes(name));
  if (absent) return `is not used, because there is no ${absent}`;
  if (FREE_KEY.test(message.key)) return null;
  if (!given) return 'is no key of this tracker; begin a key of your own with "own-"';
  const unknown = message.variables.find((name) => !given.includes(name));
  if (unknown)
    return `is not used, because it has no $${unknown} (it has ${given.map((name) => `$${name}`).join(', ') || 'none'})`;
  const stray = message.variants.find((name) => name !== 'customer');
  return stray ? `has the variant .${stray}, and only .customer is used` : null;
}

/** What a language lacks, by comparison with the shipped English. */

import { type CatalogueFile, ENGLISH, serves, sourceOf } from './files.js';
import { type ParsedMessage, parseCatalogue } from './syntax.js';

export interface Gaps {
  /** English shows in their place. */
  missing: string[];
  /** Each names a file and its line, and says what is wrong there. */
  faults: string[];
}

/** An operator's own labels, and the messages of their own templates. */
const FREE_KEY = /^(?:label|class|own)-/;

type Found = ParsedMessage & { file: CatalogueFile };

const messagesIn = (files: CatalogueFile[]): Found[] =>
  files.flatMap((file) => parseCatalogue(file.path, sourceOf(file)).map((message) => ({ ...message, file })));

/** `labels` are the keys that the tracker's own classes, properties and choices would have. */
export function gapsOf(files: CatalogueFile[], tag: string, labels: string[] = []): Gaps {
  const english = messagesIn(files.filter((file) => file.tag === ENGLISH && file.isShipped));
  const originals = new Map(english.map((message) => [message.key, message]));
  const messages = messagesIn(files.filter((file) => serves(file.tag, tag)));
  const keys = new Set(messages.map(({ key }) => key));
  return {
    missing: [...new Set([...originals.keys(), ...labels])].filter((key) => !keys.has(key)),
    faults: messages.flatMap((message) => {
      const fault = faultOf(message, originals.get(message.key));
      return fault ? `${message.file.path}, line ${message.line}: ${message.key} ${fault}` : [];
    }),
  };
}

function faultOf(
  { key, variables, variants }: ParsedMessage,
  original: ParsedMessage | undefined,
): string | null {
  if (!original)
    return FREE_KEY.test(key) ? null : 'is no key of Postern; begin a key of your own with "own-"';
  const unknown = variables.find((name) => !original.variables.includes(name));
  if (unknown) {
    const given = original.variables.map((name) => `$${name}`).join(', ') || 'none';
    return `is not used, because it has no $${unknown} (it has ${given})`;
  }
  const stray = variants.find((name) => name !== 'customer');
  return stray ? `has the variant .${stray}, and only .customer is used` : null;
}

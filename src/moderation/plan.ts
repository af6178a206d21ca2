/** What a removal will do, as plain steps. A dry run is the same plan, which is then not carried out. */

import { english } from '../language/voice.js';
import { propertyLabel, say, type Sentence, series, type Words } from '../language/words.js';
import type { Row } from './rows.js';
import type { Finding } from './search/in-bytes.js';
import type { Stored } from './search/search.js';

export interface Place {
  /** `values` are an item's properties, and a `change` is a journal entry without a message. */
  kind: 'item' | 'values' | 'message' | 'change' | 'file' | 'raw mail' | 'held mail' | 'log row';
  /** As the commands name it. */
  id: string;
  /** Such as `issue12`. */
  item: string | null;
  /** A file's name, or who sent it and when. */
  about: Words | string;
}

export interface Going extends Place {
  fate: 'deleted' | 'changed';
}

/** A place that may still hold what was removed. */
export interface Kept extends Place {
  why: Sentence;
}

export interface FileRow extends Stored {
  id: number;
  entry: string;
}

export type Step = {
  /** Null for our own records, which no moderator is shown. */
  place: Going | null;
  /** The journal entry that it belongs to, whose readers alone may learn of it. */
  entry: string | null;
  /** The step removes the source of what is sought. It runs last, so that an interrupted removal can be run again. */
  isOriginal: boolean;
  size: number;
} & (
  | { kind: 'row'; row: Row; /** A message goes whole. */ isWhole: boolean }
  /** The entry is deleted with its item, and this step only reports that. */
  | { kind: 'listed' }
  | { kind: 'file'; file: FileRow; isRewritten: boolean }
  /** A raw mail is deleted whole: words cannot be cut out of every encoding, signed part and ciphertext. */
  | { kind: 'mail'; id: string; /** So is all that its log row says of it. */ isBlanked: boolean }
);

export interface Plan {
  steps: Step[];
  kept: (Kept & { entry: string | null })[];
}

export function joinPlans(...plans: Plan[]): Plan {
  return { steps: plans.flatMap(({ steps }) => steps), kept: plans.flatMap(({ kept }) => kept) };
}

export const WHY_UNSEARCHED: Partial<Record<Finding, Sentence>> = {
  binary: say('kept-binary'),
  encrypted: say('kept-encrypted'),
  'too complex': say('kept-too-complex'),
  'too large': say('kept-too-large'),
  'too heavy': say('kept-too-heavy'),
};

export function byAndWhen(who: string | null, at: Date): Sentence {
  const time = at.toISOString().slice(0, 16).replace('T', ' ');
  return who ? say('place-by-and-when', { who, time }) : say('place-when', { time });
}

/** What a place of the kind `values` is about. */
export const aboutProperties = (names: string[]): Words => series('commas', names.map(propertyLabel));

export const propertiesOf = ({ kind, about }: Place): string[] =>
  kind === 'values' && typeof about === 'object' && 'parts' in about ? about.parts.map(english) : [];

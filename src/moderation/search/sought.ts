export interface Sought {
  /** Found anywhere, also within a longer word. */
  words: string[];
  /** Addresses, a person's name and links. "ann@example.org" is not found in "joann@example.org". */
  names: string[];
  /** Titles, subjects and the names of files. They are often everyday words, so they count only where they are labelled. */
  headings: string[];
  /** The titles and subjects that stay. */
  sparedHeadings: string[];
  /** The texts of messages. They are found line by line, however they are wrapped, quoted or forwarded. */
  passages: string[];
  /** Lines of those passages that another message, which stays, says as its author's own words. */
  spared: string[];
  /** The SHA-256 of each file. */
  files: string[];
}

export const NOTHING: Sought = {
  words: [],
  names: [],
  headings: [],
  sparedHeadings: [],
  passages: [],
  spared: [],
  files: [],
};

export const REMOVED = '[removed]';

/** What a string is decides which parts of the sought can stand in it. */
export type TextKind =
  /** A message or a file: all of them. */
  | 'text'
  /** A subject, or a sentence of ours that may repeat one: words, names, and headings without a label. */
  | 'heading'
  /** A property or a name: words and names. */
  | 'value'
  /** What mail is routed by, which must stay whole: only names. */
  | 'address';

import type { Readable } from 'node:stream';

/** Where one mail can be read. */
export interface Entry {
  /** For the operator: a file's path, or `PATH:3` for the third mail of an mbox. */
  name: string;
  open(): Readable;
}

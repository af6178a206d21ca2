import type { Readable } from 'node:stream';

export interface Entry {
  /** For the operator: a file's path, or `PATH:3` for the third mail of an mbox. */
  name: string;
  open(): Readable;
}

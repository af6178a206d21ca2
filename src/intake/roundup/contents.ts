import { accessSync, closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Damaged } from './csv.js';
import type { Misfit } from './misfits.js';
import type { IssueClass } from './schema.js';
import type { Export, Row } from './tables.js';
import { idsOf } from './values.js';

export type Kind = 'msg' | 'file';

/** A row of `msg.csv` or `file.csv` whose content is known to be there. */
export interface Content extends Row {
  path: string;
  size: number;
}

/** Postgres cannot put a larger file together again, as `files_v1` and `check --deep` do. */
const LARGEST_FILE = 1_000_000_000;

/** The messages or files on an issue. Those that were taken off it are still in the export, and are skipped. */
export function shownOn(
  { folder, tables }: Export,
  issueClass: IssueClass,
  issue: Row,
  kind: Kind,
  misfit: Misfit,
): Content[] {
  const columns = kind === 'msg' ? ['messages'] : issueClass.fileColumns;
  const note = (what: string): never[] => (misfit(`${issueClass.name}${issue.id}`, what), []);
  return idsOf(columns.flatMap((column) => idsOf(issue.values[column]))).flatMap((id) => {
    const table = tables.get(kind);
    const row = table?.rows.get(id);
    const name = `${kind}-files/${Math.floor(id / 1000)}/${kind}${id}`;
    const path = join(folder, name);
    if (row?.retired) return note(`${kind}${id} is left out: it is retired`);
    const size = sizeOf(path);
    // Destroying a row in Roundup takes its content along, and leaves the links to it.
    if (!row && table && size === null) return note(`${kind}${id} is left out: the export does not have it`);
    if (!row) throw new Damaged(issue, `${kind}${id} is missing from ${kind}.csv`);
    if (size === null) throw new Damaged(row, `${name} is missing or unreadable. ${adviceOn(folder, kind)}`);
    if (size > LARGEST_FILE) return note(`${kind}${id} is left out: it is larger than 1 GB`);
    return { ...row, path, size };
  });
}

function adviceOn(folder: string, kind: Kind): string {
  return statSync(join(folder, `${kind}-files`), { throwIfNoEntry: false })
    ? 'If it is lost, put an empty file in its place'
    : 'Export with "export": "exporttables" leaves the contents out';
}

function sizeOf(path: string): number | null {
  try {
    accessSync(path, constants.R_OK);
    const stats = statSync(path);
    return stats.isFile() ? stats.size : null;
  } catch {
    return null;
  }
}

/** The pieces share one buffer. There is always at least one, and only the last is shorter than `most`. */
export function* piecesOf({ path, size }: Content, most: number): Generator<Buffer, void> {
  const buffer = Buffer.allocUnsafe(Math.min(size, most));
  const file = openSync(path, 'r');
  try {
    for (let start = 0; start === 0 || start < size; start += most) {
      const piece = buffer.subarray(0, Math.min(most, size - start));
      if (readSync(file, piece, 0, piece.length, start) < piece.length)
        throw new Error(`${path} has changed during the import`);
      yield piece;
    }
  } finally {
    closeSync(file);
  }
}

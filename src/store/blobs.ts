import { type Cut, findCuts, withCutsFilled, withoutCuts } from './cuts.js';
import { Conflict } from './errors.js';
import type { Sql } from './pool.js';
import { defineWrite } from './writes.js';

/** Raw mail and files are kept in pieces, so that neither side ever holds a second copy of a whole one. */
export const PIECE_BYTES = 128 * 1024;

export interface Blob {
  /** A mail's id, or a file's SHA-256. What is stored under a key is never stored again. */
  key: string;
  bytes: Buffer;
  /** What is left out of `bytes`, because other blobs hold it. */
  cuts?: Cut[];
}

/**
 * Whoever relies on bytes that are stored already locks their first piece, so that no removal frees them before the
 * commit. `freeContents` is the other half.
 */
const isKept = (key: string): string =>
  `(select true from blobs where key = ${key} and position = 0 for key share) is not null`;

/** For a blob of one piece. Two commits that bring the same new one conflict, and the loser then finds it. */
export const blobWrite = defineWrite<Blob>({
  name: 'new_blobs',
  columns: 'key text, cuts jsonb',
  bulky: { bytes: 'bytea' },
  lock: (row) => row.key,
  sql: `stored_blobs as (
    insert into blobs select distinct on (key) key, 0, bytes, cuts from new_blobs where not ${isKept('new_blobs.key')})`,
});

/** A raw mail as it is stored: without the files that it holds in base64, and those files. */
export async function sharingFiles({ key, bytes }: Blob, files: Blob[]): Promise<Blob[]> {
  const cuts = await findCuts(bytes, files);
  if (cuts.length === 0) return [{ key, bytes }];
  return [
    { key, bytes: withoutCuts(bytes, cuts), cuts },
    ...files.filter((file) => cuts.some((cut) => cut.key === file.key)),
  ];
}

export function isLarge(blobs: Blob[]): boolean {
  return blobs.reduce((sum, blob) => sum + blob.bytes.length, 0) > PIECE_BYTES;
}

/** Within a transaction, so that a blob is whole or absent. */
export function streamBlob(sql: Sql, { key, bytes, cuts }: Blob): Promise<void> {
  const pieces = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) || 1 }, (_, position) =>
    bytes.subarray(position * PIECE_BYTES, (position + 1) * PIECE_BYTES),
  );
  return streamPieces(sql, key, pieces, cuts);
}

/** The same for a blob that is never in memory as a whole. Each piece but the last has `PIECE_BYTES`. */
export async function streamPieces(
  sql: Sql,
  key: string,
  pieces: Iterable<Buffer>,
  cuts?: Cut[],
): Promise<void> {
  let position = 0;
  for (const piece of pieces) {
    const insert = {
      name: 'blob piece',
      text: 'insert into blobs values ($1, $2, $3, $4) on conflict do nothing returning position',
      values: [key, position, piece, position === 0 && cuts ? JSON.stringify(cuts) : null],
    };
    while ((await sql.query(insert)).length === 0)
      if ((await sql.query(`select where ${isKept('$1')}`, [key])).length > 0) return;
    position++;
  }
}

const unusedAmong = `
  select unnest($1::text[]) collate "C"
  except select sha256 from files where sha256 = any ($1)
  except select key from unnest($1) as wanted(key) where exists (
    select from blobs where cuts @> jsonb_build_array(jsonb_build_object('key', wanted.key)))`;

/** Deletes those of these contents that no file and no raw mail has any more. It needs a transaction. */
export async function freeContents(sql: Sql, sha256s: string[]): Promise<void> {
  if (sha256s.length === 0) return;
  // The lock waits for a commit that is about to use them, and only the next statement sees that commit's rows.
  const locked = await sql.query<{ key: string }>(
    `select key from blobs where key = any (array(${unusedAmong})) and position = 0 order by key for update`,
    [sha256s],
  );
  await sql.query(`delete from blobs where key = any (array(${unusedAmong}))`, [
    locked.map(({ key }) => key),
  ]);
}

interface Piece {
  bytes: Buffer;
  cuts: Cut[] | null;
}

export async function readBlob(sql: Sql, key: string): Promise<Buffer | null> {
  return (await readBlobs(sql, [key])).get(key) ?? null;
}

/** Leaves out blobs that are missing, or are deleted meanwhile. */
export async function readBlobs(sql: Sql, keys: string[]): Promise<Map<string, Buffer>> {
  const rows = await sql.query<Piece & { key: string }>(
    'select key, bytes, cuts from blobs where key = any ($1) order by key, position',
    [keys],
  );
  const blobs = new Map<string, Buffer>();
  for (let start = 0, end = 1; start < rows.length; end++) {
    if (rows[end]?.key === rows[start]?.key) continue;
    const [key, bytes] = [rows[start]?.key ?? '', await assembled(sql, rows.slice(start, end))];
    if (bytes) blobs.set(key, bytes);
    start = end;
  }
  return blobs;
}

async function assembled(sql: Sql, pieces: Piece[]): Promise<Buffer | null> {
  const [rest, cuts] = [pieces.map(({ bytes }) => bytes), pieces[0]?.cuts];
  if (!cuts) return Buffer.concat(rest);
  const raw = Buffer.allocUnsafeSlow([...rest, ...cuts].reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for await (const piece of withCutsFilled(rest, cuts, (file) => blobPieces(sql, file)))
    filled += piece.copy(raw, filled);
  return filled === raw.length ? raw : null;
}

/** A file or a raw mail, a piece at a time, so that a slow client holds neither the whole blob nor a connection. */
export async function* blobPieces(sql: Sql, key: string): AsyncGenerator<Buffer, void> {
  const [first] = await storedPiece(sql, key, 0);
  if (!first) return;
  async function* stored(piece: Piece | undefined): AsyncGenerator<Buffer, void> {
    for (let position = 1; piece; position++) {
      yield piece.bytes;
      [piece] = await storedPiece(sql, key, position);
    }
  }
  yield* first.cuts
    ? withCutsFilled(stored(first), first.cuts, (file) => blobPieces(sql, file))
    : stored(first);
}

/** The same, but it fails if the blob is deleted meanwhile, so that nobody takes a part for the whole. */
export async function* wholeBlob(sql: Sql, key: string, size: number): AsyncGenerator<Buffer, void> {
  let left = size;
  for await (const piece of blobPieces(sql, key)) {
    left -= piece.length;
    yield piece;
  }
  if (left > 0) throw new Conflict('a file or a mail was removed while it was read; try again');
}

function storedPiece(sql: Sql, key: string, position: number): Promise<Piece[]> {
  return sql.query('select bytes, cuts from blobs where key = $1 and position = $2', [key, position]);
}

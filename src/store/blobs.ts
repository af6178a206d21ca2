import type { Sql } from './pool.js';
import { defineWrite } from './writes.js';

/** Raw mail and files are kept in pieces, so that neither side ever holds a second copy of a whole one. */
const PIECE_BYTES = 128 * 1024;

export interface Blob {
  /** A mail's id, or a file's SHA-256. What is stored under a key is never stored again. */
  key: string;
  bytes: Buffer;
}

/** For a blob of one piece. */
export const blobWrite = defineWrite<Blob>({
  name: 'new_blobs',
  columns: 'key text',
  bulky: { bytes: 'bytea' },
  lock: (row) => row.key,
  sql: 'stored_blobs as (insert into blobs select key, 0, bytes from new_blobs on conflict do nothing)',
});

export function isLarge(blobs: Blob[]): boolean {
  return blobs.reduce((sum, blob) => sum + blob.bytes.length, 0) > PIECE_BYTES;
}

/** Within a transaction, so that a blob is whole or absent. */
export async function streamBlob(sql: Sql, { key, bytes }: Blob): Promise<void> {
  for (let position = 0; position === 0 || position * PIECE_BYTES < bytes.length; position++) {
    const inserted = await sql.query({
      name: 'blob piece',
      text: 'insert into blobs values ($1, $2, $3) on conflict do nothing returning position',
      values: [key, position, bytes.subarray(position * PIECE_BYTES, (position + 1) * PIECE_BYTES)],
    });
    if (inserted.length === 0) return;
  }
}

export async function readBlob(sql: Sql, key: string): Promise<Buffer | null> {
  const pieces = await sql.query<{ bytes: Buffer }>(
    'select bytes from blobs where key = $1 order by position',
    [key],
  );
  return pieces.length > 0 ? Buffer.concat(pieces.map((piece) => piece.bytes)) : null;
}

/** A piece at a time, so that a slow reader holds neither the whole blob nor a connection. */
export async function* blobPieces(sql: Sql, key: string): AsyncGenerator<Buffer, void> {
  for (let position = 0; ; position++) {
    const [piece] = await sql.query<{ bytes: Buffer }>(
      'select bytes from blobs where key = $1 and position = $2',
      [key, position],
    );
    if (!piece) return;
    yield piece.bytes;
  }
}

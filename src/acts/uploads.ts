/** A page cannot put files back into a form. So the files of a form that is shown again wait here, for a day. */

import { say } from '../language/words.js';
import { PIECE_BYTES } from '../store/blobs.js';
import { decrypt, encrypt } from '../store/cipher.js';
import { digestOf, hmacOf, newToken, sameToken } from '../store/tokens.js';
import { copyGently } from '../threads/gently.js';
import type { NewFile } from '../tracker/change/change.js';
import { excerpt, refused } from '../tracker/refusals.js';
import { type Caller, personOf } from '../tracker/tracker.js';
import { commitWithin } from './caller.js';

export interface Upload extends Omit<NewFile, 'content'> {
  size: number;
  secret: string;
  /** All of the above, signed, for a form's field. */
  reference: string;
}

export async function keepUploads(caller: Caller, files: NewFile[]): Promise<Upload[]> {
  if (files.length === 0) return [];
  const { db, config } = caller.tracker;
  const limit = { [`uploads by ${personOf(caller)}`]: config.limits.sender_messages_per_hour };
  await commitWithin(caller.tracker, limit, () => []);
  const uploads: Upload[] = [];
  for (const { content, ...file } of files) {
    const secret = newToken();
    await db.transaction(async (sql) => {
      for (let start = 0; start < content.length; start += PIECE_BYTES)
        await sql.query('insert into uploads values ($1, $2, $3)', [
          digestOf(secret),
          start,
          encrypt(secret, content.subarray(start, start + PIECE_BYTES)),
        ]);
    });
    const upload = { ...file, size: content.length, secret };
    const written = Buffer.from(JSON.stringify(upload)).toString('base64url');
    uploads.push({ ...upload, reference: await signed(caller, written) });
  }
  return uploads;
}

async function signed({ tracker, actor }: Caller, written: string): Promise<string> {
  return `${written}.${await hmacOf(tracker.db.facts, `upload ${actor.username} ${written}`)}`;
}

/** Leaves out a reference that was not made for the caller. */
export async function findUploads(caller: Caller, references: string[]): Promise<Upload[]> {
  const uploads: Upload[] = [];
  for (const reference of new Set(references)) {
    const [written = ''] = reference.split('.');
    if (sameToken(reference, await signed(caller, written)))
      uploads.push({ ...(JSON.parse(Buffer.from(written, 'base64url').toString()) as Upload), reference });
  }
  return uploads;
}

export async function readUpload(
  { tracker }: Caller,
  { name, type, sha256, size, secret }: Upload,
): Promise<NewFile> {
  const pieces: Buffer[] = [];
  for (let start = 0; start < size; start += PIECE_BYTES) {
    const [piece] = await tracker.db.query<{ bytes: Buffer }>(
      'select bytes from uploads where id = $1 and position = $2',
      [digestOf(secret), start],
    );
    if (!piece) throw refused('bad-value', say('upload-gone', { name: excerpt(name) }));
    pieces.push(decrypt(secret, piece.bytes));
  }
  return { name, type, sha256, content: await copyGently(pieces) };
}

export async function dropUploads({ tracker }: Caller, uploads: Upload[]): Promise<void> {
  if (uploads.length === 0) return;
  await tracker.db.query('delete from uploads where id = any ($1)', [
    uploads.map(({ secret }) => digestOf(secret)),
  ]);
}

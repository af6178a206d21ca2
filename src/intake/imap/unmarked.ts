/**
 * Mail that is in the mail log, but still waits in its IMAP folder. Without this record, each restart would send a
 * refused mail's notice again, and copy the mail to `move_to` again.
 */
import type { ImapAccount } from '../../config/settings.js';
import type { Sql } from '../../store/pool.js';

/** An IMAP folder, and the UIDVALIDITY within which each of its mails keeps its UID. */
export type Place = [mailbox: string, validity: string];

export function placeOf({ user, host, port, mailbox }: ImapAccount, validity: bigint): Place {
  return [`${user} ${host}:${port ?? ''} ${mailbox}`, String(validity)];
}

export function listUnmarked(sql: Sql, place: Place): Promise<{ uid: number; copied: boolean }[]> {
  return sql.query('select uid, copied from unmarked_mail where mailbox = $1 and validity = $2', place);
}

export async function rememberUnmarked(sql: Sql, place: Place, uid: number, copied: boolean): Promise<void> {
  await sql.query(
    `insert into unmarked_mail values ($1, $2, $3, $4)
     on conflict (mailbox, validity, uid) do update set copied = unmarked_mail.copied or excluded.copied`,
    [...place, uid, copied],
  );
}

export async function forgetUnmarked(sql: Sql, place: Place, uid: number): Promise<void> {
  await sql.query('delete from unmarked_mail where mailbox = $1 and (validity <> $2 or uid = $3)', [
    ...place,
    uid,
  ]);
}

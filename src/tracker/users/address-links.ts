/**
 * A mailed link proves an address that a user wants to add. It works only in the session that asked for it. Otherwise
 * an attacker could have it mailed to a victim, whose click would put the victim's address on the attacker's account.
 */
import type { Sql } from '../../store/pool.js';
import { digestOf, newToken } from '../../store/tokens.js';
import type { Tracker } from '../tracker.js';

export interface AddressLink {
  site: string;
  /** The id of a row of `address_requests`. */
  request: string;
}

/** Gives the link's URL, or null if its session has ended. The database holds only a digest of its token. */
export async function issueAddressLink(
  { db, config }: Tracker,
  { site, request }: AddressLink,
): Promise<string | null> {
  const token = newToken();
  const issued = await db.query(
    `update address_requests set digest = $2, expires = now() + make_interval(mins => $3) where id = $1 returning 1`,
    [request, digestOf(token), config.web.link_minutes],
  );
  return issued.length > 0 ? `${site}/account/addresses/${token}` : null;
}

export async function findRequestedAddress(sql: Sql, token: string, session: string): Promise<string | null> {
  const [row] = await sql.query<{ address: string }>(
    'select address from address_requests where digest = $1 and session = $2 and expires > now()',
    [digestOf(token), digestOf(session)],
  );
  return row?.address ?? null;
}

/** Those whose link is on its way, or still works. */
export async function requestedAddresses(sql: Sql, username: string): Promise<string[]> {
  const rows = await sql.query<{ address: string }>(
    `select distinct address from address_requests
     where username = $1 and (expires is null or expires > now()) order by address`,
    [username],
  );
  return rows.map(({ address }) => address);
}

export async function endAddressLinks(sql: Sql, username: string, address: string): Promise<void> {
  await sql.query('delete from address_requests where username = $1 and address = $2', [username, address]);
}

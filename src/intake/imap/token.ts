import { createHash } from 'node:crypto';
import type { ImapAccount } from '../../config/settings.js';
import type { Pool } from '../../store/pool.js';

const TOKEN_SECONDS = 30;

interface Tokens {
  access: string;
  refresh: string | undefined;
}

/** New refresh tokens that could not be stored yet. The old one may no longer work, so these must not be lost. */
const unsaved = new Map<string, string>();

/** A fresh access token (RFC 6749): for a refresh token if the account has one, else for the client's credentials. */
export async function accessToken(db: Pool, account: ImapAccount, url: string): Promise<string> {
  const configured = account.refresh_token;
  if (!configured) return (await request(account, url, { grant_type: 'client_credentials' })).access;

  const origin = createHash('sha256').update(configured).digest('hex');
  const access = await db.transaction(async (sql) => {
    // This locks the row: a server that sees one token used twice may revoke all its successors.
    const [stored] = await sql.query<{ newest: string }>(
      `insert into refresh_tokens values ($1, $2)
       on conflict (origin) do update set newest = refresh_tokens.newest returning newest`,
      [origin, configured],
    );
    const current = unsaved.get(origin) ?? stored?.newest ?? configured;
    const tokens = await request(account, url, { grant_type: 'refresh_token', refresh_token: current });
    const newest = tokens.refresh ?? current;
    unsaved.set(origin, newest);
    await sql.query('update refresh_tokens set newest = $2 where origin = $1', [origin, newest]);
    return tokens.access;
  });
  unsaved.delete(origin);
  return access;
}

async function request(account: ImapAccount, url: string, grant: Record<string, string>): Promise<Tokens> {
  const { client_id = '', client_secret, scope } = account;
  const response = await fetch(url, {
    method: 'POST',
    body: new URLSearchParams({
      ...grant,
      client_id,
      ...(client_secret && { client_secret }),
      ...(scope && { scope }),
    }),
    headers: { accept: 'application/json' },
    // A redirect would carry the secrets to a place that nobody configured.
    redirect: 'error',
    signal: AbortSignal.timeout(TOKEN_SECONDS * 1000),
  }).catch((error: unknown) => {
    throw new Error(`the token server does not answer: ${String((error as Error).cause ?? error)}`);
  });
  const { access_token, refresh_token, error } = ((await response.json().catch(() => null)) ?? {}) as Record<
    string,
    unknown
  >;
  if (response.ok && typeof access_token === 'string')
    return {
      access: access_token,
      refresh: typeof refresh_token === 'string' && refresh_token ? refresh_token : undefined,
    };
  // Its longer description is left out, as that may quote a secret.
  const cause = typeof error === 'string' ? error.slice(0, 100) : `HTTP ${response.status}`;
  throw new Error(`the token server gave no token: ${cause}`);
}

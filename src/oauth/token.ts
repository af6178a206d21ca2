import { createHash } from 'node:crypto';
import type { OAuthSettings } from '../config/oauth.js';
import type { Pool } from '../store/pool.js';
import { requestTokens, type Tokens } from './request.js';

/** New refresh tokens that could not be stored yet. The old one may no longer work, so these must not be lost. */
const unsaved = new Map<string, string>();

/** A fresh access token (RFC 6749): for a refresh token if the account has one, else for the client's credentials. */
export async function accessToken(db: Pool | null, account: OAuthSettings, url: string): Promise<Tokens> {
  const configured = account.refresh_token;
  if (!configured) return requestTokens(url, account, { grant_type: 'client_credentials' });
  if (!db) throw new Error('a refresh token needs the database');

  const origin = createHash('sha256').update(configured).digest('hex');
  return db
    .transaction(async (sql) => {
      // Locks the row, because a server that rotates refresh tokens may revoke them all if it sees one used twice.
      const [stored] = await sql.query<{ newest: string }>(
        `insert into refresh_tokens values ($1, $2)
         on conflict (origin) do update set newest = refresh_tokens.newest returning newest`,
        [origin, configured],
      );
      const current = unsaved.get(origin) ?? stored?.newest ?? configured;
      const tokens = await requestTokens(url, account, {
        grant_type: 'refresh_token',
        refresh_token: current,
      });
      const newest = tokens.refresh ?? current;
      unsaved.set(origin, newest);
      await sql.query('update refresh_tokens set newest = $2 where origin = $1', [origin, newest]);
      return { tokens, newest };
    })
    .then(({ tokens, newest }) => {
      if (unsaved.get(origin) === newest) unsaved.delete(origin);
      return tokens;
    });
}

export interface TokenSource {
  get(): Promise<string>;
  forget(token: string): void;
}

/** The lifetime assumed for an access token if the server names none. */
const USUAL_SECONDS = 300;

/** Shares one access token among many connections, until it is about to expire. */
export function tokenSource(db: Pool | null, account: OAuthSettings, url: string): TokenSource {
  let kept: { token: string; until: number } | undefined;
  let asking: Promise<string> | undefined;

  async function ask(): Promise<string> {
    const { access, seconds = USUAL_SECONDS } = await accessToken(db, account, url);
    kept = { token: access, until: Date.now() + seconds * 900 };
    return access;
  }

  return {
    get: () =>
      kept && Date.now() < kept.until
        ? Promise.resolve(kept.token)
        : (asking ??= ask().finally(() => (asking = undefined))),
    forget(token) {
      if (kept?.token === token) kept = undefined;
    },
  };
}

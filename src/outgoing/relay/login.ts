import { ConfigError, unknownName } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { checkOAuth, type OAuthSettings } from '../../config/oauth.js';
import { type TokenSource, tokenSource } from '../../oauth/token.js';
import type { Pool } from '../../store/pool.js';

export type Login = { user: string } & ({ password: string } | { tokens: TokenSource });

type Account = OAuthSettings & { user: string; password?: string | undefined };

/** The name in the relay's URL. OAuth2 needs one, and most often that is the tracker's address. */
export function relayUser({ outgoing, tracker }: Config): string {
  return credentialsOf(outgoing.relay).user || tracker.address;
}

function credentialsOf(relay: string | undefined): { user: string; password: string } {
  const { username = '', password = '' } = relay ? new URL(relay) : {};
  try {
    return { user: decodeURIComponent(username), password: decodeURIComponent(password) };
  } catch {
    throw new ConfigError('outgoing.relay: write a % in the user or the password as %25');
  }
}

/** The account that signs in to the relay, if any. Throws if the settings contradict each other. */
export function relayAccount(config: Config): Account | null {
  const { outgoing, imap } = config;
  const { user, password } = credentialsOf(outgoing.relay);
  if ([password, outgoing.token_url, outgoing.login_from].filter(Boolean).length > 1)
    throw new ConfigError('outgoing takes only one of token_url, login_from and a password in relay');
  if (outgoing.login_from) {
    const mailbox = imap.get(outgoing.login_from) ?? imap.get(outgoing.login_from.replace(/^imap\./, ''));
    if (!mailbox)
      throw new ConfigError(
        `outgoing.login_from: ${unknownName('mailbox', outgoing.login_from, imap.keys())}`,
      );
    return { ...mailbox, user: user || mailbox.user };
  }
  if (!outgoing.token_url && (outgoing.client_id ?? outgoing.client_secret ?? outgoing.refresh_token))
    throw new ConfigError('outgoing needs token_url to sign in with OAuth2');
  checkOAuth('outgoing', outgoing);
  if (outgoing.token_url) return { ...outgoing, user: relayUser(config) };
  return user ? { ...outgoing, user, password } : null;
}

/** `db` stores the OAuth2 refresh token, and may be null if the account has none. */
export function relayLogin(config: Config, db: Pool | null): Login | null {
  const account = relayAccount(config);
  if (!account) return null;
  const { user, password = '', token_url: url } = account;
  return url ? { user, tokens: tokenSource(db, account, url) } : { user, password };
}

/**
 * Single sign-on by OpenID Connect. Nothing is stored while a browser is at the provider, so any daemon can take it
 * back. The browser has a secret in a cookie. `state` is encrypted with that, and the nonce and PKCE's verifier are
 * derived from both. So the provider's answer is of no use in any other browser.
 */

import { type OidcSettings, providerName } from '../config/oidc.js';
import { say } from '../language/words.js';
import { ProviderFault } from '../oauth/provider-fault.js';
import type { Attempt } from '../oauth/provider.js';
import { decrypt, encrypt } from '../store/cipher.js';
import { digestOf } from '../store/tokens.js';
import { refused, type Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { commitWithin, spendingOf } from './caller.js';
import { userFor } from './provider-users.js';
import { admit, type SignedIn } from './sign-in.js';

/** Long enough to reset a password or set up a second factor. */
const ATTEMPT_MINUTES = 60;

export interface Browser {
  /** From its cookie. */
  secret: string;
  /** Where the provider sends it back to. */
  redirectUri: string;
}

interface State {
  next: string | null;
  /** As `Date.now()`. */
  expires: number;
}

const loadProvider = (): Promise<typeof import('../oauth/provider.js')> => import('../oauth/provider.js');

function settingsOf({ tracker }: Caller): OidcSettings {
  const { oidc } = tracker.config.web;
  if (!oidc) throw refused('not-found');
  return oidc;
}

function attemptOf({ secret, redirectUri }: Browser, state: string): Attempt {
  const derived = (purpose: string): string =>
    digestOf(`${purpose} ${secret} ${state}`).toString('base64url');
  return { redirectUri, state, nonce: derived('nonce'), verifier: derived('verifier') };
}

/** Gives the URL at the provider to which the browser must go. */
export async function beginSignOn(visitor: Caller, browser: Browser, next: string | null): Promise<string> {
  const settings = settingsOf(visitor);
  const state: State = { next, expires: Date.now() + ATTEMPT_MINUTES * 60_000 };
  const sealed = encrypt(browser.secret, Buffer.from(JSON.stringify(state))).toString('base64url');
  const { authorizationUrl } = await loadProvider();
  return authorizationUrl(settings, attemptOf(browser, sealed)).catch((error: unknown) => {
    throw explained(visitor, settings, error);
  });
}

/** Null unless this browser began the sign-on that the provider answers. */
export function stateOf({ secret }: Browser, answer: URLSearchParams): State | null {
  try {
    return JSON.parse(
      decrypt(secret, Buffer.from(answer.get('state') ?? '', 'base64url')).toString(),
    ) as State;
  } catch {
    return null;
  }
}

/** `answer` is the query with which the provider has sent the browser back. */
export async function finishSignOn(
  visitor: Caller,
  browser: Browser,
  answer: URLSearchParams,
): Promise<SignedIn> {
  const { tracker, client = '' } = visitor;
  const settings = settingsOf(visitor);
  const state = stateOf(browser, answer);
  if (!state || !(state.expires > Date.now())) throw outOfDate();
  // Only bad codes count, because a whole office may sign on from one address.
  const limit = { [`bad sign-ons from ${client}`]: tracker.config.web.sign_ins_per_hour };
  await spendingOf(tracker.db.facts, limit);
  const { identityFrom } = await loadProvider();
  const attempt = attemptOf(browser, answer.get('state') ?? '');
  const identity = await identityFrom(settings, attempt, answer).catch(async (error: unknown) => {
    if (error instanceof ProviderFault && error.kind === 'stale')
      await commitWithin(tracker, limit, () => []);
    throw explained(visitor, settings, error);
  });
  try {
    const user = await userFor(visitor, settings, identity);
    return await admit(visitor, { user, trust: settings.trust }, state.next);
  } catch (error) {
    tracker.log.info(
      { subject: identity.subject, client, error: (error as Error).message },
      'sign-on refused',
    );
    throw error;
  }
}

const outOfDate = (): Refused => refused('spent-link', say('sign-on-stale'));

/** A visitor is told what to do, and the log what went wrong. */
function explained({ tracker, client }: Caller, settings: OidcSettings, error: unknown): unknown {
  if (!(error instanceof ProviderFault)) return error;
  const name = providerName(settings);
  const level = error.kind === 'denied' || error.kind === 'stale' ? 'info' : 'warn';
  tracker.log[level]({ client, error: error.message }, 'sign-on failed');
  if (error.kind === 'stale') return outOfDate();
  if (error.kind === 'denied') return refused('not-permitted', say('sign-on-denied', { provider: name }));
  if (error.kind === 'down') return refused('busy', say('sign-on-down', { provider: name }));
  return refused('misconfigured', say('sign-on-broken', { provider: name }));
}

/** API tokens on the pages. People make their own on /account. */

import { createToken, listTokens, type TokenWish } from '../../acts/api-tokens.js';
import { siteUrl } from '../../config/public-url.js';
import { say } from '../../language/words.js';
import { reaches, trustLevels } from '../../security/trust.js';
import { refused } from '../../tracker/refusals.js';
import type { Caller } from '../../tracker/tracker.js';
import { render } from '../render.js';
import { sentForm, type Visit } from '../visit.js';

/** The levels between these are what certain mails prove, and would tell nobody anything about a token. */
const OFFERED = ['address', 'domain', 'admin-key'] as const;

export async function tokenRows(caller: Caller, username: string): Promise<object[]> {
  const tokens = await listTokens(caller, username);
  return tokens.map((token) => ({
    ...token,
    hasExpired: token.expires !== null && token.expires <= new Date(),
  }));
}

export async function tokenVariables(visit: Visit): Promise<object> {
  const { caller } = visit.var;
  const { username, trust } = caller.actor;
  const typed = (name: string): string | undefined => sentForm(visit)?.text(`token.${name}`);
  return {
    list: await tokenRows(caller, username),
    levels: OFFERED.filter((level) => reaches(trust, level)),
    sent: {
      name: typed('name'),
      trust: typed('trust') ?? 'domain',
      expires: typed('expires'),
      readOnly: typed('read-only'),
    },
  };
}

export async function makeToken(visit: Visit, session: string): Promise<Response> {
  const { caller, form } = visit.var;
  const asked = form.text('token.trust');
  const trust = trustLevels.find((level) => level === asked);
  if (asked && !trust) throw refused('bad-value', say('page-choose-trust'));
  const wish: TokenWish = {
    name: form.text('token.name'),
    trust,
    expires: form.text('token.expires')?.trim() || undefined,
    scope: form.text('token.read-only') === undefined ? 'write' : 'read',
  };
  const { token } = await createToken(caller, caller.actor.username, wish, session);
  const site = siteUrl(caller.tracker.config, visit.env.incoming.socket.localPort);
  return render(visit, 'account-token', { token, site });
}

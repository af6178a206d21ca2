/** The authorization code flow for a program on the user's machine (RFC 8252), with PKCE (RFC 7636). */
import { createHash, randomBytes } from 'node:crypto';
import { requestTokens, TokenRefused } from './request.js';

export interface ConsentClient {
  token_url: string;
  authorize_url: string;
  client_id: string;
  client_secret: string | undefined;
  scope: string | undefined;
  user: string | undefined;
}

export interface Consent {
  url: string;
  /** Whether the browser was sent to this address by the provider, in answer to this very request. */
  isAnswer(address: URL): boolean;
  redeem(address: URL): Promise<string>;
}

export function askConsent(client: ConsentClient, redirect: string): Consent {
  const [state, verifier] = [randomBytes(16).toString('base64url'), randomBytes(32).toString('base64url')];
  const url = new URL(client.authorize_url);
  const parameters = {
    response_type: 'code',
    client_id: client.client_id,
    redirect_uri: redirect,
    scope: client.scope,
    login_hint: client.user,
    state,
    code_challenge: createHash('sha256').update(verifier).digest('base64url'),
    code_challenge_method: 'S256',
  };
  for (const [name, value] of Object.entries(parameters)) if (value) url.searchParams.set(name, value);

  return {
    url: url.href,
    isAnswer: ({ searchParams }) =>
      searchParams.get('state') === state && (searchParams.has('code') || searchParams.has('error')),
    async redeem({ searchParams }) {
      const code = searchParams.get('code');
      if (!code) {
        const why = [searchParams.get('error'), searchParams.get('error_description')].filter(Boolean);
        throw new ConsentDenied(`consent was not given: ${why.join(': ').slice(0, 300)}`);
      }
      const { refresh } = await requestTokens(
        client.token_url,
        { client_id: client.client_id, client_secret: client.client_secret },
        { grant_type: 'authorization_code', code, redirect_uri: redirect, code_verifier: verifier },
      );
      if (refresh) return refresh;
      throw new TokenRefused(
        'the provider gave no refresh token. Microsoft needs offline_access in scope, and Google ' +
          '?access_type=offline&prompt=consent in authorize_url',
      );
    },
  };
}

export class ConsentDenied extends Error {}

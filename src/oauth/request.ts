import type { OAuthSettings } from '../config/oauth.js';

const TOKEN_SECONDS = 30;

export interface Tokens {
  access: string;
  seconds: number | undefined;
  refresh: string | undefined;
}

/** The OAuth server refused these credentials, so a retry does not help. */
export class TokenRefused extends Error {}

/** One request to a token endpoint (RFC 6749, section 3.2). */
export async function requestTokens(
  url: string,
  { client_id = '', client_secret, scope }: Partial<OAuthSettings>,
  grant: Record<string, string>,
): Promise<Tokens> {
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
  const answer = ((await response.json().catch(() => null)) ?? {}) as Record<string, unknown>;
  const { access_token, refresh_token, expires_in, error, error_description } = answer;
  if (response.ok && typeof access_token === 'string' && access_token)
    return {
      access: access_token,
      seconds: Number(expires_in) > 0 ? Number(expires_in) : undefined,
      refresh: typeof refresh_token === 'string' && refresh_token ? refresh_token : undefined,
    };
  // The description may quote a secret, so only Microsoft's number for the cause is taken from it.
  const number = /^AADSTS\d+/.exec(String(error_description))?.[0];
  const cause = typeof error === 'string' ? error.slice(0, 100) : `HTTP ${response.status}`;
  const advice =
    error === 'invalid_grant' && grant.refresh_token ? '; "postern authorize" gets a new refresh token' : '';
  const Fault = [400, 401, 403].includes(response.status) ? TokenRefused : Error;
  throw new Fault(`the token server gave no token: ${cause}${number ? ` (${number})` : ''}${advice}`);
}

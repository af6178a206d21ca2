import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import { ConfigError, unknownName } from '../../config/kinds.js';
import { listen } from '../../config/listen.js';
import { type Config, loadConfig } from '../../config/load.js';
import type { OAuthSettings } from '../../config/oauth.js';
import { type Provider, providers } from '../../config/providers.js';
import { verbatim } from '../../language/words.js';
import { askConsent, type Consent, type ConsentClient, ConsentDenied } from '../../oauth/consent.js';
import { TokenRefused } from '../../oauth/request.js';
import { relayUser } from '../../outgoing/relay/login.js';
import { refused } from '../../tracker/refusals.js';
import type { Invocation } from '../session.js';
import { print, printJson, warn } from '../terminal.js';

const PATIENCE_MINUTES = 10;

/** Gets a refresh token by the provider's consent flow, and prints it. It needs no database. */
export async function authorize(
  invocation: Invocation,
  name: string | undefined,
  { port = 0 }: { port?: number },
): Promise<void> {
  if (port > 65535) throw refused('usage', verbatim('--port must be at most 65535'));
  const [key, account] = chooseAccount(loadConfig(invocation), name);
  const client = clientOf(key, account);
  const server = createServer();
  await listen(server, '--port', { host: '127.0.0.1', port });
  try {
    const consent = askConsent(client, `http://localhost:${(server.address() as AddressInfo).port}`);
    // On standard error, so that a script can take the refresh token from standard output.
    process.stderr.write(
      `Open this in a browser, and sign in${client.user ? ` as ${client.user}` : ''}:\n\n${consent.url}\n\n` +
        'On another machine the browser ends at a page that does not load. Paste its address here.\n',
    );
    const token = await consent.redeem(await answerTo(consent, server)).catch((error: unknown) => {
      const reason = error instanceof TokenRefused ? 'misconfigured' : 'unavailable';
      throw refused(
        error instanceof ConsentDenied ? 'not-permitted' : reason,
        verbatim((error as Error).message),
      );
    });
    if (invocation.json) printJson({ account: key, refresh_token: token });
    else
      print(
        `# Put this under [${key}], then run "postern check".`,
        `refresh_token = ${JSON.stringify(token)}`,
      );
  } finally {
    server.close().closeAllConnections();
  }
}

type Account = OAuthSettings & { user: string | undefined };

function chooseAccount(config: Config, name: string | undefined): [string, Account] {
  const all: [string, Account][] = [
    ...[...config.imap].map(([each, account]): [string, Account] => [`imap.${each}`, account]),
    ['outgoing', { ...config.outgoing, user: relayUser(config) }],
  ];
  const accounts = all.filter(([, { token_url }]) => token_url);
  const keys = accounts.map(([key]) => key);
  if (keys.length === 0) throw new ConfigError('neither a mailbox nor [outgoing] has a token_url');
  if (name === undefined && keys.length > 1)
    throw refused('usage', verbatim(`say which account: ${keys.join(' or ')}`));
  const chosen = accounts.find(([key]) => name === undefined || key === name || key === `imap.${name}`);
  if (!chosen) throw refused('not-found', verbatim(unknownName('OAuth2 account', name ?? '', keys)));
  return chosen;
}

/** For a provider that `init` knows, the consent page and the scope follow from `token_url`. */
function clientOf(key: string, account: Account): ConsentClient {
  const { token_url = '', client_id, client_secret, user } = account;
  const tenant = new URL(token_url).pathname.split('/')[1] ?? '';
  const known = Object.values<Provider>(providers)
    .map(({ oauth }) => oauth?.(tenant))
    .find((each) => each?.token_url === token_url);
  const authorize_url = account.authorize_url ?? known?.authorize_url;
  if (!authorize_url) throw new ConfigError(`${key} needs authorize_url, the provider's consent page`);
  if (!client_id) throw new ConfigError(`${key} needs client_id`);
  return { token_url, authorize_url, client_id, client_secret, user, scope: account.scope ?? known?.scope };
}

/** The address to which the provider sent the browser: heard on loopback, or pasted. */
function answerTo(consent: Consent, server: Server): Promise<URL> {
  const input = createInterface({ input: process.stdin });
  let timer: NodeJS.Timeout;
  return new Promise<URL>((resolve, reject) => {
    const late = refused('unavailable', verbatim(`no answer came in ${PATIENCE_MINUTES} minutes`));
    timer = setTimeout(() => reject(late), PATIENCE_MINUTES * 60_000);
    function read(text: string): URL | null {
      const address = URL.parse(text, 'http://localhost');
      return address && consent.isAnswer(address) ? address : null;
    }
    server.on('request', (request, response) => {
      const answer = read(request.url ?? '');
      response.writeHead(answer ? 200 : 400, { 'content-type': 'text/plain; charset=utf-8' });
      if (answer) response.end('Postern has the answer. Go back to the terminal.\n', () => resolve(answer));
      else response.end('This is no answer to the link that Postern printed.\n');
    });
    input.on('line', (line) => {
      const answer = read(line.trim());
      if (answer) resolve(answer);
      else if (line.trim())
        warn('that is no answer to this link; paste the whole address, with code= and state=');
    });
  }).finally(() => {
    clearTimeout(timer);
    input.close();
  });
}

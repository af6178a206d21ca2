import { stringify } from 'smol-toml';
import { start } from '../support/postern.js';
import { startProvider } from '../support/provider.js';
import { visitor } from './visitor.js';

interface Options {
  /** More settings under `[web.oidc]`, under `[web]`, and at the top. */
  oidc?: object;
  web?: object;
  rest?: object;
  site?: string;
  fullToken?: boolean;
}

export const verified = (email: string, more = {}) => ({ email, email_verified: true, ...more });

/** A help desk and its provider. */
export async function startCompany({
  oidc,
  web,
  rest,
  site = 'http://tracker.example',
  fullToken,
}: Options = {}) {
  const provider = await startProvider({ site, fullToken });
  const toml = stringify({
    tracker: { preset: 'helpdesk' },
    web: { public_url: site, ...web, oidc: { ...provider.settings, name: 'Acme', ...oidc } },
    ...rest,
  });
  const postern = await start(toml);

  /** Goes to the provider and logs in there. Gives the URL that leads back. */
  async function wayBack(person: ReturnType<typeof visitor>, subject: string, link = '/sign-on') {
    return provider.logIn((await person.request(link)).headers.get('location')!, subject);
  }

  /** Gives the page at which a new browser ends, and the user that it is then signed in as. */
  async function signOn(subject: string, claims?: object) {
    if (claims) provider.accounts[subject] = claims;
    const person = visitor(postern);
    const page = await person.open(await wayBack(person, subject));
    return { person, status: page.status, text: page.text, username: await usernameOf(person) };
  }
  return { postern, provider, toml, wayBack, signOn };
}

export async function usernameOf(person: ReturnType<typeof visitor>) {
  const { status, html } = await person.open('/account');
  return status === 200 ? /<h1><bdi>(.*?)<\/bdi>/.exec(html)![1] : null;
}

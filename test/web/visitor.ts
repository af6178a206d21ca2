import { DomUtils, parseDocument } from 'htmlparser2';
import { expect } from 'vitest';
import type { start } from '../support/postern.js';

export type Postern = Awaited<ReturnType<typeof start>>;

type Element = ReturnType<typeof DomUtils.getElementsByTagName>[number];
type Typed = Record<string, string | File | string[] | File[] | null>;

/** Someone with a plain HTTP client that keeps cookies, follows redirects and fills in forms. */
export function visitor({ web }: Pick<Postern, 'web'>) {
  const cookies = new Map<string, string>();

  /** Whatever host a link names, the request goes to the daemon under test. */
  async function request(link: string, init: RequestInit = {}) {
    const { pathname, search } = new URL(link, web);
    const cookie = [...cookies].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(web + pathname + search, {
      ...init,
      headers: { cookie, ...init.headers },
      redirect: 'manual',
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)!;
      cookies.set(name, value);
    }
    return response;
  }

  async function open(link: string, init?: RequestInit): Promise<Page> {
    const start = performance.now();
    const response = await request(link, init);
    // On a slow machine a page stops waiting for its views, and has them the next time.
    if (!init && response.ok && performance.now() - start > 6000 && /^\/[a-z]+\d+$/.test(link))
      return open(link, {});
    const location = response.headers.get('location');
    if (response.status === 307) return open(location!, init);
    return location ? open(location) : pageOf(link, response, await response.text());
  }

  function pageOf(link: string, { status, headers }: Response, html: string) {
    const document = parseDocument(html);
    const all = (tag: string) => DomUtils.getElementsByTagName(tag, document);

    /** The first form, or else the first button, whose action holds this text. */
    function form(action: string | Element) {
      const own =
        typeof action === 'string'
          ? all('form').find((each) => each.attribs.action.includes(action))
          : action;
      const besideOf = ({ attribs: { id } }: Element) =>
        DomUtils.findAll(({ attribs }) => id !== undefined && attribs.form === id, document.children);
      if (own) return { ...own.attribs, data: fieldsOf(own, besideOf(own)) };
      const pressed = all('button').find(({ attribs }) => attribs.formaction?.includes(action));
      if (!pressed) throw new Error(`${link} has no form for ${action}: ${html}`);
      const owner = all('form').find(({ attribs }) => attribs.id === pressed.attribs.form)!;
      return {
        ...owner.attribs,
        action: pressed.attribs.formaction,
        data: fieldsOf(owner, besideOf(owner), pressed),
      };
    }

    return {
      link,
      status,
      headers,
      html,
      all,
      text: DomUtils.textContent(all('main')).replace(/\s+/g, ' '),
      items: all('a').flatMap(({ attribs }) => (attribs.class === 'title' ? attribs.href.slice(1) : [])),
      fields: (action: string) => Object.fromEntries(form(action).data),
      follow(rel: string) {
        const { href } = all('a').find(({ attribs }) => attribs.rel === rel)!.attribs;
        return open(new URL(href, new URL(link, web)).href);
      },
      /** Sends the first form whose action holds this text. Null leaves a field out. */
      submit(action: string | Element, typed: Typed = {}, headers: Record<string, string> = {}) {
        const { data, ...attribs } = form(action);
        for (const [name, value] of Object.entries(typed)) {
          data.delete(name);
          for (const each of [value ?? []].flat()) data.append(name, each);
        }
        const body = attribs.enctype ? data : new URLSearchParams([...data] as [string, string][]);
        return open(attribs.action, { method: 'POST', body, headers });
      },
    };
  }
  type Page = ReturnType<typeof pageOf>;

  return { cookies, request, open };
}

function fieldsOf(
  form: Element,
  beside: Element[] = [],
  pressed = DomUtils.getElementsByTagName('button', form)[0],
) {
  const data = new FormData();
  for (const field of [...DomUtils.findAll(() => true, form.children), ...beside].filter(
    ({ attribs }) => attribs.name,
  )) {
    const { name, type, value, checked } = field.attribs;
    if (field.name === 'button' && field !== pressed) continue;
    if (field.name === 'textarea') data.append(name, typedIn(field));
    else if (field.name === 'select') data.append(name, chosen(field));
    else if (type === 'checkbox' ? checked !== undefined : type !== 'file') data.append(name, value ?? 'on');
  }
  return data;
}

/** The parser leaves the entities in a textarea undecoded. */
const typedIn = (textarea: Element) =>
  DomUtils.textContent(parseDocument(DomUtils.textContent(textarea))).replace(/^\n/, '');

function chosen(select: Element) {
  const options = DomUtils.getElementsByTagName('option', select);
  const option = options.find(({ attribs }) => 'selected' in attribs) ?? options[0];
  return option.attribs.value ?? DomUtils.textContent(option);
}

/** A visitor who has used the link that `user login-link` prints. */
export async function signedIn(postern: Postern, name: string) {
  const person = visitor(postern);
  const { url } = await postern.json('user', 'login-link', name);
  expect((await (await person.open(url)).submit('/login/')).status).toBe(200);
  return person;
}

/** The link in the newest mail that has gone out. */
export async function mailedLink(postern: Postern) {
  return /http\S+\/login\/\w+/.exec((await postern.sent()).at(-1)!.text!)![0];
}

export const png = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

export const helpdesk = '[tracker]\npreset = "helpdesk"\n';

/** Anyone may read, without signing in. */
export const openToRead = `[roles.Anonymous]
permissions = ["Web Access", "Email Registration", { name = "Access", class = "issue" }]\n`;

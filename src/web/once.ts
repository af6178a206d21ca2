/** A form that is sent twice, by a double click or a reload, gets the answer of the first time. */

import { createHash } from 'node:crypto';
import type { Next } from 'hono';
import { actOnce, type FirstAnswer, firstAnswer, type Submission } from '../acts/forms.js';
import { sentToken, tokenFault } from './form-token.js';
import { sendPage } from './render.js';
import { seeOther, type Visit } from './visit.js';

interface Answer {
  location: string | null;
  html: string;
  cookies: string[];
}

/** No form gets past this without a valid token. */
export async function actingOnce(visit: Visit, next: Next): Promise<void> {
  const { caller } = visit.var;
  const [submission, fault] = [submissionOf(visit), tokenFault(visit)];
  if (fault) {
    // Signing in or out changes the cookie, which puts the second copy of that form out of date.
    const first = await firstAnswer(caller, submission);
    if (!first) throw fault;
    return answerAgain(visit, first, false);
  }
  const first = await actOnce(caller, submission, async (acting) => {
    visit.set('caller', acting);
    await next();
    return answerToKeep(visit);
  });
  if (first) answerAgain(visit, first, true);
}

function submissionOf(visit: Visit): Submission {
  const { form } = visit.var;
  const { pathname, search } = new URL(visit.req.url);
  const hash = createHash('sha256').update(JSON.stringify(pathname + search));
  for (const name of form.names.toSorted()) hash.update(JSON.stringify([name, form.texts(name)]));
  for (const { name, sha256 } of form.files) hash.update(JSON.stringify([name, sha256]));
  // To retire, restore and retire again is meant. To write the same message again from one page is not.
  const page = form.text('message') === undefined ? sentToken(visit).nonce : null;
  return { secret: hash.digest('hex'), page };
}

async function answerToKeep({ res, var: { hasChangedNothing } }: Visit): Promise<string | null> {
  if (hasChangedNothing || res.status >= 400) return null;
  const location = res.headers.get('Location');
  const html = location ? '' : await res.clone().text();
  return JSON.stringify({ location, html, cookies: res.headers.getSetCookie() } satisfies Answer);
}

function answerAgain(visit: Visit, first: FirstAnswer, withCookies: boolean): void {
  if ('lost' in first) {
    visit.res = seeOther(visit, '/?done=saved');
    return;
  }
  const { location, html, cookies } = JSON.parse(first.text) as Answer;
  for (const cookie of withCookies ? cookies : []) visit.header('Set-Cookie', cookie, { append: true });
  visit.res = location ? visit.redirect(location, 303) : sendPage(visit, html);
}

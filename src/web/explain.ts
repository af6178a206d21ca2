/** The page for a request that failed. It hands back all that was typed. */

import { routePath } from 'hono/route';
import { isSignedIn } from '../acts/caller.js';
import type { Refused } from '../tracker/refusals.js';
import { draftedOn } from './drafts.js';
import { TOKEN_FIELD, tokenFault, tokenToResend } from './form-token.js';
import { fieldsOf, type Form } from './form/form.js';
import { showItem } from './pages/item.js';
import { problemOf, statusOf } from './problem.js';
import { render } from './render.js';
import { ownAddress, seeOther, type Visit } from './visit.js';

export async function explain(error: Error, visit: Visit): Promise<Response> {
  const problem = problemOf(error);
  const status = statusOf(problem);
  // Logs the URL pattern, because the path may hold a sign-in or unsubscribe token.
  if (status >= 500)
    visit.var.caller.tracker.log.error({ route: routePath(visit), error: String(error) }, 'a page failed');
  // Links in our mail carry `?login`. Missing items redirect too, so the redirect does not reveal which exist.
  const isSignedOut = !isSignedIn(visit.var.caller) && [403, 404].includes(status);
  if (isSignedOut && visit.req.query('login') !== undefined)
    return seeOther(visit, `/login?${new URLSearchParams({ next: visit.req.path }).toString()}`);

  const form = visit.var.form as Form | undefined;
  if (!form) return render(visit, 'problem', { status }, problem);
  const typed = form.text('message')?.replaceAll('\0', '');
  return (
    (await backOnItem(visit, problem)) ??
    render(visit, 'problem', { status, typed, again: formToResend(visit, problem) }, problem)
  );
}

/** Null unless the form is from an item's page, and that page can be shown. */
async function backOnItem(visit: Visit, problem: Refused): Promise<Response | null> {
  const id = draftedOn(visit.var.form);
  if (
    !id ||
    !/^\w+\d$/.test(id) ||
    !visit.var.form.hasAllFields ||
    tokenFault(visit) ||
    statusOf(problem) >= 500
  )
    return null;
  return showItem(visit, id, problem).catch(() => null);
}

/** The same form once more, if the fault can pass or be mended without its page. */
function formToResend(visit: Visit, problem: Refused): object | null {
  const { form } = visit.var;
  const status = statusOf(problem);
  const mayPass = tokenFault(visit) !== null || status === 413 || status >= 429;
  const token = mayPass && form.hasAllFields && tokenToResend(visit);
  if (!token) return null;
  const fields = fieldsOf(form).filter(([name]) => name !== TOKEN_FIELD && name !== 'message');
  return { action: ownAddress(visit), token, fields, files: form.chosenFiles };
}

import { ourAddresses } from '../gateway/route/destinations.js';
import { moderatesMail } from '../tracker/permissions.js';
import type { Refused } from '../tracker/refusals.js';
import { inWorker } from '../views/in-worker.js';
import { isVisitor, maskPage } from '../views/masking.js';
import { personKey } from './client.js';
import { formToken } from './csrf.js';
import { statusOf } from './problem.js';
import type { Visit } from './visit.js';

/** These show no address but the visitor's own, and examples. */
const OWN_ADDRESS_PAGES = ['login', 'register', 'link', 'link-sent', 'unsubscribe'];

/** Masking a longer page could stall other connections, so a worker thread does it. */
const LONGEST_MASKED_HERE = 300_000;

/** A page from `templates/pages`. With a problem, it has that problem's status and shows its text. */
export async function render(
  visit: Visit,
  name: string,
  variables: object,
  problem?: Refused,
): Promise<Response> {
  const { tracker, site, actor } = visit.var;
  let token: string | undefined;
  const common = {
    section: name,
    root: site.root,
    styleVersion: site.style.version,
    visitor: isVisitor(actor) ? null : { username: actor.username, trust: actor.trust },
    // Liquid calls this where a form needs it, so a page without one sets no cookie.
    csrf: () => (token ??= formToken(visit)),
    moderatesMail: moderatesMail(tracker, actor),
    problem: problem?.message,
    done: visit.req.query('done'),
  };
  const html = site.templates.render(`${name}.html`, { rules: tracker, actor }, { ...common, ...variables });
  const isMasked = isVisitor(actor) && !OWN_ADDRESS_PAGES.includes(name);
  return visit.html(isMasked ? await forVisitor(visit, html) : html, problem ? statusOf(problem) : 200);
}

async function forVisitor(visit: Visit, html: string): Promise<string> {
  const ours = ourAddresses(visit.var.tracker);
  if (html.length <= LONGEST_MASKED_HERE) return maskPage(ours, html);
  const reader = personKey(visit);
  return inWorker({ kind: 'mask', ours, html }, { reader, id: reader, load: () => Promise.resolve(null) });
}

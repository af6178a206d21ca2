import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { ANONYMOUS } from '../security/grant.js';
import { moderatesMail } from '../tracker/permissions.js';
import { maskPage } from '../views/masking.js';
import { formToken } from './csrf.js';
import type { Problem } from './problem.js';
import type { Visit } from './visit.js';

/** These show no address but the visitor's own, and examples. */
const OWN_ADDRESS_PAGES = ['login', 'register', 'link', 'link-sent', 'unsubscribe'];

/** A page from `templates/pages`. With a problem, it has that problem's status and shows its text. */
export function render(visit: Visit, name: string, variables: object, problem?: Problem): Response {
  const { tracker, site, actor } = visit.var;
  let token: string | undefined;
  const common = {
    section: name,
    root: site.root,
    styleVersion: site.style.version,
    visitor: actor.username === ANONYMOUS ? null : { username: actor.username, trust: actor.trust },
    // Liquid calls this where a form needs it, so a page without one sets no cookie.
    csrf: () => (token ??= formToken(visit)),
    moderatesMail: moderatesMail(tracker, actor),
    problem: problem?.message,
    done: visit.req.query('done'),
  };
  const html = site.templates.render(`${name}.html`, { rules: tracker, actor }, { ...common, ...variables });
  const status: ContentfulStatusCode = problem?.status ?? 200;
  return visit.html(OWN_ADDRESS_PAGES.includes(name) ? html : maskPage(tracker, actor, html), status);
}

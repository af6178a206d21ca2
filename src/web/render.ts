import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { isSignedIn, may } from '../acts/caller.js';
import { hasQueue } from '../acts/items.js';
import { pageAsSeen } from '../acts/messages.js';
import { hasOwnKey } from '../acts/published-keys.js';
import { providerName } from '../config/oidc.js';
import { say } from '../language/words.js';
import { refusalWords, type Refused } from '../tracker/refusals.js';
import { voiceOf } from '../tracker/voices.js';
import { formToken } from './form-token.js';
import { statusOf } from './problem.js';
import { takeRemarks } from './remarks.js';
import type { Visit } from './visit.js';

/** These show no address but the visitor's own, and examples. */
const OWN_ADDRESS_PAGES = ['login', 'register', 'link', 'link-sent', 'unsubscribe'];

/** A page from `templates/pages`. With a problem, it has that problem's status and shows its text. `Words` reach the template as text. */
export async function render(
  visit: Visit,
  name: string,
  variables: object,
  problem?: Refused,
): Promise<Response> {
  const { caller, site } = visit.var;
  const { tracker, actor } = caller;
  const { oidc } = tracker.config.web;
  const voice = voiceOf(caller);
  let token: string | undefined;
  const common = {
    section: name,
    root: site.root,
    styleVersion: site.style.version,
    visitor: isSignedIn(caller) ? { username: actor.username, trust: actor.trust } : null,
    signOn: oidc && { name: providerName(oidc), trust: oidc.trust },
    // Liquid calls this where a form needs it, so a page without one sets no cookie.
    csrf: () => (token ??= formToken(visit)),
    hasQueue: hasQueue(tracker, actor),
    hasKey: hasOwnKey(tracker.config),
    moderatesMail: may(caller, 'moderate mail'),
    formats: { day: say('format-day'), time: say('format-time') },
    problem: problem && refusalWords(problem.refusal),
    remarks: takeRemarks(visit),
    done: visit.req.query('done'),
  };
  const html = site.templates.render(
    `${name}.html`,
    { rules: tracker, actor, voice },
    { ...common, ...variables },
  );
  const seen = OWN_ADDRESS_PAGES.includes(name) ? html : await pageAsSeen(caller, html);
  return sendPage(visit, seen, problem && statusOf(problem));
}

export function sendPage(visit: Visit, html: string, status: ContentfulStatusCode = 200): Response {
  return visit.html(html, status, {
    'Content-Language': voiceOf(visit.var.caller).tag,
    Vary: 'Accept-Language',
  });
}

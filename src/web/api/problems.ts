/** A refusal as a problem of RFC 9457. */

import { STATUS_CODES } from 'node:http';
import { z } from '@hono/zod-openapi';
import { routePath } from 'hono/route';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { verbatim } from '../../language/words.js';
import { trustLevels } from '../../security/trust.js';
import { quoted, reasons, type Refusal, refusalOf, refusalText, Refused } from '../../tracker/refusals.js';
import type { Visit } from '../visit.js';

const USUAL_RETRY_SECONDS = 60;

export const problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string().describe('For people. Its words may change.'),
    reason: z.string().describe(`For programs. Today one of: ${Object.keys(reasons).join(', ')}.`),
    field: z.string().optional().describe('The field, parameter or header at fault, such as set.status.'),
    needs: z.enum(trustLevels).optional().describe('The trust at which it would have been permitted.'),
    outcome: z.string().optional().describe('For a mail that was handed in: refused or deferred.'),
  })
  .openapi('Problem');

export function explain(error: Error, visit: Visit): Response {
  const refusal = refusalOf(error);
  if (reasons[refusal.reason].http >= 500)
    visit.var.caller.tracker.log.error({ route: routePath(visit), error: String(error) }, 'a request failed');
  // A hidden item gets the very same answer as a missing one.
  if (refusal.reason === 'no-such-item') return sendProblem(visit, { reason: refusal.reason });
  // The route is there, and only a field names something that is not.
  if (refusal.reason === 'not-found' && refusal.field)
    return sendProblem(visit, { ...refusal, reason: 'bad-value' });
  if (refusal.reason === 'unavailable')
    return sendProblem(visit, {
      ...refusal,
      text: verbatim('The tracker cannot reach its database just now. Try again.'),
    });
  return sendProblem(visit, refusal);
}

export function sendProblem(visit: Visit, refusal: Refusal, more: object = {}): Response {
  const { reason, field, needs, retryAfter = USUAL_RETRY_SECONDS } = refusal;
  // Only If-Match makes a request to the API depend on what was shown.
  const status = reason === 'changed-meanwhile' ? 412 : reasons[reason].http;
  const body = {
    type: 'about:blank',
    title: STATUS_CODES[status],
    status,
    detail: refusalText(refusal),
    reason,
    field,
    needs,
  };
  return visit.body(JSON.stringify({ ...more, ...body }), status as ContentfulStatusCode, {
    'Content-Type': 'application/problem+json',
    ...(status === 401 && { 'WWW-Authenticate': 'Bearer' }),
    ...((status === 429 || status === 503) && { 'Retry-After': String(retryAfter) }),
  });
}

export function refuseInvalid(result: { success: true } | { success: false; error: z.ZodError }): void {
  if (result.success) return;
  // A misspelt field also makes the right one missing, and is the better thing to point at.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const unknown = issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
  const field = [...(issue?.path ?? []), ...unknown].join('.');
  const advice = unknown.length > 0 ? 'This route has no such field.' : `${issue?.message ?? ''}.`;
  throw new Refused({
    reason: 'bad-value',
    quote: verbatim(field ? quoted(field) : 'the body'),
    advice: verbatim(advice),
    field: field || undefined,
  });
}

/** A write that is sent again with the same Idempotency-Key gets the answer of the first time. */

import type { MiddlewareHandler } from 'hono';
import { actOnce, type FirstAnswer } from '../../acts/forms.js';
import { verbatim } from '../../language/words.js';
import { digestOf } from '../../store/tokens.js';
import { refused, Refused } from '../../tracker/refusals.js';
import type { Visit, Web } from '../visit.js';
import { bearerOf } from './addresses.js';
import type { ItemDone } from './exchange.js';
import type { Operation } from './operation.js';
import { JSON_TYPE, sendChanged } from './send.js';

const HEADER = 'Idempotency-Key';

/** An item is read anew for each answer, because some of it may have been removed or hidden since. */
type Kept = { request: string } & ({ done: ItemDone } | { json: string });

export function oncePerKey(operation: Operation): MiddlewareHandler<Web> {
  return async (visit, next) => {
    const key = visit.req.header(HEADER);
    if (key === undefined) return next();
    // A script whose variable is unset would otherwise act once, and never again.
    if (key === '')
      throw new Refused({ reason: 'bad-value', text: verbatim(`${HEADER} is empty.`), field: HEADER });
    const submission = { secret: `${bearerOf(visit) ?? ''} ${key}`, page: null };
    const first = await actOnce(visit.var.caller, submission, async (acting) => {
      visit.set('caller', acting);
      await next();
      return answerToKeep(visit);
    });
    if (first) visit.res = await answerAgain(visit, operation, first);
  };
}

function requestOf({ req, var: { payload } }: Visit): string {
  return digestOf(JSON.stringify([req.method, req.path, new URL(req.url).search, payload.digest])).toString(
    'hex',
  );
}

async function answerToKeep(visit: Visit): Promise<string | null> {
  const { done } = visit.var;
  if (!done && (visit.res.status >= 400 || visit.req.query('dryRun') === 'true')) return null;
  const answer = done ? { done } : { json: await visit.res.clone().text() };
  return JSON.stringify({ request: requestOf(visit), ...answer } satisfies Kept);
}

async function answerAgain(
  visit: Visit,
  { editsItem, status }: Operation,
  first: FirstAnswer,
): Promise<Response> {
  if ('lost' in first) {
    if (editsItem && first.lost) return sendChanged(visit, { id: first.lost, remarks: [] }, status);
    throw refused(
      'spent-link',
      verbatim('This request has acted, and its answer was lost. Look at what it has done.'),
    );
  }
  const kept = JSON.parse(first.text) as Kept;
  if (kept.request !== requestOf(visit)) throw new Refused({ reason: 'key-reused', field: HEADER });
  return 'done' in kept
    ? sendChanged(visit, kept.done, status)
    : visit.body(kept.json, status ?? 200, JSON_TYPE);
}

import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { say } from '../language/words.js';
import { reasons, refusalOf, refused, Refused } from '../tracker/refusals.js';

/** The same answer for a hidden item as for a missing one, so that it does not reveal which items exist. */
export function notFound(): Refused {
  return refused('not-found', say('page-no-such-page'));
}

export const statusOf = ({ refusal }: Refused): ContentfulStatusCode =>
  reasons[refusal.reason].http as ContentfulStatusCode;

export function problemOf(error: unknown): Refused {
  const problem = new Refused(refusalOf(error));
  if (problem.refusal.reason === 'unavailable') return refused('unavailable', say('page-no-database'));
  return statusOf(problem) === 404 ? notFound() : problem;
}

/** For a form that is shown again with what was wrong. A missing item and a fault of ours are thrown on. */
export function asFormProblem(error: unknown): Refused {
  const problem = problemOf(error);
  if (statusOf(problem) === 404 || (problem.refusal.reason === 'fault' && !(error instanceof Refused)))
    throw error;
  return problem;
}

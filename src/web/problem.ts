import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { Conflict, Unavailable } from '../store/errors.js';
import { isTemporary, type Reason, Refused } from '../tracker/refusals.js';
import { TooHeavy } from '../threads/too-heavy.js';

/** A request that is answered with an explanation instead of what it asked for. */
export class Problem extends Error {
  constructor(
    readonly status: ContentfulStatusCode,
    message: string,
  ) {
    super(message);
  }
}

/** The same answer for a hidden item as for a missing one, so that it does not reveal which items exist. */
export function notFound(): Problem {
  return new Problem(404, 'There is no such page, or you may not see it.');
}

const statuses: Partial<Record<Reason, ContentfulStatusCode>> = {
  'not-permitted': 403,
  'auditor-refused': 403,
};

/** Null for a fault of our own. */
export function problemOf(error: unknown): Problem | null {
  if (error instanceof Problem) return error;
  if (error instanceof Unavailable || error instanceof Conflict)
    return new Problem(503, 'The tracker cannot reach its database just now. Try again in a moment.');
  if (error instanceof TooHeavy) return new Problem(422, error.message);
  if (!(error instanceof Refused)) return null;
  const { refusal } = error;
  if (refusal.reason === 'no-such-item' || refusal.reason === 'not-found') return notFound();
  return new Problem(isTemporary(refusal) ? 503 : (statuses[refusal.reason] ?? 400), error.message);
}

/** For a form that is shown again with what was wrong. Anything else is thrown on. */
export function asFormProblem(error: unknown): Problem {
  const problem = problemOf(error);
  if (problem && problem.status !== 404) return problem;
  throw error;
}

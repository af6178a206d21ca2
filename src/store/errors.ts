/** The database cannot serve us now. Nothing is wrong with what was asked, so it is worth asking again. */
export class Unavailable extends Error {}

/** Optimistic locking failed: a fact that the decision rested on changed before the commit. Decide again. */
export class Conflict extends Error {
  /** What was fought over, such as the key of an item, if that is known. */
  contested?: string;
}

// SQLSTATE codes, from Appendix A of the Postgres manual.
const conflicts = new Set(['23505', '40001', '40P01']);
const DISK_FULL = '53100';
const faultsOfTheData = /^(?:21|22|23|54)/;

/** Sorts a driver's error. Any that is not known to be caused by the data counts as temporary, so no mail is lost. */
export function classify(error: unknown): Error {
  if (error instanceof Unavailable || error instanceof Conflict) return error;
  const cause = error as Error & { code?: string };
  if (conflicts.has(cause.code ?? '')) return new Conflict(cause.message, { cause });
  if (faultsOfTheData.test(cause.code ?? '')) return cause;
  return new Unavailable(`the database is unavailable: ${cause.message || (cause.code ?? '')}`, { cause });
}

export function isDiskFull(error: unknown): boolean {
  return error instanceof Unavailable && (error.cause as { code?: string } | undefined)?.code === DISK_FULL;
}

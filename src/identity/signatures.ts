/** Replay protection: a signature counts once, and is remembered for as long as it could count. */
import { say, type Sentence } from '../language/words.js';
import { defineLookup, type Facts } from '../store/lookups.js';
import type { Sql } from '../store/pool.js';
import { defineWrite } from '../store/writes.js';

/** A signature may be dated this far in the future, because clocks differ. */
export const CLOCK_SKEW_MS = 5 * 60_000;

export function whyInFuture(made: Date, now: Date): Sentence | null {
  return made.getTime() > now.getTime() + CLOCK_SKEW_MS
    ? say('signature-in-future', { made: made.toISOString() })
    : null;
}

export function whyUntimely(made: Date, now: Date, days: number): Sentence | null {
  return now.getTime() - made.getTime() > days * 86_400_000
    ? say('signature-too-old', { made: made.toISOString(), days })
    : whyInFuture(made, now);
}

const isSpent = defineLookup<true>('select true from signatures where digest = asked.key');
const isForgotten = defineLookup<true>(
  'select true from signature_horizon where made >= asked.key::timestamptz',
);

export const spentSignature = defineWrite<{ digest: string; made: Date }>({
  name: 'spent_signatures',
  columns: 'digest text, made timestamptz',
  sql: 'spent as (insert into signatures select * from spent_signatures)',
});

/** Why a signature is used up, or null. One too old to be on record passes only if `isByAdmin`. */
export async function whyUsedUp(
  facts: Facts,
  uses: string[],
  made: Date,
  isByAdmin: boolean,
): Promise<Sentence | null> {
  const [spent, forgotten] = await Promise.all([
    Promise.all(uses.map((use) => isSpent(facts, use))),
    isForgotten(facts, made.toISOString()),
  ]);
  if (spent.some(Boolean)) return say('signature-replayed');
  return forgotten && !isByAdmin ? say('signature-forgotten') : null;
}

/** Also records up to which date signatures were deleted, or raising `signature_days` would allow their replay. */
export async function pruneSignatures(sql: Sql, days: number): Promise<void> {
  await sql.query(
    `with pruned as (delete from signatures where made < now() - make_interval(days => $1, hours => 1) returning made)
     update signature_horizon set made = (select max(made) from pruned) where made < (select max(made) from pruned)`,
    [days],
  );
}

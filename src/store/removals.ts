/**
 * A removal must not miss a mail that was decided before it and is committed after it. So every commit carries the
 * count of removals that it was decided under, as an optimistic lock.
 */
import { defineLookup, type Facts } from './lookups.js';
import type { Sql } from './pool.js';
import { defineWrite, type Write } from './writes.js';

const removalCount = defineLookup<number>('select to_json(count) from removals');

/** The share lock makes `turnBackUncommitted` wait for the commits that have passed this test. */
const unchangedCount = defineWrite<{ count: number | null }>({
  name: 'removal_counts',
  columns: 'count bigint',
  stale: '(select true from removals where count = given.count for key share) is null',
});

/** Call it before any other lookup, and commit what it gives along with the decision. */
export async function noRemovalSince(facts: Facts): Promise<Write> {
  return unchangedCount({ count: await removalCount(facts, '') });
}

/**
 * Makes every commit in flight conflict, so that its mail is decided again. Within a transaction, all commits wait
 * until that ends, so it must end soon.
 */
export async function turnBackUncommitted(sql: Sql): Promise<void> {
  await sql.query('update removals set count = count + 1');
}

/** Whether a rule is to act on an item now. It writes nothing, so a dry run asks the same. */

import type { Sql } from '../../store/pool.js';
import type { ItemTest } from '../query/configured-filter.js';
import type { Mark, Standing } from './marks.js';

const MOST_IN_A_ROW = 10;

/** A mail or a program's change that follows a rule's entry so closely may be a machine's answer to it. */
const PROMPT_MINUTES = 15;

const WHY_HELD = {
  fed: 'no person, but a rule or a machine, has made it match again',
  repeated: `the rule has acted ${MOST_IN_A_ROW} times in a row with no sign of a person`,
};

export type Verdict =
  /** `mark` is committed with the change. */
  | { kind: 'due'; mark: Mark }
  | { kind: 'held'; mark: Mark; why: string }
  /** `mark` is null if there is nothing new to remember. */
  | { kind: 'idle'; mark: Mark | null };

interface Later {
  id: string;
  at: Date;
  isMerge: boolean;
  by: 'machine' | 'perhaps a machine' | 'person';
}

export async function verdictOn(
  sql: Sql,
  passes: ItemTest,
  rule: string,
  standing: Standing,
): Promise<Verdict> {
  const { item, position, mark: old } = standing;
  const isMatch = await passes(item.key, 'now');
  const next = (state: Mark['state'], more: Partial<Mark> = {}): Mark => ({
    ...(old ?? { item: item.key, rule, acted: null, streak: 0 }),
    version: (old?.version ?? 0) + 1,
    state,
    reason: null,
    judged: new Date().toISOString(),
    seen: position,
    ...more,
  });
  const due = (streak: number): Verdict => ({ kind: 'due', mark: next('done', { acted: position, streak }) });
  const held = (reason: keyof typeof WHY_HELD): Verdict => ({
    kind: 'held',
    mark: next('held', { reason }),
    why: WHY_HELD[reason],
  });

  if (!isMatch) return { kind: 'idle', mark: old && old.state !== 'lapsed' ? next('lapsed') : null };
  if (old?.state === 'done' && !(await hasLapsed(passes, old, await entriesAfter(sql, standing, old.seen))))
    return { kind: 'idle', mark: position > old.seen ? next('done') : null };
  if (!old?.acted) return due(1);

  const entries = await entriesAfter(sql, standing, old.acted);
  if (entries.some(({ by }) => by === 'person')) return due(1);
  if (entries.every(({ by }) => by === 'machine') && (await matchesByEntry(passes, item.key, entries)))
    return held('fed');
  return old.streak < MOST_IN_A_ROW ? due(old.streak + 1) : held('repeated');
}

/** Whether the item has failed to match at some moment between two rounds. */
async function hasLapsed(passes: ItemTest, { item, judged }: Mark, entries: Later[]): Promise<boolean> {
  // Before a merge, the journal also has the other item's changes, which never were this one's.
  const first = Math.max(
    entries.findLastIndex(({ isMerge }) => isMerge),
    0,
  );
  for (const { id, at } of entries.slice(first)) {
    // A mail may be dated before the item was old enough to match, although it was filed afterwards.
    const entry = { id, at: new Date(Math.max(at.getTime(), Date.parse(judged))).toISOString() };
    if (!(await passes(item, { after: entry })) || !(await passes(item, { before: entry }))) return true;
  }
  return false;
}

/** Whether it was one of the entries that last made the item match, and not the passing of time. */
async function matchesByEntry(passes: ItemTest, item: string, entries: Later[]): Promise<boolean> {
  for (const { id, at } of entries.toReversed()) {
    const entry = { id, at: at.toISOString() };
    if (!(await passes(item, { after: entry }))) return false;
    if (!(await passes(item, { before: entry }))) return true;
  }
  return false;
}

/** Not every responder marks its mail as automatic. It still answers at once, or always with the same words. */
function entriesAfter(sql: Sql, { item, position }: Standing, after: number): Promise<Later[]> {
  return sql.query(
    `select id, at, changes @> '[{"line": {"messageKey": "journal-merged"}}]' as "isMerge", case
       when via in ('rule', 'housekeeping') or (select automatic from mails where mails.id = journal.mail) then 'machine'
       when via in ('mail', 'api') and exists (
         select from journal as earlier
         where earlier.item = journal.item and earlier.position < journal.position and (
           earlier.via = 'rule' and earlier.at > journal.at - interval '${PROMPT_MINUTES} minutes' or
           earlier.author = journal.author and earlier.text = journal.text)) then 'perhaps a machine'
       else 'person' end as by
     from journal where item = $1 and position > $2 and position <= $3 order by position`,
    [item.key, after, position],
  );
}

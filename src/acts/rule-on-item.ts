/** What one rule does to one item. */

import { say } from '../language/words.js';
import { beginDeletions } from '../moderation/delete.js';
import { readersAmong } from '../outgoing/outbox.js';
import { untilSettled } from '../store/contention.js';
import { Conflict, Unavailable } from '../store/errors.js';
import type { Facts } from '../store/lookups.js';
import type { Change, NewMessage } from '../tracker/change/change.js';
import { changesNothing } from '../tracker/change/entries.js';
import { designate } from '../tracker/classes.js';
import { getClass } from '../tracker/query/checked-reads.js';
import type { ItemTest } from '../tracker/query/configured-filter.js';
import { refusalOf } from '../tracker/refusals.js';
import { lockAsRead, type Mark, marked, type Standing, standingOf } from '../tracker/timed/marks.js';
import type { TimedRule } from '../tracker/timed/timed-rules.js';
import { type Verdict, verdictOn } from '../tracker/timed/verdict.js';
import type { Caller } from '../tracker/tracker.js';
import { carryOut, decideAll, type Intent } from './carry-out.js';

export interface RuleAtWork {
  rule: TimedRule;
  caller: Caller;
  passes: ItemTest;
}

/** `item` is a designator. A trouble `isKnown` if the last attempt met the same. */
export type Outcome = { item: string; tellsNobody?: boolean } & (
  { trouble?: never } | { trouble: string; isKnown: boolean }
);

type Case = Standing & { verdict: Verdict };

async function judge({ rule, caller, passes }: RuleAtWork, facts: Facts, key: string): Promise<Case | null> {
  const standing = await standingOf(facts, rule.name, key);
  return (
    standing && { ...standing, verdict: await verdictOn(caller.tracker.db, passes, rule.name, standing) }
  );
}

/** A dry run. Null if the rule would leave the item as it is. */
export async function foresee(work: RuleAtWork, key: string): Promise<Outcome | null> {
  const { rule, caller } = work;
  const { facts } = caller.tracker.db;
  const found = await judge(work, facts, key);
  if (found?.verdict.kind !== 'due') return found && heldOutcome(found);
  const item = designate(found.item);
  try {
    const [decided] = rule.delete ? [] : await decideAll(caller, facts, [intentOf(work, found)]);
    return decided && changesNothing(decided.change) ? null : await actedOn(work, item, decided?.change);
  } catch (error) {
    if (error instanceof Unavailable) throw error;
    return { item, trouble: (error as Error).message, isKnown: false };
  }
}

/** Null if the rule has left the item as it is. A deletion is only begun. */
export async function apply(work: RuleAtWork, key: string): Promise<Outcome | null> {
  const { rule, caller } = work;
  const { db } = caller.tracker;
  // Whenever a commit conflicts, the item is judged again. This is the judgement that has stood.
  const last: { found: Case | null; isChanged: boolean; change?: Change } = { found: null, isChanged: false };

  async function change(facts: Facts): Promise<Intent[]> {
    const found = (last.found = await judge(work, facts, key));
    if (found?.verdict.kind !== 'due') return [];
    const { mark } = found.verdict;
    const alsoWrite: Intent['alsoWrite'] = (decided) => {
      last.change = decided;
      last.isChanged = !changesNothing(decided);
      return marked(last.isChanged ? mark : withoutAct(mark, found));
    };
    return [{ ...intentOf(work, found), alsoWrite }];
  }

  async function remove(): Promise<void> {
    const found = (last.found = await judge(work, db.facts, key));
    last.isChanged = found?.verdict.kind === 'due';
    if (found && last.isChanged) await beginDeletions(caller, [key], (sql) => lockAsRead(sql, found));
  }

  /** False if another daemon has been there first. */
  const remember = (mark: Mark): Promise<boolean> =>
    db.commit([marked(mark)]).then(
      () => true,
      (error: unknown) => (error instanceof Conflict ? false : Promise.reject(error as Error)),
    );

  try {
    await (rule.delete ? untilSettled(remove, key) : carryOut(caller, change));
  } catch (error) {
    // An item that is so busy has new entries, which bring it into the next round.
    if (error instanceof Conflict) return null;
    const { found } = last;
    if (error instanceof Unavailable || found?.verdict.kind !== 'due') throw error;
    const { reason } = refusalOf(error);
    const isFirst = await remember({ ...withoutAct(found.verdict.mark, found), state: 'failed', reason });
    const isKnown = !isFirst || found.mark?.reason === reason;
    return { item: designate(found.item), trouble: (error as Error).message, isKnown };
  }
  const { found, isChanged } = last;
  if (found?.verdict.kind === 'due')
    return isChanged ? actedOn(work, designate(found.item), last.change) : null;
  return found?.verdict.mark && (await remember(found.verdict.mark)) ? heldOutcome(found) : null;
}

async function actedOn(
  { rule, caller: { tracker } }: RuleAtWork,
  item: string,
  change?: Change,
): Promise<Outcome> {
  if (!change || rule.tell.length === 0) return { item };
  return {
    item,
    tellsNobody: (await readersAmong(tracker, tracker.db.facts, change, rule.tell)).length === 0,
  };
}

function withoutAct(mark: Mark, { mark: old }: Standing): Mark {
  return { ...mark, acted: old?.acted ?? null, streak: old?.streak ?? 0 };
}

function heldOutcome({ item, mark, verdict }: Case): Outcome | null {
  if (verdict.kind !== 'held') return null;
  return { item: designate(item), trouble: verdict.why, isKnown: mark?.reason === verdict.mark.reason };
}

const asMessage = (text: string): NewMessage => ({ text, fullText: text });

/** A rule that has no words of its own records whom it tells in a note. */
function intentOf({ rule, caller }: RuleAtWork, { item, position }: Standing): Intent {
  const { set, message, note, tell } = rule;
  const words = message ?? note;
  // It is stored as a note's text, which has one language.
  const voice = caller.tracker.languages.voice('insider');
  const text = words ?? (tell.length > 0 ? voice.say(say('rule-tells', { names: tell.join(', ') })) : null);
  return {
    item,
    itemClass: getClass(caller.tracker, item.class),
    position,
    keepsStatus: true,
    assignments: [...set].map(([property, written]) => ({ property, text: written })),
    message: text === null ? null : asMessage(text),
    internal: text !== null && message === undefined,
    ...(message && note && { ownNote: asMessage(note) }),
    telling: { names: tell, isTextForThem: words === undefined },
  };
}

import { say, type Sentence } from '../language/words.js';
import { newId } from '../store/ids.js';
import { recordAct } from '../tracker/change/doorless.js';
import { Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { carryOut } from './carry-out.js';
import { addStandIn } from './person.js';
import type { Plan } from './plan.js';
import { planItem, type Target } from './plan-item.js';
import type { Tally } from './report.js';

const MOST_ROUNDS = 10;

export interface Removal {
  caller: Caller;
  /** For the journal. */
  line: Sentence;
  dryRun: boolean;
  tally: Tally;
}

export interface Hooks {
  /** Gives the part of a plan that is reported. It may throw, to stop before anything is written. */
  review?: (plan: Plan, isFirst: boolean) => Promise<Plan>;
  afterFirstRound?: () => Promise<void>;
}

/**
 * Searches an item and writes what that finds, until a search finds nothing. Nothing is locked while it searches, so
 * each round also finds the mail that came during the last. Says whether there was anything to remove.
 */
export async function clearItem(removal: Removal, target: Target, hooks: Hooks = {}): Promise<boolean> {
  const { search, person } = target;
  // The first transaction writes the journal's line, and the others find it there.
  const lineId = newId();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { item, ...plan } = await planItem(target);
    removal.tally.add((await hooks.review?.(plan, round === 0)) ?? plan);
    if (plan.steps.length === 0 || removal.dryRun) return round > 0 || plan.steps.length > 0;
    await carryOut(search.tracker, plan.steps, {
      by: removal.caller.actor.username,
      search,
      item: {
        key: item.key,
        async alsoWrite(sql, key) {
          if (person) await addStandIn(sql, person);
          await recordAct(sql, removal.caller, key, removal.line, lineId);
        },
      },
    });
    if (round === 0) await hooks.afterFirstRound?.();
  }
  const advice = say('removal-outrun');
  throw new Refused({ reason: 'busy', advice });
}

/** Running the `[rules]` tables: by hand, as a dry run, and round after round. */

import { ConfigError } from '../config/kinds.js';
import type { Config } from '../config/load.js';
import { finishDeletions } from '../moderation/delete.js';
import { usersNamed } from '../outgoing/recipients.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { queryOf, testOfQuery } from '../tracker/query/configured-filter.js';
import { catchUp } from '../tracker/query/search-index.js';
import { findCandidates, type News, newsSince } from '../tracker/timed/candidates.js';
import { ruleCaller, type TimedRule, timedRulesOf } from '../tracker/timed/timed-rules.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { apply, foresee, type Outcome, type RuleAtWork } from './rule-on-item.js';

/** How many items are hidden before their rows are removed, or are judged at the same time in a dry run. */
const PIECE = { deleting: 50, foreseeing: 4 };

/** After so long, a rule's backlog waits for the next round, so that the other rules get their turn. */
const TURN_SECONDS = 10;

/** A round judges every item this often. That finds what leaves no entry, and tries again what has failed. */
const THOROUGH_SECONDS = 3600;

export interface Touched {
  rule: string;
  item: string;
}

interface Turn extends RuleAtWork {
  keys: string[];
}

/** Throws a `ConfigError` if `when` names a user who does not exist. */
async function prepare(tracker: Tracker, rule: TimedRule, news: News | null): Promise<Turn> {
  const caller = ruleCaller(tracker, rule);
  const query = await queryOf(caller.tracker, caller.actor, rule.when);
  const test = testOfQuery(caller.tracker, caller.actor, query);
  const passes: typeof test = async (key, moment) => {
    if (rule.when.words && moment === 'now') await catchUp(tracker);
    return test(key, moment);
  };
  return { rule, caller, passes, keys: await findCandidates(caller, rule.name, query, news) };
}

/** Gives the designators of the items that it has touched, and the keys that it has not come to. */
async function workOff(turn: Turn, isOver: () => boolean): Promise<{ items: string[]; left: string[] }> {
  const { rule, caller, keys } = turn;
  const { log } = caller.tracker;
  const items: string[] = [];
  let count = 0;
  for (const key of keys) {
    if (isOver()) break;
    const outcome = await apply(turn, key);
    if (outcome && outcome.trouble === undefined) {
      items.push(outcome.item);
      log.info({ rule: rule.name, item: outcome.item }, 'a rule has acted');
      if (outcome.tellsNobody)
        log.warn(
          { rule: rule.name, item: outcome.item },
          `the rule ${rule.name} has told nobody: none of those whom it names may see ${outcome.item}`,
        );
    } else if (outcome?.isKnown === false) warnOf(caller.tracker, rule, outcome);
    if (++count % PIECE.deleting === 0 && rule.delete) await finishDeletions(caller.tracker);
  }
  if (rule.delete && items.length > 0) await finishDeletions(caller.tracker);
  return { items, left: keys.slice(count) };
}

function warnOf({ log }: Tracker, { name }: TimedRule, { item, trouble }: Outcome): void {
  log.warn({ rule: name, item, error: trouble }, `the rule ${name} leaves ${item} alone`);
}

async function foreseeAll(turn: Turn): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (let start = 0; start < turn.keys.length; start += PIECE.foreseeing) {
    const piece = turn.keys.slice(start, start + PIECE.foreseeing);
    outcomes.push(
      ...(await Promise.all(piece.map((key) => foresee(turn, key)))).filter((each) => each !== null),
    );
  }
  return outcomes;
}

const CANNOT_RUN = 'a rule cannot run';

/** Judges every item now. A dry run judges each rule by itself, without what the earlier ones would change. */
export async function runRules(caller: Caller, { dryRun = false } = {}): Promise<Touched[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  if (!dryRun) requireOnEverything(caller, 'Edit');
  async function run(rule: TimedRule): Promise<string[]> {
    const turn = await prepare(tracker, rule, null);
    if (!dryRun) return (await workOff(turn, () => false)).items;
    const outcomes = await foreseeAll(turn);
    for (const outcome of outcomes) if (outcome.trouble) warnOf(tracker, rule, outcome);
    return outcomes.flatMap(({ item, trouble }) => (trouble ? [] : item));
  }
  const touched: Touched[][] = [];
  for (const rule of timedRulesOf(tracker)) {
    const items = await run(rule).catch((error: unknown) => {
      if (!(error instanceof ConfigError)) throw error;
      tracker.log.warn({ rule: rule.name, error: error.message }, CANNOT_RUN);
      return [];
    });
    touched.push(items.map((item) => ({ rule: rule.name, item })));
  }
  return touched.flat();
}

/** A forecast takes this many items through the auditors. Any further ones count as they stand. */
const MOST_FORESEEN = 1000;

export interface Forecast {
  /** How many items the rule would touch now. */
  count: number;
  troubles: Outcome[];
  /** The names in `tell` that stand for nobody with an address. */
  unheard: string[];
  /** The items that none of those in `tell` may see. */
  unseen: string[];
}

export async function forecastOf(tracker: Tracker, rule: TimedRule): Promise<Forecast> {
  const turn = await prepare(tracker, rule, null);
  const marks = await tracker.db.query<{ item: string }>(
    'select item from rule_marks where rule = $1 and item = any ($2)',
    [rule.name, turn.keys],
  );
  const known = new Set(marks.map(({ item }) => item));
  const fresh = turn.keys.filter((key) => !known.has(key));
  const outcomes = await foreseeAll({ ...turn, keys: [...known, ...fresh.slice(0, MOST_FORESEEN)].sort() });
  const troubles = outcomes.filter(({ trouble }) => trouble);
  const hearers = await Promise.all(rule.tell.map((name) => usersNamed(tracker, tracker.db.facts, [name])));
  return {
    count: outcomes.length - troubles.length + Math.max(fresh.length - MOST_FORESEEN, 0),
    troubles,
    unseen: outcomes.flatMap(({ item, tellsNobody }) => (tellsNobody ? item : [])),
    unheard: rule.tell.filter(
      (_name, index) => !hearers[index]?.some(({ addresses }) => addresses.length > 0),
    ),
  };
}

/** What a daemon keeps from one round to the next. Without it, a round judges every item. */
interface Memory {
  config: Config;
  began: Date;
  beganThorough: Date;
  /** By rule: the keys that still wait, or why it could not run. */
  left: Map<string, string[] | string>;
}

/** Gives a function that runs one round, and says whether a backlog remains. */
export function ruleRounds(tracker: Tracker): (signal: AbortSignal) => Promise<boolean> {
  let memory: Memory | null = null;
  return async (signal) => {
    const { config, db, log } = tracker;
    if (config.rules.size === 0) return false;
    const began = new Date();
    const isRecent = ({ began: last, beganThorough }: Memory): boolean =>
      last <= began && began.getTime() - beganThorough.getTime() < THOROUGH_SECONDS * 1000;
    const earlier = memory?.config === config && isRecent(memory) ? memory : null;
    const news = earlier && (await newsSince(db, earlier.began));
    const left: Memory['left'] = new Map();
    // A reload may have taken back the very rule that is at work.
    const isCalledOff = (): boolean => signal.aborted || tracker.config !== config;

    for (const rule of timedRulesOf(tracker)) {
      if (isCalledOff()) return true;
      const before = memory?.left.get(rule.name);
      try {
        const turn = await prepare(tracker, rule, typeof before === 'string' ? null : news);
        const keys = [...new Set([...turn.keys, ...(earlier && Array.isArray(before) ? before : [])])];
        const end = performance.now() + TURN_SECONDS * 1000;
        left.set(
          rule.name,
          (await workOff({ ...turn, keys }, () => isCalledOff() || performance.now() > end)).left,
        );
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        if (error.message !== before) log.warn({ rule: rule.name, error: error.message }, CANNOT_RUN);
        left.set(rule.name, error.message);
      }
    }
    memory = { config, began, beganThorough: earlier?.beganThorough ?? began, left };
    return [...left.values()].some((keys) => Array.isArray(keys) && keys.length > 0);
  };
}

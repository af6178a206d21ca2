/** The `[sla]` tables: which items must be answered how soon. */

import { ConfigError, unknownName } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { verbatim } from '../../language/words.js';
import { invalid, Refused } from '../refusals.js';
import { aroundTheClock, workingTimeOf } from '../time/opening-hours.js';
import type { Rules } from '../tracker.js';
import { getClass } from './checked-reads.js';
import { readSettingsQuery } from './query-string.js';
import { filterNames, type ValueTest, valueTestAsWritten } from './value-filters.js';

export interface AnswerTime {
  name: string;
  className: string | null;
  tests: ValueTest[];
  /** When an answer is due to someone who has waited since then. */
  dueFor(since: Date): Date;
  /** The inverse: whoever began to wait after this time is not yet due at `due`. */
  latestStart(due: Date): Date;
}

const known = new WeakMap<Config, AnswerTime[]>();

/** In the file's order. An item has the first whose `when` it passes. */
export function answerTimesOf(rules: Rules): AnswerTime[] {
  const { config } = rules;
  const times = known.get(config) ?? readAll(rules);
  known.set(config, times);
  return times;
}

function readAll(rules: Rules): AnswerTime[] {
  const times = [...rules.config.sla].map(([name, settings]) => read(rules, name, settings));
  const forAll = times.findIndex(({ className, tests }) => className === null && tests.length === 0);
  const [first, unreached] = forAll < 0 ? [] : times.slice(forAll);
  if (first && unreached)
    throw new ConfigError(
      `sla.${unreached.name} would never apply: put sla.${first.name}, which has no when, last`,
    );
  return times;
}

type Settings = NonNullable<ReturnType<Config['sla']['get']>>;

function read(rules: Rules, name: string, { when, answer_within, hours: hoursName }: Settings): AnswerTime {
  const { config } = rules;
  const hours = hoursName === undefined ? undefined : config.hours.get(hoursName);
  if (hoursName !== undefined && !hours)
    throw new ConfigError(
      `sla.${name}.hours: ${unknownName('table of hours', hoursName, config.hours.keys())}`,
    );
  if (hours?.open.length === 0) throw new ConfigError(`hours.${hoursName ?? ''}.open must name some hours`);
  if (hours && answer_within.isInDays)
    throw new ConfigError(
      `sla.${name}.answer_within counts opening hours, so write a working day as, say, "8h"`,
    );
  const working = hours ? workingTimeOf(hours, config.tracker.time_zone) : aroundTheClock;
  const length = answer_within.seconds * 1000;
  try {
    return {
      name,
      ...(when === undefined ? { className: null, tests: [] } : readWhen(rules, when)),
      dueFor: (since) => new Date(working.after(since.getTime(), length)),
      latestStart: (due) => new Date(working.before(due.getTime(), length)),
    };
  } catch (error) {
    throw error instanceof Refused ? new ConfigError(`sla.${name}.when: ${error.message}`) : error;
  }
}

function readWhen(rules: Rules, when: string): Pick<AnswerTime, 'className' | 'tests'> {
  const { words, view, className, values } = readSettingsQuery(rules, when);
  if (words ?? view ?? Object.keys(values).find((name) => !filterNames(rules).includes(name)))
    throw invalid(
      verbatim('a search, a view or a time'),
      verbatim('An answer time goes by class, creator and properties.'),
    );
  return {
    className: className ? getClass(rules, className).name : null,
    tests: Object.entries(values).map(([name, text]) => valueTestAsWritten(rules, name, text)),
  };
}

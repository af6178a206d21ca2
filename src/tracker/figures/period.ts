/** The time that a report covers, and its weeks. */

import type { DateTime } from 'luxon';
import { say, type Words } from '../../language/words.js';
import { mapGently } from '../../threads/gently.js';
import { excerpt, invalid } from '../refusals.js';
import { type Clock, isRelative, luxon, type Span, spanNamed } from '../time/calendar.js';

export const USUAL_SINCE = '30d';

/** Both ends belong to it. */
export interface ReportPeriod {
  since: Date;
  /** Null if it reaches to the present. */
  until: Date | null;
  now: Date;
}

export function readReportPeriod(clock: Clock, sinceText = USUAL_SINCE, untilText = 'now'): ReportPeriod {
  const { now } = clock;
  const [since, until] = [readEnd('since', sinceText, clock).first, readEnd('until', untilText, clock).last];
  const bad = (advice: Words): Error =>
    invalid(say('value-for', { text: excerpt(sinceText), name: 'since' }), advice, 'since');
  if (since > now) throw bad(say('report-in-future'));
  if (since > until) throw bad(say('report-ends-first', { until: excerpt(untilText) }));
  // A day early, because 1970 begins earlier east of Greenwich.
  if (since < new Date('1969-12-31')) throw bad(say('report-too-early'));
  return { since, until: until < now ? until : null, now };
}

/** A report looks back, so `7d` is seven days ago. */
function readEnd(name: string, text: string, clock: Clock): Span {
  const span = spanNamed(isRelative(text) ? text.trim().replace(/^(?=\d)/, '-') : text, clock);
  if (span) return span;
  const advice = say('write-report-day');
  throw invalid(say('value-for', { text: excerpt(text), name }), advice, name);
}

export interface Week {
  monday: string;
  start: number;
}

/** The calendar weeks that the period touches, in order. There is at least one. */
export function weeksOf({ since, until, now }: ReportPeriod, { zone }: Clock): Promise<Week[]> {
  const mondayOf = (time: Date): DateTime => luxon().DateTime.fromJSDate(time, { zone }).startOf('week');
  const first = mondayOf(since);
  const length =
    Math.round(
      mondayOf(until ?? now)
        .diff(first)
        .as('weeks'),
    ) + 1;
  return mapGently([...Array(length).keys()], (weeks) => {
    const monday = first.plus({ weeks }).startOf('day');
    return { monday: monday.toISODate() ?? '', start: monday.toMillis() };
  });
}

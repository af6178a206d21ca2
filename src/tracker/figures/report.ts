/** A period's figures: in all, by week, and by the values of a property. docs/reports.md defines them. */

import { say } from '../../language/words.js';
import type { Scalar } from '../../security/grant.js';
import { mapGently } from '../../threads/gently.js';
import { choicesFor } from '../query/orders.js';
import { propertiesSeenBy } from '../query/seen-properties.js';
import { excerpt, invalid } from '../refusals.js';
import { clockOf } from '../time/calendar.js';
import type { Caller } from '../tracker.js';
import { isEmpty } from '../values.js';
import { type Milestones, milestonesOf } from './milestones.js';
import { readReportPeriod, weeksOf } from './period.js';
import { type Figures, Tally } from './tally.js';

/** A period of more weeks than this is given from the first in which something happened. */
const WEEKS_IN_YEAR = 54;

export interface Question {
  since?: string | undefined;
  until?: string | undefined;
  by?: string | undefined;
}

export interface Report extends Figures {
  since: string;
  until: string;
  weeks: ({ week: string } & Omit<Figures, 'open'>)[];
  by?: string;
  /** Null stands for no value, and for one that the reader may not see. */
  groups?: ({ value: Scalar | null } & Figures)[];
}

/** What the actor's report can go by. */
export function groupingsFor({ tracker, actor }: Caller): string[] {
  return [...propertiesSeenBy(tracker, actor), 'creator', 'class'];
}

export async function makeReport(caller: Caller, question: Question): Promise<Report> {
  const clock = clockOf(caller.tracker.config);
  const period = readReportPeriod(clock, question.since, question.until);
  const by = question.by === undefined ? null : readGrouping(caller, question.by);
  const [first, last] = [period.since.getTime(), period.until?.getTime() ?? Infinity];
  const weeks = (await weeksOf(period, clock)).map((week) => ({ ...week, tally: new Tally() }));
  const weekOf = (time: number): Tally[] => {
    const week = weeks.findLast(({ start }) => start <= time);
    return week ? [week.tally] : [];
  };
  const [total, groups] = [new Tally(), new Map<Scalar | null, Tally>()];

  function groupsOf({ value }: Milestones): Tally[] {
    if (by === null) return [];
    return (isEmpty(value) ? [null] : [value].flat()).map((member) => {
      const tally = groups.get(member) ?? new Tally();
      groups.set(member, tally);
      return tally;
    });
  }

  function add(item: Milestones): void {
    const { creation, closing, isOpen } = item;
    const isNew = creation >= first;
    const isNewlyClosed = closing !== null && closing >= first;
    if (creation > last || !(isNew || isNewlyClosed || isOpen)) return;
    const tallies = [total, ...groupsOf(item)];
    if (isNew) for (const tally of [...tallies, ...weekOf(creation)]) tally.addOpened(item);
    if (isNewlyClosed)
      for (const tally of [...tallies, ...weekOf(closing)]) tally.addClosed(closing - creation);
    if (isOpen) for (const tally of tallies) tally.addOpen();
  }

  for await (const batch of milestonesOf(caller, period, by)) await mapGently(batch, add);

  const weekly = await mapGently(weeks, ({ monday, tally }) => {
    const { opened, closed, firstAnswer, toClose, answeredInTime, inTime, late } = tally.figures();
    return { week: monday, opened, closed, firstAnswer, toClose, answeredInTime, inTime, late };
  });
  const firstBusy = weekly.findIndex(({ opened, closed }) => opened + closed > 0);
  return {
    since: period.since.toISOString(),
    until: (period.until ?? period.now).toISOString(),
    ...total.figures(),
    weeks: weekly.length > WEEKS_IN_YEAR ? weekly.slice(firstBusy) : weekly,
    ...(by !== null && { by, groups: await inOrder(caller, by, groups) }),
  };
}

function readGrouping(caller: Caller, text: string): string {
  const [name, names] = [text.trim().toLowerCase(), groupingsFor(caller)];
  if (names.includes(name)) return name;
  throw invalid(
    say('report-by', { text: excerpt(text) }),
    say('report-groupings', { names: names.join(', ') }),
    'by',
  );
}

/** A choice's values keep their order. Otherwise the busiest come first. The group without a value is the last. */
async function inOrder(
  { tracker, actor }: Caller,
  by: string,
  groups: Map<Scalar | null, Tally>,
): Promise<NonNullable<Report['groups']>> {
  const choices: (Scalar | null)[] = choicesFor(tracker, actor).get(by)?.values ?? [];
  const ranked = await mapGently([...groups], ([value, tally]) => ({
    rank: choices.includes(value) ? choices.indexOf(value) : choices.length + Number(value === null),
    group: { value, ...tally.figures() },
  }));
  return ranked
    .sort(
      (one, other) =>
        one.rank - other.rank || other.group.opened - one.group.opened || other.group.open - one.group.open,
    )
    .map(({ group }) => group);
}

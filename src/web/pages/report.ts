import {
  groupingsFor,
  makeReport,
  type Report,
  USUAL_SINCE,
  writtenDuration,
  writtenFigures,
} from '../../acts/report.js';
import { classLabel, say, type Words } from '../../language/words.js';
import type { Scalar } from '../../security/grant.js';
import { typeInAnyClass, valueLabel, writtenDay } from '../../templates/values.js';
import type { Caller } from '../../tracker/tracker.js';
import { writtenValue } from '../../tracker/values.js';
import { voiceOf } from '../../tracker/voices.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { asked, type Visit } from '../visit.js';
import { barChart } from './chart.js';

/** More could not be read, and would take long to render. The command and the API give all. */
const MOST_WEEKS = 157;
const MOST_GROUPS = 100;

const PERIODS = {
  '7d': say('page-days', { count: 7 }),
  '30d': say('page-days', { count: 30 }),
  '13w': say('page-weeks', { count: 13 }),
  '52w': say('page-weeks', { count: 52 }),
};

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const COUNT_STEPS = [1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power]);
const DURATION_STEPS = [15, MINUTE, 5 * MINUTE, 10 * MINUTE, HOUR, 2 * HOUR, 6 * HOUR, DAY, 2 * DAY, 5 * DAY];

export async function reportPage(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  const question = {
    since: asked(visit, 'since') ?? USUAL_SINCE,
    until: asked(visit, 'until'),
    by: asked(visit, 'by'),
  };
  const controls = {
    question,
    groupings: groupingsFor(caller),
    hasPromises: caller.tracker.config.sla.size > 0,
    periods: Object.entries(PERIODS).map(([since, label]) => ({
      label,
      isCurrent: since === question.since && !question.until,
      query: new URLSearchParams({ since, ...(question.by && { by: question.by }) }).toString(),
    })),
  };
  try {
    return await render(visit, 'report', {
      ...controls,
      report: variablesOf(caller, await makeReport(caller, question)),
    });
  } catch (error) {
    return render(visit, 'report', controls, asFormProblem(error));
  }
}

function variablesOf(caller: Caller, { weeks: allWeeks, groups = [], ...report }: Report): object {
  const voice = voiceOf(caller);
  const weeks = allWeeks
    .slice(-MOST_WEEKS)
    .map((week) => ({ ...week, ...writtenFigures(week, voice), label: writtenDay(voice, week.week) }));
  const counts = weeks.map(({ label, opened, closed }) => ({ label, values: [opened, closed] }));
  const answers = weeks.map(({ label, firstAnswer }) => ({ label, values: [firstAnswer.median] }));
  return {
    ...report,
    ...writtenFigures(report, voice),
    weeks,
    moreWeeks: allWeeks.length - weeks.length,
    groups: groups.slice(0, MOST_GROUPS).map((group) => ({
      ...group,
      ...writtenFigures(group, voice),
      label: groupLabel(caller, report.by ?? '', group.value),
    })),
    moreGroups: Math.max(groups.length - MOST_GROUPS, 0),
    countChart: barChart([say('page-opened'), say('page-closed')], counts, {
      steps: COUNT_STEPS,
      write: (count) => voice.say(count),
    }),
    answerChart: barChart([say('page-median')], answers, {
      steps: DURATION_STEPS,
      write: (seconds) => writtenDuration(seconds, voice),
    }),
  };
}

function groupLabel(caller: Caller, by: string, value: Scalar | null): Words | string {
  if (value === null) return say('page-no-group');
  const type = typeInAnyClass(caller.tracker.classes, by);
  if (by === 'class' && !type) return classLabel(writtenValue(value));
  return valueLabel(voiceOf(caller), by, type ?? 'text', writtenValue(value));
}

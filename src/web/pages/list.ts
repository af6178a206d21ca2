import { may } from '../../acts/caller.js';
import { filterInQuery, findItems, listOptionsOf, MOST_IN_VIEW, orderNames } from '../../acts/items.js';
import { listAsCsv } from '../../acts/spreadsheet.js';
import type { Voice } from '../../language/voice.js';
import { say, series } from '../../language/words.js';
import { namedItem } from '../../templates/values.js';
import type { ItemRow } from '../../tracker/query/item-pages.js';
import { Refused } from '../../tracker/refusals.js';
import { voiceOf } from '../../tracker/voices.js';
import type { Separator } from '../../views/csv.js';
import { encoded, sendFile } from '../download.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { rowField } from '../shown.js';
import { asked, sentForm, type Visit } from '../visit.js';
import { ago, spanTo } from './spans.js';

/** In answer to the form of ticked rows, the page keeps its ticks and choices. */
export async function listPage(visit: Visit, problem?: Refused): Promise<Response> {
  const { caller, site } = visit.var;
  const sent = sentForm(visit);
  if (sent) visit.set('hasChangedNothing', true);
  const filter = filterInQuery(caller.tracker, new URL(visit.req.url).searchParams);
  const before = asked(visit, 'before');
  const { views, settable, ...options } = await listOptionsOf(caller, filter);
  const ticking = sent?.text('tick');
  const bulk = {
    fields: settable.map((field) => ({ ...field, chosen: sent?.text(`set.${field.name}`) })),
    ticked: ticking === undefined ? sent?.texts('items') : [],
    moderates: may(caller, 'moderate mail'),
    query: queryWith(visit, {}),
    ticksAll: ticking === 'all',
  };
  const viewQuery = (view: string): string => queryWith(visit, { view, before: '' });
  const controls = {
    ...options,
    filter,
    ignoredFilters: series('or', filter.ignored),
    filtered: Boolean(filter.words ?? filter.className ?? filter.view ?? Object.keys(filter.values).length),
    later: before !== undefined,
    views: views.map(({ name, count }) => ({
      name,
      label: say(`page-view-${name}`),
      count: count < MOST_IN_VIEW ? count : `${MOST_IN_VIEW - 1}+`,
      query: viewQuery(name),
    })),
    allQuery: viewQuery(''),
    csvQuery: queryWith(visit, { before: '' }),
    bulk: settable.length > 0 ? bulk : null,
  };
  try {
    const page = await findItems(caller, filter, { sort: filter.sort, before });
    const linkTo = (cursor: string | null): string | null =>
      cursor === null ? null : `${site.root}/${queryWith(visit, { before: cursor })}`;
    const names = settable.map(({ name }) => name);
    const items = page.items.map((row) => ({
      ...rowVariables(voiceOf(caller), row),
      asShown: rowField(row, names),
    }));
    const links = { next: linkTo(page.next), previous: linkTo(page.previous) };
    return await render(visit, 'list', { ...controls, ...page, items, ...links }, problem);
  } catch (error) {
    return render(visit, 'list', controls, asFormProblem(error));
  }
}

/** All pages of the list that has this query, in its order. */
export async function listDownload(visit: Visit, separator: Separator): Promise<Response> {
  const { caller } = visit.var;
  const filter = filterInQuery(caller.tracker, new URL(visit.req.url).searchParams);
  const sort = filter.sort ?? orderNames(caller.tracker, caller.actor, filter.view?.toLowerCase())[0];
  const pieces = encoded(listAsCsv(caller, filter, { sort, separator }));
  const response = await sendFile(visit, { name: 'items.csv', type: '', size: null, pieces });
  response.headers.set('Content-Type', 'text/csv; charset=utf-8');
  return response;
}

/** This page's query with some parameters changed. An empty one is left out, and so is what holds for one showing only. */
function queryWith(visit: Visit, changes: Record<string, string>): string {
  const kept = [...new URL(visit.req.url).searchParams].filter(
    ([name]) => !['done', ...Object.keys(changes)].includes(name),
  );
  const pairs = [...kept, ...Object.entries(changes)].filter(([, text]) => text);
  return pairs.length > 0 ? `?${new URLSearchParams(pairs).toString()}` : '';
}

function rowVariables(voice: Voice, row: ItemRow): object {
  const { creatorName, lastWord, waitingSince, answerDue } = row;
  return {
    ...namedItem(voice, row),
    creatorName,
    lastWord: lastWord && { ...lastWord, ago: ago(voice, lastWord.at) },
    waitingSince,
    waitingFor: waitingSince && spanTo(voice, waitingSince),
    answerDue: answerDue && {
      at: answerDue,
      isOver: answerDue <= new Date(),
      span: spanTo(voice, answerDue),
    },
  };
}

import { itemVariable } from '../../templates/load.js';
import { assignableUsers } from '../../tracker/followers.js';
import { moderatesMail } from '../../tracker/permissions.js';
import { getClass } from '../../tracker/query/checked-reads.js';
import { findItems, type ItemRow } from '../../tracker/query/item-pages.js';
import { choicesFor, orderNames } from '../../tracker/query/orders.js';
import { countViews, hasQueue, MOST_IN_VIEW, type View, views } from '../../tracker/query/views.js';
import { Refused } from '../../tracker/refusals.js';
import { blankItem } from '../item-form.js';
import { filterOf } from '../list-filter.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { asked, linkWith, type Visit } from '../visit.js';

const VIEW_LABELS: Record<View, string> = {
  open: 'Open',
  mine: 'Mine',
  unassigned: 'Unassigned',
  waiting: 'Waiting for us',
  spam: 'Spam',
};

export async function listPage(visit: Visit, problem?: Refused): Promise<Response> {
  const { tracker, actor } = visit.var;
  const all = [...tracker.classes.values()];
  const filter = filterOf(visit);
  const before = asked(visit, 'before');
  const isWorker = hasQueue(tracker, actor);
  const controls = {
    filter,
    filtered: Boolean(filter.words ?? filter.className ?? filter.view ?? Object.keys(filter.values).length),
    later: before !== undefined,
    classes: all
      .filter(({ name }) => tracker.security.grantsOn(actor, 'Access', name).length > 0)
      .map(({ name }) => name),
    choices: [...choicesFor(tracker, actor)].map(([name, { values }]) => ({ name, values })),
    orders: orderNames(tracker, actor),
    creatable: all
      .filter((each) => tracker.security.hasNodePermission(actor, 'Edit', blankItem(each, actor)))
      .map(({ name }) => name),
    views: isWorker ? await viewsFor(visit) : [],
    bulk: isWorker ? await bulkControls(visit) : null,
  };
  try {
    const page = await findItems(tracker, actor, filter, { sort: filter.sort, before });
    const next = linkWith(visit, 'before', page.next);
    return await render(
      visit,
      'list',
      { ...controls, ...page, items: page.items.map(rowView), next },
      problem,
    );
  } catch (error) {
    return render(visit, 'list', controls, asFormProblem(error));
  }
}

async function viewsFor({ var: { tracker, actor } }: Visit): Promise<object[]> {
  const counts = await countViews(tracker, actor);
  return views
    .filter((name) => name !== 'spam' || counts.spam > 0)
    .map((name) => ({
      name,
      label: VIEW_LABELS[name],
      count: counts[name] < MOST_IN_VIEW ? counts[name] : `${MOST_IN_VIEW - 1}+`,
    }));
}

/** What can be done to the ticked items. Each is checked by itself when it is done. */
async function bulkControls(visit: Visit): Promise<object | null> {
  const { tracker, actor } = visit.var;
  const className = tracker.config.tracker.default_class;
  const mayEdit = (name: string): boolean =>
    tracker.security.hasClassPermission(actor, 'Edit', className, name);
  const fields = [...choicesFor(tracker, actor)].flatMap(([name, { values, multiple }]) =>
    multiple ? [] : { name, values },
  );
  if (getClass(tracker, className).properties.has('assignedto'))
    fields.push({
      name: 'assignedto',
      values: await assignableUsers(tracker, { class: className, values: {} }),
    });
  const editable = fields.filter(({ name }) => mayEdit(name));
  const query = new URL(visit.req.url).search;
  return editable.length > 0 ? { fields: editable, moderates: moderatesMail(tracker, actor), query } : null;
}

function rowView(row: ItemRow): object {
  const { creatorName, lastWord } = row;
  return { ...itemVariable(row), creatorName, lastWord: lastWord && { ...lastWord, ago: ago(lastWord.at) } };
}

const UNITS = [
  ['year', 365 * 24 * 60],
  ['month', 30 * 24 * 60],
  ['day', 24 * 60],
  ['hour', 60],
  ['minute', 1],
] as const;

function ago(time: string): string {
  const minutes = (Date.now() - new Date(time).getTime()) / 60_000;
  const [unit, length] = UNITS.find(([, each]) => minutes >= each) ?? [];
  const count = length ? Math.floor(minutes / length) : 0;
  return unit ? `${count} ${unit}${count === 1 ? '' : 's'} ago` : 'just now';
}

import { Hono } from 'hono';
import {
  changeAll,
  changeDirectly,
  type Done,
  keptByLinked,
  withLinked,
} from '../../gateway/change-directly.js';
import { itemVariable } from '../../templates/load.js';
import { NODE } from '../../templates/require-tag.js';
import { mapGently } from '../../threads/gently.js';
import { designate, type ItemClass } from '../../tracker/classes.js';
import { assignableUsers } from '../../tracker/followers.js';
import type { Item } from '../../tracker/items.js';
import { getClass, getFile, getItem, listLinked } from '../../tracker/query/checked-reads.js';
import { readJournalPage } from '../../tracker/query/journal-pages.js';
import { toJudge } from '../../tracker/query/sight.js';
import { invalid, quoted, refused, Refused } from '../../tracker/refusals.js';
import { viewMessages } from '../../views/messages.js';
import { sendStored } from '../download.js';
import { blankItem, fieldsFor, lockedFor, unconfirmedLine, wishOf } from '../item-form.js';
import { entryView, propertiesView } from '../item-view.js';
import { countChange } from '../limits.js';
import { asFormProblem } from '../problem.js';
import { mailedView } from '../readers-view.js';
import { render } from '../render.js';
import { asked, linkWith, seeOther, type Visit, type Web } from '../visit.js';
import { viewerOf } from './message.js';

const ITEM = '/:id{[a-z_]+[0-9]+}';

/** No property can have these names. */
const LINKED_FIELD = 'also.linked';
const FOR_FIELD = 'opened.for';

export const itemPages = new Hono<Web>()
  .get('/new', (visit) => showBlank(visit))
  .post('/new', create)
  .get('/:id{file[0-9]+}', async (visit) =>
    sendStored(visit, await getFile(visit.var.tracker, visit.var.actor, visit.req.param('id'))),
  )
  .get(ITEM, (visit) => show(visit))
  .post(ITEM, update);

async function show(visit: Visit, problem?: Refused): Promise<Response> {
  const viewer = await viewerOf(visit);
  const { tracker, actor, item } = viewer;
  // An item that was merged leads to the one that took it in.
  if (!problem && item.id !== visit.req.param('id')) return visit.redirect(`${viewer.root}/${item.id}`, 302);
  const before = asked(visit, 'before');
  const linked = await listLinked(tracker, actor, item);
  const answerable = linked.filter(({ confirmed }) => confirmed);
  const { entries, earlier } = await readJournalPage(tracker, actor, item, linked, before);
  const views = await viewMessages(viewer, entries);
  const variables = {
    ...(await formVariables(visit, getClass(tracker, item.className), toJudge(item), problem)),
    item: itemVariable(item),
    confidential: item.confidential,
    properties: propertiesView(item),
    spam: viewer.isSpam,
    linked: linked.map(itemVariable),
    answerable: answerable.map(itemVariable),
    keptByLinked: [...new Set(answerable.flatMap((other) => keptByLinked(tracker, other)))].filter((name) =>
      item.properties.has(name),
    ),
    entries: await mapGently(entries, (entry) => entryView(viewer, entry, views.get(entry.id))),
    earlier: linkWith(visit, 'before', earlier),
    later: before !== undefined,
  };
  return render(visit, 'item', variables, problem);
}

async function update(visit: Visit): Promise<Response> {
  const { item } = await viewerOf(visit);
  try {
    return await submit(visit, getClass(visit.var.tracker, item.className), toJudge(item));
  } catch (error) {
    return show(visit, asFormProblem(error));
  }
}

function classOf(visit: Visit): ItemClass {
  const { tracker } = visit.var;
  return getClass(tracker, asked(visit, 'class') ?? tracker.config.tracker.default_class);
}

async function showBlank(visit: Visit, problem?: Refused): Promise<Response> {
  const { tracker, actor } = visit.var;
  const itemClass = classOf(visit);
  const blank = blankItem(itemClass, actor);
  if (!tracker.security.hasNodePermission(actor, 'Edit', blank))
    throw refused('not-permitted', `${actor.username} may not open a new ${itemClass.name}.`);
  const item = { class: itemClass.name, [NODE]: blank };
  return render(visit, 'new', { ...(await formVariables(visit, itemClass, null, problem)), item }, problem);
}

async function create(visit: Visit): Promise<Response> {
  const itemClass = classOf(visit);
  try {
    if (visit.var.form.text('title')?.trim() === '') throw invalid('the title is empty');
    return await submit(visit, itemClass, null);
  } catch (error) {
    return showBlank(visit, asFormProblem(error));
  }
}

/** After a problem, the form holds what was typed. `item` is null on the form that opens one. */
async function formVariables(
  visit: Visit,
  itemClass: ItemClass,
  item: Item | null,
  problem?: Refused,
): Promise<object> {
  const { tracker, actor } = visit.var;
  const node = item ?? blankItem(itemClass, actor);
  const sent = problem && visit.var.form;
  const mayAssign = tracker.security.hasNodePermission(actor, 'Edit', node, 'assignedto');
  const mayWrite = tracker.security.hasNodePermission(actor, 'Edit', node, 'messages');
  return {
    fields: fieldsFor(
      tracker,
      actor,
      itemClass,
      node,
      mayAssign ? await assignableUsers(tracker, node) : [],
      sent,
    ),
    locked: lockedFor(tracker, actor, itemClass, node),
    mailed: mayWrite ? await mailedView(tracker, actor, item, node) : null,
    sent: sent && {
      message: sent.text('message'),
      internal: sent.text('internal'),
      customer: sent.text(FOR_FIELD),
      linked: sent.text(LINKED_FIELD),
      stray: unconfirmedLine(tracker, actor, node, sent),
      files: sent.files.length,
    },
  };
}

async function submit(visit: Visit, itemClass: ItemClass, item: Item | null): Promise<Response> {
  const { tracker, actor, form } = visit.var;
  const stray = unconfirmedLine(tracker, actor, item ?? blankItem(itemClass, actor), form);
  if (stray)
    throw refused(
      'bad-value',
      `The line ${quoted(stray)} looks like a command, but is none. Correct it, or confirm that it is text.`,
    );
  await countChange(visit);
  const wish = { ...wishOf(tracker.classes, form, itemClass), actor, via: 'web' as const };
  const request = item && { ...wish, target: { id: designate(item) } };
  const customer = form.text(FOR_FIELD)?.trim() || undefined;
  const done = request
    ? await changeAll(
        tracker,
        form.text(LINKED_FIELD) === undefined ? [request] : await withLinked(tracker, request),
      )
    : [
        await changeDirectly(tracker, {
          ...wish,
          subscribe: true,
          target: { className: itemClass.name },
          customer,
        }),
      ];
  const [{ id, merge }] = done as [Done];
  // The actor may not see the item after all: they may create without reading, or have just left its `nosy`.
  const isVisible = await getItem(tracker, actor, id).then(
    () => true,
    () => false,
  );
  const news = done.some(({ reachesNobody }) => reachesNobody) ? 'unheard' : merge;
  const place = news ? `?done=${news}` : item ? '#latest' : '';
  return seeOther(visit, isVisible ? `/${id}${place}` : '/?done=saved');
}

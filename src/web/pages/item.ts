import { Hono } from 'hono';
import { changeDirectly, type Request } from '../../gateway/change-directly.js';
import { ANONYMOUS, type Node } from '../../security/grant.js';
import { itemVariable } from '../../templates/load.js';
import { NODE } from '../../templates/require-tag.js';
import { designate, type ItemClass } from '../../tracker/classes.js';
import type { Item } from '../../tracker/items.js';
import { getClass, getFile, getItem } from '../../tracker/query/checked-reads.js';
import { readJournalPage, readMessageText } from '../../tracker/query/journal-pages.js';
import { invalid } from '../../tracker/refusals.js';
import { clientKey } from '../client.js';
import { sendBytes, sendFile } from '../download.js';
import { blankItem, fieldsFor, wishOf } from '../item-form.js';
import { entryView, propertiesView } from '../item-view.js';
import { withinLimits } from '../limits.js';
import { asFormProblem, Problem } from '../problem.js';
import { render } from '../render.js';
import { asked, linkWith, seeOther, type Visit, type Web } from '../visit.js';

const ITEM = '/:id{[a-z_]+[0-9]+}';

export const itemPages = new Hono<Web>()
  .get('/new', (visit) => showBlank(visit))
  .post('/new', create)
  .get('/:id{file[0-9]+}', async (visit) =>
    sendFile(visit, await getFile(visit.var.tracker, visit.var.actor, visit.req.param('id'))),
  )
  .get(ITEM, (visit) => show(visit))
  .post(ITEM, update)
  .get(`${ITEM}/messages/:entry`, downloadMessage);

function itemOf(visit: Visit): Promise<Item> {
  return getItem(visit.var.tracker, visit.var.actor, visit.req.param('id') ?? '');
}

async function show(visit: Visit, problem?: Problem): Promise<Response> {
  const { tracker, actor } = visit.var;
  const item = await itemOf(visit);
  const itemClass = getClass(tracker, item.class);
  const before = asked(visit, 'before');
  const { entries, earlier } = await readJournalPage(tracker, actor, item, before);
  const variables = {
    ...formVariables(visit, itemClass, item, problem),
    item: itemVariable(item),
    confidential: item.confidential,
    properties: propertiesView(itemClass, item),
    entries: entries.map(entryView),
    earlier: linkWith(visit, 'before', earlier),
    later: before !== undefined,
  };
  return render(visit, 'item', variables, problem);
}

async function update(visit: Visit): Promise<Response> {
  const { tracker } = visit.var;
  const item = await itemOf(visit);
  try {
    return await submit(visit, getClass(tracker, item.class), { id: designate(item) });
  } catch (error) {
    return show(visit, asFormProblem(error));
  }
}

async function downloadMessage(visit: Visit): Promise<Response> {
  const item = await itemOf(visit);
  const text = await readMessageText(
    visit.var.tracker,
    visit.var.actor,
    item,
    visit.req.param('entry') ?? '',
  );
  return sendBytes(visit, `${designate(item)}.txt`, Buffer.from(text));
}

function classOf(visit: Visit): ItemClass {
  const { tracker } = visit.var;
  return getClass(tracker, asked(visit, 'class') ?? tracker.config.tracker.default_class);
}

function showBlank(visit: Visit, problem?: Problem): Response {
  const { tracker, actor } = visit.var;
  const itemClass = classOf(visit);
  const blank = blankItem(itemClass, actor);
  if (!tracker.security.hasNodePermission(actor, 'Edit', blank))
    throw new Problem(403, `${actor.username} may not open a new ${itemClass.name}.`);
  const item = { class: itemClass.name, [NODE]: blank };
  return render(visit, 'new', { ...formVariables(visit, itemClass, blank, problem), item }, problem);
}

async function create(visit: Visit): Promise<Response> {
  const itemClass = classOf(visit);
  try {
    if (visit.var.form.text('title')?.trim() === '') throw invalid('the title is empty');
    return await submit(visit, itemClass, { className: itemClass.name });
  } catch (error) {
    return showBlank(visit, asFormProblem(error));
  }
}

/** After a problem, the form holds what was typed. */
function formVariables(visit: Visit, itemClass: ItemClass, node: Node, problem?: Problem): object {
  const sent = problem && visit.var.form;
  return {
    fields: fieldsFor(visit.var.tracker, visit.var.actor, itemClass, node, sent),
    sent: sent && {
      message: sent.text('message'),
      internal: sent.text('internal'),
      files: sent.files.length,
    },
  };
}

async function submit(visit: Visit, itemClass: ItemClass, target: Request['target']): Promise<Response> {
  const { tracker, actor, form } = visit.var;
  // Each change sends notifications, so the web has the same hourly limit as mail.
  const who = actor.username === ANONYMOUS ? clientKey(visit) : actor.username;
  await withinLimits(tracker, { [`changes by ${who}`]: tracker.config.limits.sender_messages_per_hour });
  const wish = wishOf(form, itemClass);
  const isNew = 'className' in target;
  const id = await changeDirectly(tracker, {
    ...wish,
    subscribe: wish.subscribe || isNew,
    actor,
    via: 'web',
    target,
  });
  // The actor may not see the item after all: they may create without reading, or have just left its `nosy`.
  const isVisible = await getItem(tracker, actor, id).then(
    () => true,
    () => false,
  );
  return seeOther(visit, isVisible ? `/${id}${isNew ? '' : '#latest'}` : '/?done=saved');
}

import { Hono } from 'hono';
import { changeItems, type Done, openItem } from '../../acts/changes.js';
import { getFile, getItem } from '../../acts/items.js';
import { showConversation } from '../../acts/messages.js';
import { blankFor, offerFor } from '../../acts/offer.js';
import type { Node } from '../../security/grant.js';
import { itemVariable } from '../../templates/load.js';
import { NODE } from '../../templates/require-tag.js';
import type { SeenItem } from '../../tracker/query/sight.js';
import { invalid, Refused } from '../../tracker/refusals.js';
import { sendStored } from '../download.js';
import { editOf, inputOf } from '../item-form.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { asked, idOf, ITEM, linkWith, seeOther, type Visit, type Web } from '../visit.js';

/** No property can have these names. */
const LINKED_FIELD = 'also.linked';
const FOR_FIELD = 'opened.for';

export const itemPages = new Hono<Web>()
  .get('/new', (visit) => showBlank(visit))
  .post('/new', create)
  .get('/:id{file[0-9]+}', async (visit) =>
    sendStored(visit, await getFile(visit.var.caller, visit.req.param('id'))),
  )
  .get(ITEM, (visit) => show(visit))
  .post(ITEM, update);

async function show(visit: Visit, problem?: Refused): Promise<Response> {
  const { caller, site } = visit.var;
  const before = asked(visit, 'before');
  const { item, ...conversation } = await showConversation(caller, idOf(visit), site.root, before);
  // An item that was merged leads to the one that took it in.
  if (!problem && item.id !== idOf(visit)) return visit.redirect(`${site.root}/${item.id}`, 302);
  const variables = {
    ...conversation,
    ...(await formVariables(visit, item, problem)),
    item: itemVariable(item),
    confidential: item.confidential,
    spam: item.isSpam,
    linked: conversation.linked.map(itemVariable),
    answerable: conversation.answerable.map(itemVariable),
    earlier: linkWith(visit, 'before', conversation.earlier),
    later: before !== undefined,
  };
  return render(visit, 'item', variables, problem);
}

async function update(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const { id, className } = await getItem(caller, idOf(visit));
  try {
    const edit = editOf(form, caller.tracker.classes.get(className));
    return leadOn(
      visit,
      await changeItems(caller, [id], edit, { linked: form.text(LINKED_FIELD) !== undefined }),
      '#latest',
    );
  } catch (error) {
    return show(visit, asFormProblem(error));
  }
}

async function showBlank(visit: Visit, problem?: Refused): Promise<Response> {
  const blank = blankFor(visit.var.caller, asked(visit, 'class'));
  const item = { class: blank.class, [NODE]: blank };
  return render(visit, 'new', { ...(await formVariables(visit, blank, problem)), item }, problem);
}

async function create(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const { class: className } = blankFor(caller, asked(visit, 'class'));
  try {
    if (form.text('title')?.trim() === '') throw invalid('the title is empty');
    const edit = editOf(form, caller.tracker.classes.get(className));
    return leadOn(
      visit,
      [await openItem(caller, className, edit, form.text(FOR_FIELD)?.trim() || undefined)],
      '',
    );
  } catch (error) {
    return showBlank(visit, asFormProblem(error));
  }
}

async function formVariables(visit: Visit, target: SeenItem | Node, problem?: Refused): Promise<object> {
  const sent = problem && visit.var.form;
  const { fields, stray, ...offer } = await offerFor(
    visit.var.caller,
    target,
    sent && editOf(sent, undefined),
  );
  return {
    ...offer,
    fields: fields.map((field) => inputOf(field, sent)),
    sent: sent && {
      message: sent.text('message'),
      internal: sent.text('internal'),
      customer: sent.text(FOR_FIELD),
      linked: sent.text(LINKED_FIELD),
      stray,
      files: sent.files.length,
    },
  };
}

function leadOn(visit: Visit, done: Done[], place: string): Response {
  const [{ id, record, merge }] = done as [Done];
  const news = done.some(({ reachesNobody }) => reachesNobody) ? 'unheard' : merge;
  return seeOther(visit, record ? `/${id}${news ? `?done=${news}` : place}` : '/?done=saved');
}

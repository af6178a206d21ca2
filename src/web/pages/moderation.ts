/** A moderator's acts on items. Those that remove something ask first: GET or POST shows the question. */

import { Hono, type Next } from 'hono';
import { changeItems } from '../../acts/changes.js';
import { filterNames, getFile } from '../../acts/items.js';
import { checkNoNews } from '../../acts/meanwhile.js';
import { mergeItems, unlinkItems } from '../../acts/merging.js';
import { findMessage } from '../../acts/messages.js';
import {
  deleteFile,
  deleteItems,
  itemsToModerate,
  itemToModerate,
  markSpam,
  redactMessage,
  redactText,
  unmarkSpam,
} from '../../acts/moderation.js';
import { forecastMove, moveItem } from '../../acts/moving.js';
import { withMarksIn } from '../../language/marks.js';
import { say, series } from '../../language/words.js';
import { excerpt, refused } from '../../tracker/refusals.js';
import { voiceOf } from '../../tracker/voices.js';
import { askAndRemove, isConfirmed } from '../confirm.js';
import { askAboutMerge } from '../merge-question.js';
import { askAboutMove } from '../move-question.js';
import { asFormProblem } from '../problem.js';
import { leaveRemarks } from '../remarks.js';
import { shownOnItem, shownRows } from '../shown.js';
import { idOf, ITEM, linkWith, ownAddress, seeOther, type Visit, type Web } from '../visit.js';
import { listPage } from './list.js';
import { messageAt } from './message.js';

const ASKING = ['GET', 'POST'];
/** More items than a page of the list holds cannot have been ticked by hand. */
const MOST_AT_ONCE = 200;

export const moderationPages = new Hono<Web>()
  .post('/', changeTicked)
  .on(ASKING, '/:id{file[0-9]+}/delete', removeFile)
  .on(ASKING, `${ITEM}/delete`, unlessWrittenTo, (visit) =>
    removeItems(visit, [idOf(visit)], `/${idOf(visit)}`),
  )
  .on(ASKING, `${ITEM}/messages/:entry/delete`, removeMessage)
  .post(`${ITEM}/redact`, removeText)
  .post(`${ITEM}/merge`, merge)
  .post(`${ITEM}/move`, unlessWrittenTo, move)
  .post(`${ITEM}/unlink`, async (visit) => {
    const [id] = await unlinkItems(visit.var.caller, idOf(visit), visit.var.form.text('unlink.other') ?? '');
    return seeOther(visit, `/${id}?done=saved`);
  })
  .post(`${ITEM}/spam`, unlessWrittenTo, async (visit) => {
    await markSpam(visit.var.caller, [idOf(visit)]);
    return seeOther(visit, '/?view=open&done=spam');
  })
  .post(`${ITEM}/restore`, async (visit) => {
    await unmarkSpam(visit.var.caller, [idOf(visit)]);
    return seeOther(visit, `/${idOf(visit)}?done=saved`);
  });

async function removeText(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const { id } = await itemToModerate(caller, idOf(visit));
  const text = form.text('redact.text') ?? form.text('text') ?? '';
  return askAndRemove(visit, (manner) => redactText(caller, id, text, manner), {
    title: say('page-redact-question', { text: excerpt(text), item: id }),
    consequence: say('page-redact-consequence'),
    button: say('page-redact-confirm'),
    back: `/${id}`,
    next: `/${id}?done=removed`,
  });
}

async function removeMessage(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  const { id } = await itemToModerate(caller, idOf(visit));
  const { entry } = await findMessage(caller, messageAt(visit));
  return askAndRemove(visit, (manner) => redactMessage(caller, id, entry.id, manner), {
    title: say('page-remove-message-question', { user: entry.author }),
    consequence: say('page-remove-message-text', { text: excerpt(withMarksIn(voiceOf(caller), entry.text)) }),
    button: say('page-remove-message-confirm'),
    back: `/${id}#${entry.id}`,
    next: `/${id}?done=removed`,
  });
}

async function removeFile(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  const file = await getFile(caller, idOf(visit));
  const { id } = await itemToModerate(caller, file.item.id);
  const consequence = say('page-delete-file-text', { item: id });
  return askAndRemove(visit, (manner) => deleteFile(caller, file.id, manner), {
    title: say('page-delete-file-question', { file: file.name }),
    consequence,
    button: say('page-delete-file-confirm'),
    back: `/${id}`,
    next: `/${id}?done=removed`,
  });
}

async function removeItems(visit: Visit, ids: string[], back: string, cancel?: string): Promise<Response> {
  const { caller } = visit.var;
  const names = (await itemsToModerate(caller, ids)).map(({ id }) => id);
  return askAndRemove(visit, (manner) => deleteItems(caller, names, manner), {
    title: say('page-delete-question', { items: series('commas', names) }),
    consequence: say('page-delete-text'),
    button: say('page-delete'),
    back,
    cancel,
    next: '/?view=open&done=removed',
  });
}

async function merge(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const into = form.text('merge.into') ?? form.text('into') ?? '';
  const question = await askAboutMerge(visit, into);
  if (question) return question;
  const done = await mergeItems(caller, idOf(visit), into);
  return seeOther(visit, `/${done.id}?done=${done.merge ?? 'saved'}`);
}

async function move(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const target = form.text('move.to') ?? form.text('to') ?? '';
  const question = askAboutMove(visit, await forecastMove(caller, idOf(visit), target));
  if (question) return question;
  const { id, record, remarks } = await moveItem(caller, idOf(visit), target, isConfirmed(visit));
  leaveRemarks(visit, remarks);
  return seeOther(visit, `/${record ? id : ''}?done=saved`);
}

/** Hiding, moving or deleting an item must not take along a message that its moderator has not seen. */
async function unlessWrittenTo(visit: Visit, next: Next): Promise<void> {
  const shown = visit.req.method === 'POST' ? shownOnItem(visit.var.form, idOf(visit)) : [];
  await checkNoNews(visit.var.caller, shown.slice(0, 1));
  await next();
}

async function changeTicked(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const [ids, act] = [form.texts('items'), form.text('act')];
  const list = (done: string): Response => seeOther(visit, `/${linkWith(visit, 'done', done) ?? ''}`);
  if (['tick', 'cancelled'].some((name) => form.names.includes(name))) return listPage(visit);
  const shown = shownRows(form).filter(({ id }) => ids.includes(id));
  try {
    if (ids.length === 0 || ids.length > MOST_AT_ONCE)
      throw refused('bad-value', say('page-tick-first', { most: MOST_AT_ONCE }));
    if (act === 'delete' || act === 'spam') await checkNoNews(caller, shown);
    if (act === 'delete')
      return await removeItems(visit, ids, `/${new URL(visit.req.url).search}`, ownAddress(visit));
    if (act === 'spam') return await markSpam(caller, ids).then(() => list('spam'));
    if (act === 'restore') return await unmarkSpam(caller, ids).then(() => list('saved'));
    const set = filterNames(caller.tracker).flatMap((property) => {
      const text = form.text(`set.${property}`);
      return text ? { property, text: text === '-' ? '' : text } : [];
    });
    if (set.length === 0) throw refused('bad-value', say('page-choose-change'));
    await changeItems(caller, ids, { set }, { shown });
    return list('saved');
  } catch (error) {
    return listPage(visit, asFormProblem(error));
  }
}

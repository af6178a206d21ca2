/** A moderator's acts on items. Those that remove something ask first: GET or POST shows the question. */

import { Hono } from 'hono';
import { changeAll, changeDirectly } from '../../gateway/change-directly.js';
import { itemsToModerate, itemToModerate, type Moderator } from '../../moderation/act.js';
import { deleteItems } from '../../moderation/delete.js';
import { deleteFile, redactMessage, redactText } from '../../moderation/redact.js';
import { markSpam, unmarkSpam } from '../../moderation/spam.js';
import { parseDesignator } from '../../tracker/classes.js';
import { getFile } from '../../tracker/query/checked-reads.js';
import { readEntry } from '../../tracker/query/journal-pages.js';
import { filterNames } from '../../tracker/query/value-filters.js';
import { invalid, quoted, refused } from '../../tracker/refusals.js';
import { askAndRemove } from '../confirm.js';
import { countChange } from '../limits.js';
import { asFormProblem, notFound } from '../problem.js';
import { linkWith, seeOther, type Visit, type Web } from '../visit.js';
import { listPage } from './list.js';

const ITEM = '/:id{[a-z_]+[0-9]+}';
const ASKING = ['GET', 'POST'];
/** Past a page of the list, it was not ticked by hand. */
const MOST_AT_ONCE = 200;

export const moderationPages = new Hono<Web>()
  .post('/', changeTicked)
  .on(ASKING, '/:id{file[0-9]+}/delete', removeFile)
  .on(ASKING, `${ITEM}/delete`, (visit) => removeItems(visit, [idOf(visit)], `/${idOf(visit)}`))
  .on(ASKING, `${ITEM}/messages/:entry/delete`, removeMessage)
  .post(`${ITEM}/redact`, removeText)
  .post(`${ITEM}/merge`, merge)
  .post(`${ITEM}/spam`, async (visit) => {
    await markSpam(visit.var.tracker, moderatorOf(visit), [idOf(visit)]);
    return seeOther(visit, '/?view=open&done=spam');
  })
  .post(`${ITEM}/restore`, async (visit) => {
    await unmarkSpam(visit.var.tracker, moderatorOf(visit), [idOf(visit)]);
    return seeOther(visit, `/${idOf(visit)}?done=saved`);
  });

const idOf = (visit: Visit): string => visit.req.param('id') ?? '';

export function moderatorOf(visit: Visit): Moderator {
  return { actor: visit.var.actor, via: 'web' };
}

async function removeText(visit: Visit): Promise<Response> {
  const { tracker, actor, form } = visit.var;
  const { id } = await itemToModerate(tracker, actor, idOf(visit));
  const text = form.text('text') ?? '';
  return askAndRemove(visit, (manner) => redactText(tracker, moderatorOf(visit), id, text, manner), {
    title: `Remove ${quoted(text)} from ${id}?`,
    consequence:
      'It is replaced wherever the item has it. Raw mails that hold it are deleted, and so are files that hold it and are no text.',
    button: 'Remove the text',
    back: `/${id}`,
    fields: [['text', text]],
    next: `/${id}?done=removed`,
  });
}

async function removeMessage(visit: Visit): Promise<Response> {
  const { tracker, actor } = visit.var;
  const item = await itemToModerate(tracker, actor, idOf(visit));
  const entry = await readEntry(tracker, actor, item, visit.req.param('entry') ?? '');
  if (typeof entry?.text !== 'string') throw notFound();
  const { id } = item;
  return askAndRemove(visit, (manner) => redactMessage(tracker, moderatorOf(visit), id, entry.id, manner), {
    title: `Remove this message of ${entry.author}?`,
    consequence: `It begins ${quoted(entry.text)}. Its files and the quotations of it go too.`,
    button: 'Remove the message',
    back: `/${id}#${entry.id}`,
    next: `/${id}?done=removed`,
  });
}

async function removeFile(visit: Visit): Promise<Response> {
  const { tracker, actor } = visit.var;
  const file = await getFile(tracker, actor, idOf(visit));
  const { id } = await itemToModerate(tracker, actor, file.item.id);
  const consequence = `Every copy that ${id} has is deleted, with the raw mails that brought it.`;
  return askAndRemove(visit, (manner) => deleteFile(tracker, moderatorOf(visit), file.id, manner), {
    title: `Delete ${file.name}?`,
    consequence,
    button: 'Delete the file',
    back: `/${id}`,
    next: `/${id}?done=removed`,
  });
}

async function removeItems(visit: Visit, ids: string[], back: string): Promise<Response> {
  const { tracker, actor } = visit.var;
  const names = (await itemsToModerate(tracker, actor, ids)).map(({ id }) => id);
  return askAndRemove(visit, (manner) => deleteItems(tracker, moderatorOf(visit), names, manner), {
    title: `Delete ${names.join(', ')}?`,
    consequence: 'All messages, files and raw mails go too.',
    button: 'Delete',
    back,
    fields: [['act', 'delete'], ...names.map((id): [string, string] => ['items', id])],
    next: '/?view=open&done=removed',
  });
}

async function merge(visit: Visit): Promise<Response> {
  const { tracker, actor, form } = visit.var;
  const from = await itemToModerate(tracker, actor, idOf(visit));
  const written = form.text('into') ?? '';
  const mergeInto = parseDesignator(tracker.classes, written, from.className);
  if (!mergeInto) throw invalid(`${quoted(written)} as an item`, `Write it as ${from.className}12.`);
  const done = await changeDirectly(tracker, {
    actor,
    via: 'web',
    target: { id: from.id },
    assignments: [],
    mergeInto,
  });
  return seeOther(visit, `/${done.id}?done=${done.merge ?? 'saved'}`);
}

/** The list's form. Afterwards it shows the same list again. */
async function changeTicked(visit: Visit): Promise<Response> {
  const { tracker, actor, form } = visit.var;
  const [ids, act] = [form.texts('items'), form.text('act')];
  const list = (done: string): Response => seeOther(visit, `/${linkWith(visit, 'done', done) ?? ''}`);
  try {
    if (ids.length === 0 || ids.length > MOST_AT_ONCE)
      throw refused('bad-value', `Tick from 1 to ${MOST_AT_ONCE} items first.`);
    if (act === 'delete') return await removeItems(visit, ids, `/${new URL(visit.req.url).search}`);
    if (act === 'spam') return await markSpam(tracker, moderatorOf(visit), ids).then(() => list('spam'));
    if (act === 'restore')
      return await unmarkSpam(tracker, moderatorOf(visit), ids).then(() => list('saved'));
    const assignments = filterNames(tracker).flatMap((property) => {
      const text = form.text(`set.${property}`);
      return text ? { property, text: text === '-' ? '' : text } : [];
    });
    if (assignments.length === 0) throw refused('bad-value', 'Choose what to change.');
    await countChange(visit);
    await changeAll(
      tracker,
      ids.map((id) => ({ actor, via: 'web', target: { id }, assignments })),
    );
    return list('saved');
  } catch (error) {
    return listPage(visit, asFormProblem(error));
  }
}

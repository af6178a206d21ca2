import { Hono } from 'hono';
import { changeItems, type Done, openItem } from '../../acts/changes.js';
import { getFile, getItem } from '../../acts/items.js';
import type { Shown } from '../../acts/meanwhile.js';
import { mergeTargetIn } from '../../acts/merging.js';
import { showConversation, sizeText } from '../../acts/messages.js';
import { forecastMoveIn } from '../../acts/moving.js';
import { blankFor, offerFor } from '../../acts/offer.js';
import { answersOffered } from '../../acts/standard-answers.js';
import { say } from '../../language/words.js';
import type { Node } from '../../security/grant.js';
import { NODE } from '../../templates/require-tag.js';
import { namedItem } from '../../templates/values.js';
import type { ItemClass } from '../../tracker/classes.js';
import type { SeenItem } from '../../tracker/query/sight.js';
import { invalid, Refused } from '../../tracker/refusals.js';
import { voiceOf } from '../../tracker/voices.js';
import { ANSWER_FIELD, asksForAnswer, insertAnswer, INSERTED_FIELD } from '../answer-form.js';
import { isConfirmed } from '../confirm.js';
import { sendStored } from '../download.js';
import { draftedOn } from '../drafts.js';
import { editOf, inputOf } from '../item-form.js';
import { keepFiles, withFiles } from '../kept-files.js';
import { askAboutMerge } from '../merge-question.js';
import { askAboutMove } from '../move-question.js';
import { asFormProblem } from '../problem.js';
import { leaveRemarks } from '../remarks.js';
import { render } from '../render.js';
import { rowField, SEEN_FIELD, shownOnItem } from '../shown.js';
import { asked, idOf, ITEM, seeOther, sentForm, type Visit, type Web } from '../visit.js';

/** No property can have these names. */
const LINKED_FIELD = 'also.linked';
const FOR_FIELD = 'opened.for';

export const itemPages = new Hono<Web>()
  .get('/new', (visit) => showBlank(visit))
  .post('/new', create)
  .get('/:id{file[0-9]+}', async (visit) =>
    sendStored(visit, await getFile(visit.var.caller, visit.req.param('id'))),
  )
  .get(ITEM, (visit) => showItem(visit, idOf(visit)))
  .post(ITEM, update)
  .post(`${ITEM}/assign`, (visit) => setBeside(visit, 'assignedto', 'assign.to'))
  .post(`${ITEM}/add`, (visit) => setBeside(visit, 'nosy', 'add.person', '+'))
  .get(`${ITEM}/draft`, (visit) => seeOther(visit, `/${idOf(visit)}${new URL(visit.req.url).search}`))
  .post(`${ITEM}/draft`, (visit) => {
    visit.set('hasChangedNothing', true);
    return showItem(visit, idOf(visit));
  });

/** In answer to a form, the page holds all that was typed in it. */
export async function showItem(visit: Visit, id: string, problem?: Refused): Promise<Response> {
  const { caller, site } = visit.var;
  const voice = voiceOf(caller);
  const [before, sent] = [asked(visit, 'before'), sentForm(visit)];
  const { item, entries, ...conversation } = await showConversation(caller, id, site.root, before);
  // The number of an item that was merged or moved leads on.
  if (!sent && item.id !== id) return visit.redirect(`${site.root}/${item.id}`, 302);
  // Until the person has been told what is new, the form stays one about what they saw before.
  const untold = isChangedMeanwhile(problem) ? undefined : sent;
  const seenAt = entries.findIndex((entry) => entry.id === sent?.text(SEEN_FIELD));
  const variables = {
    ...conversation,
    ...(await formVariables(visit, item, problem)),
    item: namedItem(voice, item),
    entries,
    firstNew: seenAt >= 0 ? entries[seenAt + 1]?.id : null,
    seen: untold?.text(SEEN_FIELD) ?? entries.at(-1)?.id,
    confidential: item.confidential,
    spam: item.isSpam,
    linked: conversation.linked.map((other) => namedItem(voice, other)),
    answerable: conversation.answerable.map((row) => {
      const { name, value } = rowField(
        row,
        [...row.properties].flatMap(([property, { multiple }]) =>
          multiple || property === 'title' ? [] : property,
        ),
      );
      return { ...namedItem(voice, row), asShown: { name, value: untold?.text(name) ?? value } };
    }),
    earlier: conversation.earlier && `${site.root}/${item.id}?before=${conversation.earlier}`,
    later: before !== undefined,
  };
  return render(visit, 'item', variables, problem);
}

const isChangedMeanwhile = (problem?: Refused): boolean => problem?.refusal.reason === 'changed-meanwhile';

function update(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const linked = form.text(LINKED_FIELD) !== undefined;
  return changing(visit, async (itemClass, shown) => {
    if (asksForAnswer(visit)) {
      await insertAnswer(visit, await getItem(caller, idOf(visit)), { linked });
      return showItem(visit, idOf(visit));
    }
    const edit = editOf(form, itemClass);
    // A program's form has nobody to ask.
    const target = draftedOn(form) && (await mergeTargetIn(caller, idOf(visit), edit));
    const question = target && (await askAboutMerge(visit, target));
    if (question) return question;
    const warning = draftedOn(form) && askAboutMove(visit, await forecastMoveIn(caller, idOf(visit), edit));
    if (warning) return warning;
    const done = await withFiles(visit, (files) =>
      changeItems(
        caller,
        [idOf(visit)],
        { ...edit, files, confirmsMove: isConfirmed(visit) },
        { linked, shown },
      ),
    );
    return leadOn(visit, done, '#latest');
  });
}

/** A button at the side changes its one property, and leaves the rest of the form as a draft. */
function setBeside(visit: Visit, property: string, field: string, sign = ''): Promise<Response> {
  const value = visit.var.form.text(field);
  if (value === undefined) throw invalid(say('page-field-missing', { field }));
  const edit = { set: [{ property, text: sign + value }] };
  return changing(visit, async (_itemClass, shown) =>
    leadOn(visit, await changeItems(visit.var.caller, [idOf(visit)], edit, { shown }), '?done=saved'),
  );
}

async function changing(
  visit: Visit,
  change: (itemClass: ItemClass | undefined, shown: Shown[]) => Promise<Response>,
): Promise<Response> {
  const [{ caller, form }, id] = [visit.var, idOf(visit)];
  const itemClass = caller.tracker.classes.get((await getItem(caller, id)).className);
  try {
    return await change(itemClass, shownOnItem(form, id, itemClass));
  } catch (error) {
    return showItem(visit, id, asFormProblem(error));
  }
}

async function showBlank(visit: Visit, problem?: Refused): Promise<Response> {
  const blank = blankFor(visit.var.caller, asked(visit, 'class'));
  const item = { class: blank.class, [NODE]: blank };
  return render(visit, 'new', { ...(await formVariables(visit, blank, problem)), item }, problem);
}

async function create(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const blank = blankFor(caller, asked(visit, 'class'));
  const [className, customer] = [blank.class, form.text(FOR_FIELD)?.trim() || undefined];
  try {
    if (asksForAnswer(visit)) {
      await insertAnswer(visit, blank, { customer });
      return await showBlank(visit);
    }
    if (form.text('title')?.trim() === '') throw invalid(say('page-title-empty'));
    const edit = editOf(form, caller.tracker.classes.get(className));
    const done = await withFiles(visit, (files) => openItem(caller, className, { ...edit, files }, customer));
    return leadOn(visit, [done], '');
  } catch (error) {
    return showBlank(visit, asFormProblem(error));
  }
}

async function formVariables(visit: Visit, target: SeenItem | Node, problem?: Refused): Promise<object> {
  const sent = sentForm(visit);
  const { fields, stray, ...offer } = await offerFor(
    visit.var.caller,
    target,
    sent && editOf(sent, undefined),
  );
  const { kept = [], lost = 0 } = sent ? await keepFiles(visit) : {};
  return {
    ...offer,
    answers: answersOffered(visit.var.caller, target),
    fields: fields.map((field) =>
      inputOf(voiceOf(visit.var.caller), field, sent, isChangedMeanwhile(problem)),
    ),
    sent: sent && {
      message: sent.text('message'),
      answer: sent.text(ANSWER_FIELD),
      hasInserted: sent.text(INSERTED_FIELD) !== undefined,
      internal: sent.text('internal'),
      customer: sent.text(FOR_FIELD),
      linked: sent.text(LINKED_FIELD),
      stray,
      files: lost,
      kept: kept.map(({ name, size, reference }) => ({ name, size: sizeText(size), reference })),
      knowsOfLarge: problem?.refusal.reason === 'unconfirmed-file' || sent.text('files.large') === 'known',
      into: problem && sent.text('merge.into'),
      redacted: problem && sent.text('redact.text'),
    },
  };
}

function leadOn(visit: Visit, done: Done[], place: string): Response {
  const [{ id, record, merge }] = done as [Done];
  const news = done.some(({ reachesNobody }) => reachesNobody) ? 'unheard' : merge;
  const remarks = done.flatMap((each) => each.remarks);
  leaveRemarks(visit, remarks);
  return seeOther(
    visit,
    record ? `/${id}${news ? `?done=${news}` : remarks.length > 0 ? '' : place}` : '/?done=saved',
  );
}

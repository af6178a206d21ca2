import type { Words } from '../language/words.js';
import type { Manner } from '../moderation/act.js';
import type { Report } from '../moderation/report.js';
import { addressOfDraft } from './drafts.js';
import { TOKEN_FIELD } from './form-token.js';
import { fieldsOf } from './form/form.js';
import { keepFiles, KEPT_FIELD } from './kept-files.js';
import { render } from './render.js';
import { ownAddress, seeOther, sentForm, type Visit } from './visit.js';

const CONFIRMED = 'confirmed';
const MOST_LISTED = 200;

export interface Question {
  /** Such as "Delete issue12?" */
  title: Words;
  consequence: Words;
  /** Further sentences, shown as a list. */
  points?: Words[];
  button: Words;
  back: string;
  /** Where Cancel posts the first form, to have it shown again. */
  cancel?: string | undefined;
  /** Unset: the page says that this is for good. */
  canBeUndone?: boolean;
  /** The items that it is about, where the person may have mistyped a number. */
  items?: object[];
}

/** The page that asks before something is done; null once the person has confirmed it there. */
export function askFirst(visit: Visit, question: Question): Promise<Response> | null {
  return isConfirmed(visit) ? null : ask(visit, question);
}

/** Asks, with a list of what a dry run would remove. Once that is confirmed it removes, and leads on to `next`. */
export async function askAndRemove(
  visit: Visit,
  remove: (manner: Manner) => Promise<Report>,
  { next, ...question }: Question & { next: string },
): Promise<Response> {
  const { goes, lost, kept } = await remove({ dryRun: !isConfirmed(visit) });
  if (!goes) return seeOther(visit, kept.length > 0 ? next.replace('done=', 'done=partly-') : next);
  const rest = goes.filter(({ kind }) => kind !== 'held mail');
  const lists = Object.entries({
    deleted: rest.filter(({ fate }) => fate === 'deleted'),
    changed: rest.filter(({ fate }) => fate === 'changed'),
    lost,
    kept,
  }).map(([name, places]) => [
    name,
    { places: places.slice(0, MOST_LISTED), more: Math.max(places.length - MOST_LISTED, 0) },
  ]);
  return ask(visit, { ...question, removal: Object.fromEntries(lists) as object });
}

export function isConfirmed(visit: Visit): boolean {
  return sentForm(visit)?.text(CONFIRMED) !== undefined;
}

/** The page's form sends all fields of the first form again. */
async function ask(visit: Visit, variables: Question & { removal?: object }): Promise<Response> {
  visit.set('hasChangedNothing', true);
  const asking = { ...variables, action: ownAddress(visit) };
  if (visit.req.method !== 'POST') return render(visit, 'confirm', asking);
  const fields = [
    ...fieldsOf(visit.var.form).filter(([name]) => name !== TOKEN_FIELD && name !== KEPT_FIELD),
    ...(await keepFiles(visit)).kept.map(({ reference }) => [KEPT_FIELD, reference]),
  ];
  return render(visit, 'confirm', { ...asking, fields, draft: variables.cancel ?? addressOfDraft(visit) });
}

import type { Manner } from '../moderation/act.js';
import type { Report } from '../moderation/report.js';
import { render } from './render.js';
import { seeOther, type Visit } from './visit.js';

const CONFIRMED = 'confirmed';
const MOST_LISTED = 200;

export interface Question {
  /** Such as "Delete issue12?" */
  title: string;
  consequence: string;
  button: string;
  back: string;
  /** The fields of the first form, which the second sends again. */
  fields?: [name: string, value: string][];
  /** Unset: something is removed for good, and the page says so. */
  canBeUndone?: boolean;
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

function isConfirmed(visit: Visit): boolean {
  return visit.req.method === 'POST' && visit.var.form.text(CONFIRMED) !== undefined;
}

function ask(visit: Visit, variables: Question & { removal?: object }): Promise<Response> {
  return render(visit, 'confirm', {
    ...variables,
    action: visit.var.site.root + visit.req.path + new URL(visit.req.url).search,
  });
}

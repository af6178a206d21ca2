import { render } from './render.js';
import type { Visit } from './visit.js';

const CONFIRMED = 'confirmed';

export interface Question {
  /** Such as "Delete issue12?" */
  title: string;
  consequence: string;
  button: string;
  /** Where "Cancel" leads. */
  back: string;
  /** The fields of the first form, which the second sends again. */
  fields?: [name: string, value: string][];
  /** Unset: something is removed for good, and the page says so. */
  canBeUndone?: boolean;
}

/** The page that asks before something is removed; null once the person has confirmed it there. */
export function askFirst(visit: Visit, question: Question): Response | null {
  if (visit.req.method === 'POST' && visit.var.form.text(CONFIRMED) !== undefined) return null;
  const action =
    visit.var.site.root +
    visit.req.path.replace(/[%?#]/g, encodeURIComponent) +
    new URL(visit.req.url).search;
  return render(visit, 'confirm', { ...question, action });
}

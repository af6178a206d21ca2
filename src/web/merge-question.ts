import { forecastMerge } from '../acts/merging.js';
import { say } from '../language/words.js';
import { namedItem } from '../templates/values.js';
import { voiceOf } from '../tracker/voices.js';
import { askFirst, isConfirmed } from './confirm.js';
import { idOf, type Visit } from './visit.js';

/** Shows both items, because the number may be mistyped. Null once the person has confirmed. */
export async function askAboutMerge(visit: Visit, target: string): Promise<Response | null> {
  if (isConfirmed(visit)) return null;
  const { items, outcome } = await forecastMerge(visit.var.caller, idOf(visit), target);
  const [from, into] = [items[0].id, items[1].id];
  const isMerged = outcome === 'merged';
  return askFirst(visit, {
    title: say('page-merge-question', { from, into }),
    consequence: isMerged ? say('page-merge-text', { from, into }) : say('page-link-text'),
    items: items.map((item) => namedItem(voiceOf(visit.var.caller), item)),
    button: isMerged ? say('page-merge') : say('page-link-them'),
    back: `/${from}`,
    canBeUndone: !isMerged,
  });
}

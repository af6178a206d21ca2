import { forecastMerge } from '../acts/merging.js';
import { itemVariable } from '../templates/load.js';
import { askFirst, isConfirmed } from './confirm.js';
import { idOf, type Visit } from './visit.js';

/** Shows both items, because the number may be mistyped. Null once the person has confirmed. */
export async function askAboutMerge(visit: Visit, target: string): Promise<Response | null> {
  if (isConfirmed(visit)) return null;
  const { items, outcome } = await forecastMerge(visit.var.caller, idOf(visit), target);
  const [from, into] = [items[0].id, items[1].id];
  const isMerged = outcome === 'merged';
  return askFirst(visit, {
    title: `Merge ${from} into ${into}?`,
    consequence: isMerged
      ? `${into} gets the messages and followers of ${from}.`
      : 'Different people may read the two, so they are only linked. A link can be removed again.',
    items: items.map(itemVariable),
    button: isMerged ? 'Merge' : 'Link them',
    back: `/${from}`,
    canBeUndone: !isMerged,
  });
}

import type { MoveForecast } from '../acts/moving.js';
import { classLabel, say } from '../language/words.js';
import { askFirst } from './confirm.js';
import type { Visit } from './visit.js';

/** Asks if anyone would gain or lose sight of the item, or a value would go. Null if there is no need, or it is confirmed. */
export function askAboutMove(visit: Visit, move: MoveForecast | null): Promise<Response> | null {
  if (!move || move.warnings.length + move.remarks.length === 0) return null;
  const widens = move.warnings.length > 0;
  return askFirst(visit, {
    title: say('page-move-question', {
      item: move.from,
      class: classLabel(move.class),
      address: move.address,
    }),
    consequence: widens ? say('page-move-widens') : say('page-move-narrows'),
    points: [...move.warnings, ...move.remarks],
    button: say('page-move'),
    back: `/${move.from}`,
    canBeUndone: true,
  });
}

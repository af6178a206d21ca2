import { marked } from '../../language/marks.js';
import type { Voice } from '../../language/voice.js';
import { propertyLabel, say, sentences, series, type Words } from '../../language/words.js';
import type { Value } from '../../security/grant.js';
import { valueLabel } from '../../templates/values.js';
import { MODERATION, type PropertyChange } from '../../tracker/change/change.js';
import { isClosed } from '../../tracker/statuses.js';
import type { Rules } from '../../tracker/tracker.js';
import { differenceOf, isEmpty, showValue, writtenValue } from '../../tracker/values.js';
import { referenceOf } from './heading.js';

/** A change as a sentence in a letter, with labels in place of names. Null if a customer has no use for it. */
export function plainly(rules: Rules, voice: Voice, className: string, change: PropertyChange): Words | null {
  const { property: name, from, to } = change;
  if (name === MODERATION) return null;
  const itemClass = rules.classes.get(className);
  const property = itemClass?.properties.get(name);
  const label = propertyLabel(name);
  const type = property?.type ?? 'text';
  const shown = (value: Value): string =>
    type === 'item'
      ? referenceOf(rules.config, showValue(value))
      : valueLabel(voice, name, type, writtenValue(value));

  if (Array.isArray(from) || Array.isArray(to)) {
    const { added, removed } = differenceOf(from, to);
    return sentences(
      added.length > 0 && say('letter-added', { name, label, values: series('and', added.map(shown)) }),
      removed.length > 0 && say('letter-removed', { name, label, values: series('and', removed.map(shown)) }),
    );
  }
  if (isEmpty(to)) return say('letter-cleared', { label });
  if (name === 'title') return say('letter-set', { name, label, value: marked(showValue(to)) });
  if (name !== 'status' || !itemClass) return say('letter-set', { name, label, value: shown(to) });
  const state = isClosed(itemClass.workflow, to) ? 'closed' : 'open';
  return say('letter-status', { state, status: showValue(to), label: shown(to) });
}

/** What each kind of rename makes of an item's values, and to which classes it applies. */
import { verbatim } from '../../language/words.js';
import type { Facts } from '../../store/lookups.js';
import { invalid, isRefusal, quoted, type Refusal, Refused } from '../refusals.js';
import { isEmpty, sameValue } from '../values.js';
import type { Rewrite } from './rewrite.js';
import { convert, readWord, type Slot, wordsOf } from './slot.js';

/**
 * Replaces the value `from`, or with an empty `to` clears it. `slots` are the property in each class that has it. If
 * some of them no longer take `from`, the others are left alone, because there it still means something.
 */
export async function valueRewrites(
  facts: Facts,
  slots: Slot[],
  from: string,
  to: string,
): Promise<Map<string, Rewrite>> {
  const judged = await Promise.all(
    slots.map(async (slot) => ({
      slot,
      isGone: isRefusal(await readWord(facts, slot, from)),
      target: to === '' ? '' : await readWord(facts, slot, to),
    })),
  );
  const gone = judged.filter(({ isGone }) => isGone);
  // Naming another user or item can add a reader, so it must pass the checks of an ordinary change. To clear a choice that is
  // still configured is likely a slip.
  const concerned =
    gone.length > 0
      ? gone
      : judged.filter(
          ({ slot }) => !['user', 'item'].includes(slot.type) && (to !== '' || slot.type !== 'choice'),
        );
  if (!concerned[0])
    throw invalid(
      verbatim(`${quoted(from)} is still valid`),
      verbatim('Change it with "postern issue set".'),
    );
  const possible = concerned.filter(({ target }) => !isRefusal(target));
  if (possible.length === 0) throw new Refused(concerned[0].target as Refusal);
  if (to.includes(',') && possible.some(({ slot }) => slot.multiple))
    throw invalid(verbatim(quoted(to)), verbatim('A member of a list cannot have a comma.'));
  return new Map(possible.map(({ slot }) => [slot.className, replacing(slot, from, to)]));
}

function replacing(slot: Slot, from: string, to: string): Rewrite {
  return async (facts, values) => {
    const words = wordsOf(slot, values[slot.name]);
    if (!words.includes(from)) return {};
    const replaced = words.map((word) => (word === from ? to : word)).filter(Boolean);
    return { [slot.name]: (await convert(facts, slot, replaced)).value };
  };
}

/** Gives the values of these slots the configured type, as far as they can have it. */
export function converting(slots: Slot[]): Rewrite {
  return async (facts, values) => {
    const converted = slots.map(async (slot) => {
      const { value, unfit } = await convert(facts, slot, wordsOf(slot, values[slot.name]));
      return unfit.length > 0 && !slot.multiple ? [] : [[slot.name, value] as const];
    });
    return Object.fromEntries((await Promise.all(converted)).flat());
  };
}

/** Moves the values of a property that is gone. An item that has another single value in the slot keeps both. */
export function moving(from: string, slot: Slot): Rewrite {
  return async (facts, values) => {
    if (isEmpty(values[from])) return {};
    const present = values[slot.name];
    const words = [...(slot.multiple ? wordsOf(slot, present) : []), ...wordsOf(slot, values[from])];
    const { value } = await convert(facts, slot, words);
    const isTaken = !slot.multiple && !isEmpty(present) && !sameValue(present, value);
    return isTaken ? {} : { [from]: null, [slot.name]: value };
  };
}

export function clearing(property: string): Rewrite {
  return () => Promise.resolve({ [property]: null });
}

/** Moves an item to another class, or to another of our addresses. It keeps its key, and so all that it holds. */
import { itemName, say, sentences, verbatim, type Words } from '../../language/words.js';
import { designate } from '../classes.js';
import { nameAsked } from '../items.js';
import { type ItemPart, maySee, wouldBeItem } from '../permissions.js';
import { findQueue, homeAddressOf, namedQueues } from '../queues.js';
import { readersOf } from '../readership.js';
import { excerpt, isRefusal, type Refusal } from '../refusals.js';
import type { Draft, Move, Proposal } from './change.js';
import { type Judge, tokenAddsNoReader } from './judge.js';
import { describeNewReaders, effectsOfMove } from './move-effects.js';
import { valuesOnArrival } from './move-values.js';
import type { Context } from './propose.js';

/** Gives the draft as it applies: in the new class, from the values that the item has there. */
export async function resolveMove(context: Context, judge: Judge): Promise<Draft | Refusal> {
  const { rules, facts, draft } = context;
  const { item, moveTo, origin } = draft;
  if (!moveTo) return draft;
  const bad = (advice: Words): Refusal => ({
    reason: 'bad-value',
    quote: say('a-move', { target: excerpt(moveTo.target) }),
    advice,
    field: 'to',
  });
  if (!item) return bad(say('move-needs-item'));
  if (judge.lacks('Access', item)) return { reason: 'no-such-item', quote: itemName(nameAsked(item)) };
  const barred = judge.lacks('Moderate', item);
  if (barred) return barred;
  if (draft.mergeInto) return bad(say('move-or-merge'));
  const to = findQueue(rules, moveTo.target.trim());
  if (!to) return bad(say('move-targets', { targets: [...namedQueues(rules).keys()].join(', ') }));
  const from = { address: await homeAddressOf(rules, facts, item), itemClass: draft.itemClass };
  const changesClass = to.itemClass !== from.itemClass;
  if (!changesClass && to.address === from.address)
    return bad(say('move-already-there', { item: designate(item) }));
  // Whoever could have reported the matter there may move it there. So a hole can be hidden by someone who may not
  // read the others.
  const blank = wouldBeItem(to.itemClass.name, origin.actor.username);
  const closed = changesClass && judge.lacks('Edit', blank, 'messages');
  if (closed) return { ...closed, field: 'to' };

  const arrival = await valuesOnArrival(context, item, from, to);
  if (isRefusal(arrival)) return arrival;
  const move: Move = { ...arrival, item, from, address: to.address, changesClass };
  return { ...draft, itemClass: to.itemClass, move };
}

/** Judges who could read the item once the whole change is made, with what its auditors have set. */
export async function checkNewReaders(
  { rules, facts }: Context,
  judge: Judge,
  { draft, values }: Proposal,
): Promise<Refusal | null> {
  const { move, moveTo, origin, itemClass } = draft;
  if (!move) return null;
  const { item } = move;
  const moved = { class: itemClass.name, values };
  const readers = readersOf(rules, item);
  const isShown = (part: ItemPart): boolean =>
    maySee(rules, origin.actor, moved, part) &&
    !maySee(rules, origin.actor, item, part) &&
    !readers.isPublic(part);
  if (readers.partsBeside(readersOf(rules, moved)).some(isShown))
    return {
      reason: 'not-permitted',
      advice: say('move-shows-more'),
    };
  const effects = await effectsOfMove(rules, facts, draft, values);
  if (!effects?.widens) return null;
  if (origin.actor.trust === 'token' && judge.lacks('Moderate', item, undefined, 'address'))
    return tokenAddsNoReader;
  if (moveTo?.isConfirmed) return null;
  // How to go on comes first, because an SMTP reply is cut off at 500 characters.
  const text = say('move-unconfirmed', { item: designate(item), how: howToConfirm(draft) });
  return {
    reason: 'unconfirmed-move',
    text: sentences(text, ...describeNewReaders(effects)),
    field: 'confirm',
  };
}

function howToConfirm({ origin: { via }, moveTo }: Draft): Words {
  if (via === 'cli') return verbatim('To go on, add --yes.');
  if (via === 'api') return verbatim('To go on, set "confirm" to true.');
  return say('move-confirm-by-line', { target: moveTo?.target ?? '' });
}

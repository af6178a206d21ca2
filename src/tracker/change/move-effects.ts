/** What a move does that its mover would not expect: who gains sight of the item, who loses it, and which values go. */
import {
  distinct,
  firstOf,
  propertyLabel,
  say,
  type Sentence,
  series,
  verbatim,
  type Words,
} from '../../language/words.js';
import { ANONYMOUS } from '../../security/grant.js';
import { defineLookup, type Facts } from '../../store/lookups.js';
import type { Values } from '../items.js';
import { HISTORY, maySee, NOTES } from '../permissions.js';
import { type Gainers, readersOf } from '../readership.js';
import type { Rules } from '../tracker.js';
import { usersByName } from '../users/users.js';
import type { Change, Draft } from './change.js';

const MOST_NAMED = 8;

export interface MoveEffects {
  widens: boolean;
  /** Who could read more of the item than before, such as "visitors" or "the role Staff". */
  newReaders: Words[];
  newReadersOfNotes: Words[];
  showsHistory: boolean;
  showsEncrypted: boolean;
  /** Its creator and followers who could read its messages, and no longer can. */
  cutOff: Words[];
  hidesFromMover: boolean;
  /** The properties that lose a value. */
  dropped: string[];
}

const hasEncryptedMail = defineLookup<boolean>(
  'select to_json(exists (select from journal where item = asked.key and confidential))',
);

/** Null unless the draft moves its item. It names no user and no property that the mover may not see on the item. */
export async function effectsOfMove(
  rules: Rules,
  facts: Facts,
  { move, itemClass, confidential, origin: { actor, via } }: Draft,
  values: Values,
): Promise<MoveEffects | null> {
  if (!move) return null;
  const { item } = move;
  const moved = { class: itemClass.name, values };
  const [before, after] = [readersOf(rules, item), readersOf(rules, moved)];
  const parts = before.partsBeside(after).filter((part) => part !== NOTES);
  const [ofItem, ofNotes, ofHistory, ofMessages] = await Promise.all([
    before.gainersIn(facts, after, parts),
    before.gainersIn(facts, after, [NOTES]),
    before.gainersIn(facts, after, [HISTORY]),
    before.gainersIn(facts, after, ['messages', 'files']),
  ]);
  const known = Object.entries(item.values).flatMap(([name, value]) =>
    maySee(rules, actor, item, name) ? [value].flat() : [],
  );
  // An SMTP reply goes to whoever handed the mail in, so it has no address, and without proof no name.
  const nameOf = (username: string): Words => {
    const isKnown = known.includes(username) || before.isStaff(actor);
    if (!isKnown || (via === 'mail' && actor.trust === 'address')) return say('someone-named');
    return verbatim(via === 'mail' ? username.replace(/@.*/, '@...') : username);
  };
  const asKnown = (usernames: string[]): Words[] => distinct(usernames.map(nameOf));
  const named = ({ groups, users }: Gainers): Words[] => [...groups, ...asKnown(users)];
  const others = before.named().filter((name) => name !== actor.username && name !== ANONYMOUS);
  const cutOff = (await usersByName(facts, others)).filter(
    (user) => before.includes(user, 'messages') && !after.includes(user, 'messages'),
  );
  const [newReaders, newReadersOfNotes] = [named(ofItem), named(ofNotes)];
  return {
    widens: newReaders.length + newReadersOfNotes.length > 0,
    newReaders,
    newReadersOfNotes,
    showsHistory: named(ofHistory).length > 0,
    showsEncrypted:
      named(ofMessages).length > 0 &&
      (confidential === true || (await hasEncryptedMail(facts, item.key)) === true),
    cutOff: asKnown(cutOff.map(({ username }) => username)),
    hidesFromMover: !maySee(rules, actor, moved),
    dropped: move.unfit.filter((name) => maySee(rules, actor, item, name)),
  };
}

export function describeNewReaders(effects: MoveEffects): Sentence[] {
  const { newReaders, newReadersOfNotes, showsHistory, showsEncrypted } = effects;
  const included = [
    showsHistory && say('move-includes-history'),
    showsEncrypted && say('move-includes-encrypted'),
  ];
  return [
    newReaders.length > 0 && say('move-new-readers', { readers: firstOf(newReaders, MOST_NAMED) }),
    included.some(Boolean) && say('move-includes', { parts: series('and', included) }),
    newReadersOfNotes.length > 0 &&
      say('move-new-note-readers', { readers: firstOf(newReadersOfNotes, MOST_NAMED) }),
  ].filter((sentence) => sentence !== false);
}

export function describeLosses({ cutOff, hidesFromMover, dropped }: MoveEffects): Sentence[] {
  return [
    cutOff.length > 0 && say('move-cuts-off', { people: firstOf(cutOff, MOST_NAMED) }),
    hidesFromMover && say('move-hides'),
    dropped.length > 0 && say('move-drops', { properties: firstOf(dropped.map(propertyLabel), MOST_NAMED) }),
  ].filter((sentence) => sentence !== false);
}

export async function remarksOnMove(
  rules: Rules,
  facts: Facts,
  { draft, values }: Change,
): Promise<Sentence[]> {
  const effects = await effectsOfMove(rules, facts, draft, values);
  return effects ? describeLosses(effects) : [];
}

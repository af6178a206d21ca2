/** Moving an item to another class or address. */

import type { Sentence } from '../language/words.js';
import { itemToModerate } from '../moderation/act.js';
import type { Facts } from '../store/lookups.js';
import {
  describeLosses,
  describeNewReaders,
  effectsOfMove,
  type MoveEffects,
} from '../tracker/change/move-effects.js';
import { getItem } from '../tracker/query/checked-reads.js';
import { toJudge } from '../tracker/query/sight.js';
import type { Caller } from '../tracker/tracker.js';
import { carryOut, decideAll, type Done, type Intent, locate } from './carry-out.js';
import type { Edit, Wish } from './edit.js';
import { answeredWish } from './standard-answers.js';

export interface MoveForecast extends Pick<MoveEffects, 'newReaders' | 'newReadersOfNotes'> {
  /** The item's designator before the move. */
  from: string;
  class: string;
  address: string;
  /** In whole sentences: who could then read more. Unless there are none, the move must be confirmed. */
  warnings: Sentence[];
  /** In whole sentences: who loses sight of the item, and which values go. */
  remarks: Sentence[];
}

const moving =
  (caller: Caller, id: string, wish: Wish) =>
  async (facts: Facts): Promise<Intent[]> => [{ ...(await locate(caller, facts, id)), ...wish }];

async function forecast(caller: Caller, id: string, wish: Wish, target: string): Promise<MoveForecast> {
  const { tracker } = caller;
  const { facts } = tracker.db;
  const { id: from } = await itemToModerate(caller, id);
  const intents = await moving(caller, from, { ...wish, moveTo: { target, isConfirmed: true } })(facts);
  const [decided] = await decideAll(caller, facts, intents);
  const { draft, values } = (decided as NonNullable<typeof decided>).change;
  const effects = (await effectsOfMove(tracker, facts, draft, values)) as MoveEffects;
  return {
    from,
    class: draft.itemClass.name,
    address: draft.move?.address ?? '',
    newReaders: effects.newReaders,
    newReadersOfNotes: effects.newReadersOfNotes,
    warnings: describeNewReaders(effects),
    remarks: describeLosses(effects),
  };
}

/** What a move would do. It changes nothing, and is refused as the confirmed move would be. */
export function forecastMove(caller: Caller, id: string, target: string): Promise<MoveForecast> {
  return forecast(caller, id, { assignments: [] }, target);
}

/** The same for a `/move` line in the message, together with all else that the edit sets. Null if there is none. */
export async function forecastMoveIn(caller: Caller, id: string, edit: Edit): Promise<MoveForecast | null> {
  const wish = await answeredWish(caller, caller.tracker.db.facts, toJudge(await getItem(caller, id)), edit);
  return wish.moveTo
    ? forecast(caller, id, { ...wish, asksAboutLargeFiles: false }, wish.moveTo.target)
    : null;
}

/** Unless it is confirmed, a move that would let more people read the item is refused. */
export async function moveItem(
  caller: Caller,
  id: string,
  target: string,
  isConfirmed: boolean,
): Promise<Done> {
  const wish = { assignments: [], moveTo: { target, isConfirmed } };
  const [done] = await carryOut(caller, moving(caller, (await itemToModerate(caller, id)).id, wish));
  return done as Done;
}

export type MoveRecord = Omit<MoveForecast, 'warnings'> & {
  /** The item's designator after the move. Null in a dry run. */
  id: string | null;
  dryRun: boolean;
};

export function moveRecord(move: MoveForecast, done: Done | null): MoveRecord {
  const { from, address, newReaders, newReadersOfNotes } = move;
  const { id = null, remarks = move.remarks } = done ?? {};
  return {
    id,
    from,
    class: move.class,
    address,
    newReaders,
    newReadersOfNotes,
    remarks,
    dryRun: done === null,
  };
}

/** Like a mail, each act on items passes `authorizeDraft` and is one commit. */

import { findUnregistered } from '../gateway/delegation.js';
import { itemName, say, type Sentence, sentences, verbatim } from '../language/words.js';
import type { Mailbox } from '../mail/message.js';
import { announcements, type Telling } from '../outgoing/outbox.js';
import { reachesNobody } from '../outgoing/reach.js';
import { untilSettled } from '../store/contention.js';
import { type Facts, remembering } from '../store/lookups.js';
import { noRemovalSince } from '../store/removals.js';
import type { Write } from '../store/writes.js';
import { react } from '../tracker/change/audit.js';
import { authorizeDraft } from '../tracker/change/authorize-draft.js';
import type { Change, Draft, Merge } from '../tracker/change/change.js';
import { changesNothing } from '../tracker/change/entries.js';
import { commitChanges } from '../tracker/change/save.js';
import { designate, type ItemClass, parseDesignator } from '../tracker/classes.js';
import { findItem, type Item, nameAsked } from '../tracker/items.js';
import { getClass, getItem } from '../tracker/query/checked-reads.js';
import { orThrow, refused, Refused } from '../tracker/refusals.js';
import { type Caller, personOf } from '../tracker/tracker.js';
import { userByName } from '../tracker/users/users.js';
import { channels, spendingOf } from './caller.js';
import type { Wish } from './edit.js';
import { itemRecord, type ItemRecord } from './records.js';
import { askAboutLargeFiles, NOTE_UNASKED, remarksOn } from './remarks.js';

export interface Done {
  /** The item's designator. */
  id: string;
  /** The item as the caller sees it now. Null if they may open items without reading them, or have just left it. */
  record: ItemRecord | null;
  reachesNobody: boolean;
  /** What did not turn out as the caller would think, in whole sentences. */
  remarks: Sentence[];
  merge: Merge['kind'] | null;
  /** The properties that were to be set, and that this item kept because it was only linked to the named one. */
  kept: string[];
  /** How many items were left alone although `linked` was asked for, because only their senders' mail links them. */
  passedOver: number;
}

export interface Intent
  extends Wish, Pick<Draft, 'item' | 'itemClass' | 'position' | 'keepsStatus' | 'unlinks'> {
  customer?: Mailbox | undefined;
  kept?: string[];
  passedOver?: number;
  telling?: Telling;
  /** Is committed with the change, even if that changes nothing. */
  alsoWrite?: (change: Change) => Write;
}

export async function locate(
  { tracker }: Caller,
  facts: Facts,
  id: string,
): Promise<{ item: Item; itemClass: ItemClass }> {
  const designator = parseDesignator(tracker.classes, id, tracker.config.tracker.default_class);
  const item = designator && (await findItem(facts, designator));
  if (!item)
    throw new Refused({
      reason: 'no-such-item',
      quote: designator ? itemName(designate(designator)) : verbatim(id),
    });
  return { item, itemClass: getClass(tracker, item.class) };
}

/** Optimistic locking: decides on fresh facts and commits, and retries if someone else's change came first. */
export async function carryOut(
  caller: Caller,
  intend: (facts: Facts) => Intent[] | Promise<Intent[]>,
  isLimited = channels[caller.via].isLimited,
): Promise<Done[]> {
  const { tracker } = caller;
  const limit = isLimited ? tracker.config.limits.sender_messages_per_hour : 0;
  async function attempt(): Promise<(Decided & { id: string })[]> {
    const facts = remembering(tracker.db.facts);
    const writes = [
      await noRemovalSince(facts),
      ...(await spendingOf(facts, { [`changes by ${personOf(caller)}`]: limit })),
    ];
    // The caller was looked up once. If they have been joined to another user or erased since, nothing may name them.
    if (channels[caller.via].isUser && !(await userByName(facts, caller.actor.username)))
      throw refused('not-permitted', say('account-changed-meanwhile'));
    const intents = await intend(facts);
    const decided = await decideAll(caller, facts, intents);
    if (caller.receipt) writes.push(caller.receipt(decided[0]?.change.itemKey ?? null));
    for (const { change } of decided) {
      const { telling, alsoWrite } = intents.find(({ item }) => item?.key === change.itemKey) ?? {};
      writes.push(...(await announcements(tracker, facts, change, {}, {}, telling)));
      if (alsoWrite) writes.push(alsoWrite(change));
    }
    const ids = await commitChanges(
      tracker.db,
      decided.map(({ change }) => change),
      writes,
    );
    return decided.map((each, index) => ({ ...each, id: ids[index] ?? '' }));
  }
  const done: Done[] = [];
  for (const { change, ...outcome } of await untilSettled(attempt, personOf(caller))) {
    if (!changesNothing(change)) await react(tracker, change, outcome.id);
    const item = await getItem(caller, outcome.id).catch(() => null);
    done.push({ ...outcome, record: item && itemRecord(tracker, item) });
  }
  return done;
}

type Decided = Omit<Done, 'id' | 'record'> & { change: Change };

/** An item that is named twice, or that a merge has changed already, is changed once. */
export async function decideAll(
  { tracker, actor, via }: Caller,
  facts: Facts,
  intents: Intent[],
): Promise<Decided[]> {
  const decided = new Map<string, Decided>();
  for (const {
    customer,
    kept = [],
    passedOver = 0,
    asksAboutLargeFiles,
    isNoteUnasked,
    ...wish
  } of intents) {
    if (wish.item && decided.has(wish.item.key)) continue;
    const draft: Draft = {
      ...wish,
      origin: { actor, via, at: new Date() },
      delegation: customer && { customer: customer.address },
      unregistered: await findUnregistered(tracker, facts, wish.assignments, customer),
    };
    const deciding = authorizeDraft({ rules: tracker, facts, draft }).then(orThrow<Change>);
    const change = await naming(intents.length > 1 && wish.item && nameAsked(wish.item), deciding);
    if (asksAboutLargeFiles) await askAboutLargeFiles(tracker, facts, change);
    const merge = change.draft.merge?.kind ?? null;
    decided.set(change.itemKey, {
      change,
      kept,
      passedOver,
      merge,
      reachesNobody: await reachesNobody(tracker, facts, change),
      remarks: [...(isNoteUnasked ? [NOTE_UNASKED] : []), ...(await remarksOn(tracker, facts, change))],
    });
  }
  return [...decided.values()];
}

/** Where several items are changed, a refusal says which one it is about. */
export function naming<T>(id: string | false | null, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (!id || !(error instanceof Refused)) throw error;
    const advice = sentences(error.refusal.advice, say('refused-for-one-item', { item: id }));
    throw new Refused({ ...error.refusal, advice });
  });
}

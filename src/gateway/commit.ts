import type { Trust } from '../security/trust.js';
import type { Blob } from '../store/blobs.js';
import type { Write } from '../store/writes.js';
import { react } from '../tracker/change/audit.js';
import type { Change, PropertyChange } from '../tracker/change/change.js';
import { changeBlobs, changesNothing, changeWrites, committedId } from '../tracker/change/save.js';
import { designate } from '../tracker/classes.js';
import type { Refusal } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { type Delivery, explanationOf, logWrite, rawKey } from './log/write.js';
import { endExposedTokens } from './proof/token.js';
import type { Destination } from './route/destinations.js';
import { type Outcome, reasonOf, type Verdict } from './verdict.js';

/** What became of a mail at one of our addresses. */
export interface Receipt {
  id: string;
  destination: Destination;
  from: string | null;
  outcome: Outcome;
  /** Such as `issue12`. Null for the creation of a dry run, which gives out no number. */
  item: string | null;
  user: string | null;
  trust: Trust | null;
  reason: string | null;
  refusal: Refusal | null;
  remarks: string[];
  changes: PropertyChange[];
  explanation: string[];
}

/** The mail, its log row and all that it does are one transaction. */
export async function commit(tracker: Tracker, delivery: Delivery, verdict: Verdict): Promise<Receipt> {
  const { id, arrival } = delivery;
  if (arrival.dryRun || verdict.outcome === 'deferred') return receiptOf(delivery, verdict);
  const writes = [
    ...verdict.writes,
    ...endExposedTokens(tracker, arrival, delivery.message),
    logWrite(delivery, verdict),
  ];
  const raw = arrival.oversize === undefined ? [{ key: rawKey(id), bytes: arrival.raw }] : [];
  if (!('change' in verdict)) {
    await tracker.db.commit(writes, raw);
    return receiptOf(delivery, verdict);
  }
  const item = await commitChange(tracker, verdict.change, writes, raw);
  if (!arrival.envelope.archive && !changesNothing(verdict.change))
    await react(tracker, verdict.change, item);
  return { ...receiptOf(delivery, verdict), item };
}

/** Gives the item's designator. */
export async function commitChange(
  { db }: Tracker,
  change: Change,
  writes: Write[],
  blobs: Blob[] = [],
): Promise<string> {
  return committedId(
    change,
    await db.commit([...changeWrites(change), ...writes], [...changeBlobs(change), ...blobs]),
  );
}

export function receiptOf({ id, destination, message }: Delivery, verdict: Verdict): Receipt {
  const change = 'change' in verdict ? verdict.change : null;
  const item = verdict.outcome === 'duplicate' ? verdict.item : change?.draft.item;
  return {
    id,
    destination,
    from: message?.from?.address ?? null,
    outcome: verdict.outcome,
    item: item ? designate(item) : null,
    user: verdict.user ?? null,
    trust: verdict.trust ?? null,
    reason: reasonOf(verdict),
    refusal: 'refusal' in verdict ? verdict.refusal : null,
    remarks: verdict.remarks ?? [],
    changes: change?.changes ?? [],
    explanation: explanationOf(verdict),
  };
}

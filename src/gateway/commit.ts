import { sharingFiles } from '../store/blobs.js';
import { react } from '../tracker/change/audit.js';
import { changesNothing } from '../tracker/change/entries.js';
import { blobOfFile, commitChanges } from '../tracker/change/save.js';
import { runOf } from './arrival.js';
import { isRemovedAgain, logWrite, rawKey } from './log/write.js';
import type { Delivery } from './mail.js';
import { endExposedTokens } from './proof/token.js';
import { type Receipt, receiptOf } from './receipt.js';
import type { Verdict } from './verdict.js';

/** The mail, its log row and all that it does are one transaction. */
export async function commit(delivery: Delivery, verdict: Verdict): Promise<Receipt> {
  const { id, tracker, arrival } = delivery;
  if (arrival.dryRun || verdict.outcome === 'deferred') return receiptOf(delivery, verdict);
  const writes = [
    ...verdict.writes,
    ...endExposedTokens(tracker, arrival, delivery.message),
    logWrite(delivery, verdict),
    ...(delivery.premise ? [await delivery.premise] : []),
  ];
  const raw = { key: rawKey(id), bytes: arrival.raw };
  if (!('change' in verdict)) {
    await tracker.db.commit(writes, arrival.oversize === undefined && !isRemovedAgain(verdict) ? [raw] : []);
    return receiptOf(delivery, verdict);
  }
  // A raw mail shares its attachments' blobs only if it is filed when first stored. Any other mail may be pruned, and
  // must leave nothing behind.
  const run = runOf(arrival);
  const isFirstRow = id === raw.key && !run.isLogged;
  const files = isFirstRow ? (delivery.message?.attachments ?? []).map(blobOfFile) : [];
  const [item = ''] = await commitChanges(
    tracker.db,
    [verdict.change],
    writes,
    await sharingFiles(raw, files),
  );
  if (run.tells && !changesNothing(verdict.change)) await react(tracker, verdict.change, item);
  return { ...receiptOf(delivery, verdict), item };
}

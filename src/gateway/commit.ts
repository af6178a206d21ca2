import { saveKey } from '../identity/keys.js';
import { describeProof, trustOf } from '../identity/proof.js';
import { sharingFiles } from '../store/blobs.js';
import { react } from '../tracker/change/audit.js';
import { changesNothing } from '../tracker/change/entries.js';
import { blobOfFile, commitChanges } from '../tracker/change/save.js';
import { isRefusal } from '../tracker/refusals.js';
import { senderAllowance } from './allowances.js';
import { toldToStranger } from './answers/stranger.js';
import { withTrustHints } from './answers/trust-hints.js';
import type { Delivery } from './delivery.js';
import type { Sender } from './identify.js';
import { isRemovedAgain, logWrite, rawKey } from './log/write.js';
import type { ProvedMail } from './mail.js';
import { endExposedTokens } from './proof/token.js';
import { type Receipt, receiptOf } from './receipt.js';
import { route } from './route.js';
import { findNamed } from './route/match.js';
import { isMarkedAsNote } from './route/notes.js';
import { traceLineage } from './route/threads.js';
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
  // Only mail that is filed when it is first stored shares its files. Any other may be pruned, and must leave nothing behind.
  const isFirstRow = id === raw.key && !arrival.retry;
  const files = isFirstRow ? (delivery.message?.attachments ?? []).map(blobOfFile) : [];
  const [item = ''] = await commitChanges(
    tracker.db,
    [verdict.change],
    writes,
    await sharingFiles(raw, files),
  );
  if (!arrival.envelope.archive && !changesNothing(verdict.change))
    await react(tracker, verdict.change, item);
  return { ...receiptOf(delivery, verdict), item };
}

/** Commits a verdict on a mail whose sender is known, with what is recorded of the sender whatever the verdict. */
export async function commitFor(
  delivery: Delivery,
  sender: Sender,
  mail: ProvedMail,
  verdict: Verdict,
): Promise<Receipt> {
  const { user, isNew, proof } = sender;
  const trust = trustOf(proof, 'mail');
  const counted = verdict.outcome === 'duplicate' ? [] : (await senderAllowance(mail, trust)).spend();
  const isTurnedAway = verdict.outcome === 'refused' || verdict.outcome === 'held';
  // A stolen key must stop counting even if the mail that revokes it is not accepted.
  const revoked = isTurnedAway ? proof.keys.revocations.map((key) => saveKey(user.username, key)) : [];
  // Not a spread: V8 is slow to add fields to one.
  return commit(
    delivery,
    Object.assign({}, verdict, {
      ...('refusal' in verdict && {
        refusal: withTrustHints(mail, proof, toldToStranger(mail, user, verdict.refusal)),
      }),
      user: isNew && !('change' in verdict) ? undefined : user.username,
      trust,
      isAutomatic: mail.marks.isAutomatic,
      ...(isTurnedAway && (await wouldHaveGone(mail, sender))),
      writes: [...verdict.writes, ...counted, ...revoked],
      explanation: [
        `Sender: ${mail.from.address}, ${isNew ? 'not yet a user' : `as ${user.username}`}`,
        ...describeProof(proof),
        ...(mail.spam.summary ? [mail.spam.summary] : []),
        ...verdict.explanation,
      ],
    }),
  );
}

/** A held or refused mail is shown only to those who could read it where it was meant to go. */
async function wouldHaveGone(mail: ProvedMail, sender: Sender): Promise<Pick<Verdict, 'isNote' | 'about'>> {
  const [lineage, named, routed] = await Promise.all([
    traceLineage(mail),
    findNamed(mail),
    route(mail, sender),
  ]);
  const items = [named, routed].map((found) => (found && !isRefusal(found) ? found.item : null));
  return {
    isNote: isMarkedAsNote(mail) || lineage.internal,
    about: [...new Set([...items, ...lineage.items].flatMap((item) => item?.key ?? []))],
  };
}

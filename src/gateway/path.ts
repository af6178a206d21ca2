import type { DomainFinding } from '../identity/domain/check.js';
import { saveKey } from '../identity/keys.js';
import { describeProof, trustOf } from '../identity/proof.js';
import { authorize } from '../tracker/change/authorize.js';
import { isRefusal } from '../tracker/refusals.js';
import { advised } from './answers/trust-hints.js';
import { authenticate } from './authenticate.js';
import { accept, answerHelp, asksForHelp } from './authorize.js';
import { barred, identify, type Sender } from './identify.js';
import { findDuplicate } from './log/duplicates.js';
import type { Mail } from './mail.js';
import { plan } from './plan.js';
import { prefetch } from './prefetch.js';
import { route } from './route.js';
import { findGuests } from './route/guests.js';
import { isMarkedAsNote } from './route/notes.js';
import { traceLineage } from './route/threads.js';
import { screen, senderAllowance } from './screen.js';
import { readOrders } from './syntax/own-commands.js';
import { refuse, type Verdict } from './verdict.js';

/** The way of one mail, from who sent it to what becomes of it. It reads, and writes nothing. */
async function follow(mail: Mail, sender: Sender, explanation: string[]): Promise<Verdict> {
  const screened = await screen(mail, sender.proof);
  if (screened) return screened;
  const bar = await barred(mail, sender);
  if (bar) return refuse(bar);
  if (asksForHelp(mail)) return answerHelp(mail, sender);

  const target = await route(mail, sender);
  // A bad command is refused first, or it would tell a hidden item from a missing one.
  const orders = await readOrders(mail, sender, target);
  if (isRefusal(orders)) return refuse(orders);
  if (isRefusal(target)) return refuse(target);
  explanation.push(`Target: ${target.description}`);
  const duplicate = await findDuplicate(mail, target.item);
  if (duplicate) return duplicate;

  const guests = await findGuests(mail, sender, target);
  const draft = plan(mail, sender, guests, target, orders);
  const change = await authorize({ rules: mail.tracker, read: mail.read, draft }, explanation);
  return isRefusal(change) ? refuse(change) : accept(mail, { sender, guests, target, orders }, change);
}

async function decideOn(sent: Mail, domain: DomainFinding): Promise<Verdict> {
  const { mail, proof: claimed } = await authenticate(sent, domain);
  const sender = await identify(mail, claimed);
  const { user, isNew, proof } = sender;
  const trust = trustOf(proof, 'mail');
  const explanation = [
    `Sender: ${mail.from.address}, ${isNew ? 'not yet a user' : `as ${user.username}`}`,
    ...describeProof(proof),
  ];
  const verdict = await follow(mail, sender, explanation);
  const counted = verdict.outcome === 'duplicate' ? [] : (await senderAllowance(mail, trust)).spend();
  const isTurnedAway = verdict.outcome === 'refused' || verdict.outcome === 'held';
  const revoked = isTurnedAway ? proof.keys.revocations.map((key) => saveKey(user.username, key)) : [];
  return {
    ...verdict,
    ...('refusal' in verdict && { refusal: advised(mail, proof, verdict.refusal) }),
    user: isNew && !('change' in verdict) ? undefined : user.username,
    trust,
    isNote: isTurnedAway && (isMarkedAsNote(mail) || (await traceLineage(mail)).internal),
    writes: [...verdict.writes, ...counted, ...revoked],
    explanation: [...explanation, ...verdict.explanation],
  };
}

/** A DNS failure delays a mail only if domain trust would have changed what becomes of it. */
export async function decide(mail: Mail, domain: DomainFinding): Promise<Verdict> {
  await prefetch(mail, domain);
  const verdict = await decideOn(mail, domain);
  if (!domain.unsure) return verdict;
  const ifProved = await decideOn(mail, {
    ...domain,
    proved: { reading: mail, by: 'server', ids: [] },
    policy: null,
  });
  return effectOf(ifProved) === effectOf(verdict)
    ? verdict
    : refuse({ reason: 'dns-failure' }, verdict.explanation);
}

function effectOf(verdict: Verdict): string {
  const change = 'change' in verdict && [
    verdict.user,
    verdict.change.draft.item?.key,
    verdict.change.values,
    Boolean(verdict.change.draft.message),
  ];
  return JSON.stringify([verdict.outcome, change]);
}

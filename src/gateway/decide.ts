import type { DomainEvidence } from '../identity/domain/evidence.js';
import { describeProof, trustOf } from '../identity/proof.js';
import { authorize } from '../tracker/authorize.js';
import { isRefusal } from '../tracker/refusals.js';
import { accept, answerHelp, asksForHelp } from './accept.js';
import { advised } from './advice.js';
import { authenticate, withSignedAuthor } from './authenticate.js';
import { findDuplicate } from './duplicates.js';
import { barred, findGuests, identify, type Sender } from './identify.js';
import type { Mail } from './mail.js';
import { readOrders } from './orders.js';
import { plan } from './plan.js';
import { prefetch } from './prefetch.js';
import { route } from './route.js';
import { screen, senderAllowance } from './screen.js';
import { refuse, type Verdict } from './verdict.js';

/** The way of one mail, from who sent it to what becomes of it. It reads, and writes nothing. */
async function follow(mail: Mail, sender: Sender, explanation: string[]): Promise<Verdict> {
  const screened = await screen(mail, sender.proof);
  if (screened) return screened;
  const bar = await barred(mail, sender);
  if (bar) return refuse(bar);
  if (asksForHelp(mail)) return answerHelp(mail, sender);

  // Before the item is looked for, or a bad command would tell a hidden item from a missing one.
  const orders = await readOrders(mail, sender.proof, explanation);
  if (isRefusal(orders)) return refuse(orders);
  const target = await route(mail, sender);
  if (isRefusal(target)) return refuse(target);
  explanation.push(`Target: ${target.description}`);
  const duplicate = await findDuplicate(mail, target.item);
  if (duplicate) return duplicate;

  const guests = await findGuests(mail, sender);
  const draft = plan(mail, sender, guests, target, orders);
  const change = await authorize({ rules: mail.tracker, read: mail.read, draft }, explanation);
  return isRefusal(change) ? refuse(change) : accept(mail, sender, guests, change);
}

async function decideOn(mail: Mail, domain: DomainEvidence): Promise<Verdict> {
  const sender = await identify(mail, await authenticate(mail, domain));
  const { user, isNew, proof } = sender;
  const trust = trustOf(proof, 'mail');
  const explanation = [
    `Sender: ${mail.from.address}, ${isNew ? 'not yet a user' : `as ${user.username}`}`,
    ...describeProof(proof),
  ];
  const verdict = await follow(mail, sender, explanation);
  const counted = verdict.outcome === 'duplicate' ? [] : (await senderAllowance(mail, trust)).spend();
  return {
    ...verdict,
    ...('refusal' in verdict && { refusal: advised(mail, proof, verdict.refusal) }),
    user: isNew && !('change' in verdict) ? undefined : user.username,
    trust,
    writes: [...verdict.writes, ...counted],
    explanation: [...explanation, ...verdict.explanation],
  };
}

/** A DNS failure delays a mail only if domain trust would have changed what becomes of it. */
export async function decide(arrived: Mail, domain: DomainEvidence): Promise<Verdict> {
  await prefetch(arrived, domain);
  const mail = await withSignedAuthor(arrived);
  const verdict = await decideOn(mail, domain);
  if (!domain.unsure) return verdict;
  const ifAligned = await decideOn(mail, { ...domain, aligned: true, policy: null });
  return effectOf(ifAligned) === effectOf(verdict)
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

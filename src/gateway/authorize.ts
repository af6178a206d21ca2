import { keyWrites } from '../identity/key-evidence.js';
import { trustOf } from '../identity/proof.js';
import { resumption } from '../outgoing/bounces.js';
import { announcements, automaticAnswers } from '../outgoing/outbox.js';
import { reaches } from '../security/trust.js';
import type { Write } from '../store/writes.js';
import { authorizeDraft } from '../tracker/change/authorize-draft.js';
import type { Change } from '../tracker/change/change.js';
import { designate } from '../tracker/classes.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { addressProofs, registration, type User } from '../tracker/users/users.js';
import { membersOf } from '../tracker/values.js';
import { registrationAllowance } from './allowances.js';
import { causeOf } from './answerable.js';
import { answersTo } from './answers/acknowledgement.js';
import { remarksOn } from './answers/remarks.js';
import { otherRecipients, type Sender } from './identify.js';
import { duplicateMarker } from './log/duplicates.js';
import type { ProvedMail } from './mail.js';
import type { Plan } from './plan.js';
import { describeTarget, type Target } from './route.js';
import { recipientsOf } from './route/participants.js';
import { threadWrites } from './route/threads.js';
import { senderCleared } from './spam/senders.js';
import { refuse, type Verdict } from './verdict.js';

/** Checks the plan against the sender's permissions and the auditors. */
export async function authorize(mail: ProvedMail, sender: Sender, plan: Plan): Promise<Verdict> {
  const explanation = [describeTarget(plan.target)];
  const change = await authorizeDraft(
    { rules: mail.tracker, read: mail.read, draft: plan.draft },
    explanation,
  );
  if (isRefusal(change))
    return refuse(withCauseOfNote(asNamed(change, mail, plan.target), plan.target), explanation);
  const verdict = await accept(mail, sender, plan, change);
  return { ...verdict, explanation: [...explanation, ...verdict.explanation] };
}

/** Gathers all else that an approved change brings with it: new users, keys, thread ids and outgoing mail. */
async function accept(mail: ProvedMail, sender: Sender, plan: Plan, change: Change): Promise<Verdict> {
  const { tracker, arrival, from } = mail;
  const { guests, target } = plan;
  const proved = provedAddresses(mail, sender, target);
  const joined = guests.filter(({ user }) => membersOf(change.values.nosy).includes(user.username));
  const newcomers = [sender, ...joined]
    .filter(
      ({ user, isNew }) => isNew && !change.newcomers.some(({ username }) => username === user.username),
    )
    .map(({ user }) => ({ ...user, unproved: user.unproved.filter((address) => !proved.includes(address)) }));
  const remarks = await remarksOn(mail, sender, plan, change);
  // A reply to a mail that names the forwarder's would be a note, as their words are.
  const cause = { ...causeOf(mail), ...(change.noteId && { messageId: null }) };
  const carriage = {
    address: mail.destination.address,
    queues: plan.queues.addresses,
    copied: change.draft.delegation
      ? []
      : copiedTo(mail, await recipientsOf(mail, sender), newcomers.concat(change.newcomers)),
  };
  const writes: Write[] = [
    ...newcomers.map(registration),
    ...(newcomers.length > 0 ? (await registrationAllowance(mail)).spend(newcomers.length) : []),
    ...(sender.isNew ? [] : addressProofs(sender.user, proved)),
    ...keyWrites(sender.proof.keys, sender.user.username),
    ...resumption(sender.user, [from.address]),
    ...(arrival.retry?.release ? [senderCleared({ address: from.address })] : []),
    ...(await threadWrites(mail, sender.proof.domain.proved?.ids ?? [], change, target.errand?.forward)),
    ...(arrival.envelope.archive ? [] : await announcements(tracker, mail.read, change, cause, carriage)),
    ...(await automaticAnswers(tracker, mail.read, answersTo(mail, sender, change, cause, remarks))),
  ];
  return {
    outcome: change.draft.item ? 'updated' : 'created',
    change,
    writes,
    marker: await duplicateMarker(mail),
    remarks: remarks.map(({ text }) => text),
    explanation: [
      ...[...newcomers, ...change.newcomers].map(
        ({ username, roles }) => `Registers: ${username}, with the roles ${roles.join(', ') || '(none)'}`,
      ),
      ...remarks.map(({ text }) => `Remark: ${text}`),
    ],
  };
}

/** The users who have the mail from its sender, those whom it registers included. */
function copiedTo(mail: ProvedMail, known: (User | null)[], registered: User[]): User[] {
  const addresses = otherRecipients(mail).map(({ address }) => address);
  return [
    ...known.filter((user) => user !== null),
    ...registered.filter(({ username }) => addresses.includes(username)),
  ];
}

/** The addresses that this mail shows to be really in use by the sender, which lifts their limit on notifications. */
function provedAddresses({ from, message }: ProvedMail, { proof }: Sender, { parent }: Target): string[] {
  return [
    ...(reaches(trustOf(proof, 'mail'), 'domain') ? [from.address] : []),
    ...(parent.kind === 'ours' && !message.automatic ? [parent.address] : []),
  ];
}

/** Someone who may not see an item must not learn what it was merged into. */
function asNamed(refusal: Refusal, { subject, destination }: ProvedMail, { item }: Target): Refusal {
  const named = subject.designator ?? destination.designator;
  const isAboutTarget = refusal.reason === 'no-such-item' && item && refusal.quote === designate(item);
  return named && isAboutTarget ? { ...refusal, quote: designate(named) } : refusal;
}

/** A sender who never asked for a note must learn why the mail was judged as one. */
function withCauseOfNote(refusal: Refusal, { doubt }: Target): Refusal {
  if (!doubt || refusal.reason === 'no-such-item') return refusal;
  const cause = `It counts as an internal note, as ${doubt}; a reply to a notification would not.`;
  return { ...refusal, advice: [refusal.advice, cause].filter(Boolean).join(' ') };
}

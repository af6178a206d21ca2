import { keyWrites } from '../identity/key-evidence.js';
import { trustOf } from '../identity/proof.js';
import { english } from '../language/voice.js';
import { resumption } from '../outgoing/bounces.js';
import { successorNotices } from '../outgoing/key-notices.js';
import { announcements, automaticAnswers } from '../outgoing/outbox.js';
import { reaches } from '../security/trust.js';
import type { Write } from '../store/writes.js';
import type { Change } from '../tracker/change/change.js';
import { addressProofs, registration, type User } from '../tracker/users/users.js';
import { membersOf } from '../tracker/values.js';
import { alertWrites } from './alerts.js';
import { causeOf } from './answerable.js';
import { answersTo } from './answers/acknowledgement.js';
import { type Remark, remarksOn } from './answers/remarks.js';
import type { Authorized } from './authorize.js';
import { otherRecipients, type Sender } from './identify.js';
import { duplicateMarker } from './log/duplicates.js';
import type { ProvedMail } from './mail.js';
import type { Plan } from './plan.js';
import type { Target } from './route.js';
import { recipientsOf } from './route/participants.js';
import { registrationAllowance } from './screen.js';
import { senderCleared } from './spam/senders.js';
import { threadWrites } from './threads.js';
import type { Verdict } from './verdict.js';

export async function accept(
  mail: ProvedMail,
  sender: Sender,
  plan: Plan,
  { change, explanation }: Authorized,
): Promise<Verdict> {
  const proved = provedAddresses(mail, sender, plan.target);
  const newcomers = newcomersOf(sender, plan, change, proved);
  const registered = [...newcomers, ...change.newcomers];
  const remarks = await remarksOn(mail, sender, plan, change);
  return {
    outcome: change.draft.item ? 'updated' : 'created',
    change,
    writes: [
      ...(await peopleWrites(mail, sender, newcomers, proved)),
      ...(await threadWrites(
        mail,
        sender.proof.domain.proved?.ids ?? [],
        change,
        plan.target.forLine?.forward,
      )),
      ...(change.draft.item ? [] : await alertWrites(mail, sender, change.itemKey)),
      ...(await outgoingWrites(mail, sender, plan, change, { registered, remarks })),
    ],
    marker: await duplicateMarker(mail),
    isAutomatic: isMachinesReply(plan),
    remarks: remarks.map(({ text }) => english(text)),
    explanation: [
      ...explanation,
      ...(plan.isEcho ? ['It repeats what its sender wrote before, as a responder does'] : []),
      ...registered.map(
        ({ username, roles }) => `Registers: ${username}, with the roles ${roles.join(', ') || '(none)'}`,
      ),
      ...remarks.map(({ text }) => `Remark: ${english(text)}`),
    ],
  };
}

/** One who opens several items alike may be a person, and must still hear all that becomes of them. */
const isMachinesReply = ({ isEcho, target }: Plan): boolean => isEcho && target.item !== null;

/** The sender and the guests on `nosy` who are no users yet, unless the change itself registers them. */
function newcomersOf(sender: Sender, { guests }: Plan, change: Change, proved: string[]): User[] {
  const joined = guests.filter(({ user }) => membersOf(change.values.nosy).includes(user.username));
  return [sender, ...joined]
    .filter(
      ({ user, isNew }) => isNew && !change.newcomers.some(({ username }) => username === user.username),
    )
    .map(({ user }) => ({ ...user, unproved: user.unproved.filter((address) => !proved.includes(address)) }));
}

async function peopleWrites(
  mail: ProvedMail,
  { user, isNew, proof }: Sender,
  newcomers: User[],
  proved: string[],
): Promise<Write[]> {
  const { address } = mail.from;
  return [
    ...newcomers.map(registration),
    ...(newcomers.length > 0 ? (await registrationAllowance(mail)).spend(newcomers.length) : []),
    ...(isNew ? [] : addressProofs(user, proved)),
    ...keyWrites(proof.keys, user.username),
    ...resumption(user, [address]),
    ...(mail.run.overridesScreens ? [senderCleared({ address })] : []),
  ];
}

async function outgoingWrites(
  mail: ProvedMail,
  sender: Sender,
  plan: Plan,
  change: Change,
  { registered, remarks }: { registered: User[]; remarks: Remark[] },
): Promise<Write[]> {
  const { rules, facts, run, destination } = mail;
  if (!run.tells) return [];
  // A forwarder's own words are a note. If our mail to the customer named that mail as its parent, the customer's
  // reply would count as a note too.
  const cause = {
    ...causeOf(mail),
    ...(change.noteId && { messageId: null }),
    ...(isMachinesReply(plan) && { automatic: true as const }),
  };
  const copied = change.draft.delegation ? [] : copiedTo(mail, await recipientsOf(mail, sender), registered);
  const carriage = {
    address: destination.address,
    further: plan.further.addresses,
    copied,
    lists: listsOn(mail),
  };
  const answers = answersTo(mail, sender, change, cause, remarks).filter(
    ({ kind }) => !(plan.isEcho && kind === 'acknowledgement'),
  );
  return [
    ...(await announcements(rules, facts, change, cause, carriage)),
    ...(await automaticAnswers(rules, facts, answers)),
    ...(await successorNotices(rules, facts, sender.user.username, sender.proof.keys.successors)),
  ];
}

/** The mailing lists that may have this mail already: the one that it came through, and any in To and Cc. */
function listsOn({ message: { list, to, cc } }: ProvedMail): string[] {
  return [...(list?.names ?? []), ...[...to, ...cc].map(({ address }) => address)];
}

/** The users in To and Cc, newly registered ones included. They have the mail from its sender already. */
function copiedTo(mail: ProvedMail, known: (User | null)[], registered: User[]): User[] {
  const addresses = otherRecipients(mail).map(({ address }) => address);
  return [
    ...known.filter((user) => user !== null),
    ...registered.filter(({ username }) => addresses.includes(username)),
  ];
}

/** The addresses that this mail shows to be really in use by the sender, which lifts their limit on notifications. */
function provedAddresses({ from, marks }: ProvedMail, { proof }: Sender, { parent }: Target): string[] {
  return [
    ...(reaches(trustOf(proof, 'mail'), 'domain') ? [from.address] : []),
    ...(parent.kind === 'ours' && !marks.isAutomatic ? [parent.address] : []),
  ];
}

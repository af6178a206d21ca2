import { trustOf } from '../identity/proof.js';
import { ANONYMOUS } from '../security/grant.js';
import { reaches } from '../security/trust.js';
import type { Assignment, Draft, Origin } from '../tracker/change/change.js';
import { maySee } from '../tracker/permissions.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { cleanName } from '../tracker/users/users.js';
import { LONGEST_TEXT } from '../tracker/values.js';
import { readsAnswers } from './answerable.js';
import { findStrangers } from './delegation.js';
import { actorOf, type Person, type Sender, trustOfRecipients } from './identify.js';
import { findDuplicate } from './log/duplicates.js';
import { type ProvedMail, timeOf } from './mail.js';
import { type Contribution, contributionOf } from './plan/contribution.js';
import { newTitle } from './plan/new-title.js';
import { describeTarget, type Target } from './route.js';
import { findGuests } from './route/guests.js';
import { findQueues, type Queues } from './route/queues.js';
import { screenAbsence } from './screen/absence.js';
import { findOwnCommands, type OwnCommands } from './syntax/own-commands.js';
import { refuse, type Verdict } from './verdict.js';

/** What a mail asks for. No permission has been checked yet. */
export interface Plan {
  draft: Draft;
  target: Target;
  commands: OwnCommands;
  /** Those in To and Cc who are to join `nosy`. */
  guests: Person[];
  queues: Queues;
  withholds?: boolean | undefined;
}

type Wish = Omit<Draft, 'origin' | 'item' | 'itemClass'>;

export async function plan(
  mail: ProvedMail,
  sender: Sender,
  target: Target | Refusal,
): Promise<Plan | Verdict> {
  const absence = screenAbsence(mail, sender, isRefusal(target) ? null : target.item);
  if (absence) return absence;
  // A bad command is refused before a missing item is, or the refusal would tell a hidden item from a missing one.
  const commands = await findOwnCommands(mail, sender, target);
  if (isRefusal(commands)) return refuse(commands);
  const { gesture } = mail.message;
  if (gesture && (isRefusal(target) || !target.item || !maySee(mail.tracker, actorOf(sender), target.item)))
    return {
      outcome: 'ignored',
      reason: gesture.kind,
      explanation: ['It is about no item that the sender may see'],
      writes: [],
    };
  if (isRefusal(target)) return refuse(target);

  const queues = await findQueues(mail, sender, target);
  const duplicate = await findDuplicate(mail, target.item);
  if (duplicate && queues.joining.length === 0)
    return { ...duplicate, explanation: [describeTarget(target), ...duplicate.explanation] };
  const bare = {
    origin: originOf(mail, sender),
    itemClass: target.itemClass,
    item: target.item,
    joining: queues.joining,
  };
  // The copy for an address in Bcc can come apart from the others. It then only brings that address's people in.
  if (duplicate) return { draft: { ...bare, assignments: [] }, target, commands, guests: [], queues };

  const contribution = await contributionOf(mail, sender, target, commands);
  const guests = await findGuests(mail, sender, target);
  const strangers = await findStrangers(
    mail.tracker,
    mail.read,
    provedCommands(sender, commands),
    contribution.customer,
  );
  const wish = retitled(
    wishOf(mail, sender, target, commands, contribution),
    await newTitle(mail, sender, target),
  );
  const draft = Object.assign(bare, wish, { strangers, invited: invitedOf(sender, guests) });
  return { draft, target, commands, guests, queues, withholds: contribution.withholds };
}

/** A command for the title comes later, and wins. */
function retitled(wish: Wish, title: Assignment | null): Wish {
  if (!title) return wish;
  const message = wish.message && { ...wish.message, subject: null };
  return { ...wish, message, assignments: [title, ...wish.assignments] };
}

function originOf(mail: ProvedMail, sender: Sender): Origin {
  const { signature } = sender.proof.keys;
  const isShared = mail.marks.isAutomatic || sender.isMailbox;
  return {
    actor: actorOf(sender),
    via: 'mail',
    at: timeOf(mail),
    mail: mail.logged.id,
    fingerprint: signature?.whole ? signature.fingerprint : null,
    claimedAddress: claimedAddressOf(mail, sender),
    // A desk sends the mail of all its people from one address.
    name: isShared && mail.from.name ? cleanName(mail.from.name) : null,
    ...(sender.isMailbox && { provedTrust: trustOf(sender.proof, 'mail') }),
  };
}

/** Where staff could reach the person, if the mail does not act as them. */
function claimedAddressOf(mail: ProvedMail, { user, isMailbox }: Sender): string | null {
  const { tracker, marks, from, claimedAddress } = mail;
  if (isMailbox) return user.addresses.includes(from.address) ? null : from.address;
  const replyTo = readsAnswers(tracker, mail) ? undefined : marks.replyTo?.address;
  const other = claimedAddress ?? (replyTo === from.address ? undefined : replyTo);
  return other ?? (user.username === ANONYMOUS ? from.address : null);
}

/** Delegate is judged at the mail's trust, so a command with less, in an unsigned subject, registers nobody. */
function provedCommands({ proof }: Sender, { assignments }: OwnCommands): Assignment[] {
  return assignments.filter(({ trust = 'address' }) => reaches(trust, trustOf(proof, 'mail')));
}

function invitedOf(sender: Sender, guests: Person[]): NonNullable<Draft['invited']> {
  return { usernames: guests.map(({ user }) => user.username), trust: trustOfRecipients(sender) };
}

/** Gives each part of the change the trust that covers the part of the mail it comes from. */
function wishOf(
  mail: ProvedMail,
  { proof }: Sender,
  target: Target,
  { assignments: commands, mergeInto }: OwnCommands,
  { title, message, files, delegation }: Contribution,
): Wish {
  const operator = operatorValues(mail, target);
  const titled = {
    property: 'title',
    text: title.slice(0, LONGEST_TEXT).toWellFormed(),
    trust: trustOf(proof, 'subject'),
  };
  const byPlace = target.item
    ? operator.piped.map((each) => ({ ...each, trust: trustOf(proof, 'unsigned'), isStanding: true }))
    : titled.text
      ? [titled]
      : [];
  const isGesture = mail.message.gesture !== null;
  return {
    defaults: [...operator.mapped, ...operator.piped],
    assignments: isGesture ? [] : [...byPlace, ...commands],
    message,
    files,
    delegation,
    mergeInto,
    linkedTo: target.linkedTo,
    internal: target.internal,
    confidential: mail.decrypted !== null,
    isGesture,
    subscribe: message !== null && !isGesture && readsAnswers(mail.tracker, mail),
  };
}

/** The values that come with the address, and those of `deliver -S`. */
function operatorValues(
  { tracker, destination, arrival }: ProvedMail,
  { itemClass }: Target,
): Record<'mapped' | 'piped', Assignment[]> {
  const mapping = tracker.config.addresses.get(destination.address)?.properties ?? [];
  const applies = ({ property }: Assignment): boolean => itemClass.properties.has(property);
  return {
    mapped: [...mapping].map(([property, text]) => ({ property, text })).filter(applies),
    piped: (arrival.envelope.assignments ?? []).filter(
      (each) => (each.className ?? itemClass.name) === itemClass.name && applies(each),
    ),
  };
}

import { faultOfMessage } from '../identity/key-evidence.js';
import { trustOf } from '../identity/proof.js';
import { isSameTitle } from '../mail/gateway-tags.js';
import { ANONYMOUS } from '../security/grant.js';
import { reaches } from '../security/trust.js';
import type { Assignment, Draft, Origin } from '../tracker/change/change.js';
import { readersOf } from '../tracker/readership.js';
import { cleanName } from '../tracker/users/users.js';
import { LONGEST_VALUE, showValue } from '../tracker/values.js';
import { closesItem } from './alerts.js';
import { readsAnswers } from './answerable.js';
import { type Customer, findUnregistered } from './delegation.js';
import { actorOf, type Person, type Sender, trustOfRecipients } from './identify.js';
import { languageOf } from './language.js';
import { type ProvedMail, timeOf } from './mail.js';
import { type Contribution, contributionOf } from './plan/contribution.js';
import { findGuests } from './plan/guests.js';
import type { Target } from './route.js';
import type { Admitted } from './screen/target.js';
import type { OwnCommands } from './syntax/own-commands.js';
import { ownSubject } from './titles.js';

/** What a mail asks for. No permission has been checked yet. */
export interface Plan extends Admitted {
  draft: Draft;
  guests: Person[];
  withholds?: boolean | undefined;
}

type Wish = Omit<Draft, 'origin' | 'item' | 'itemClass'>;

export async function plan(mail: ProvedMail, sender: Sender, admitted: Admitted): Promise<Plan> {
  const { target, commands, further, isRepeat } = admitted;
  const bare = {
    origin: originOf(mail, sender),
    itemClass: target.itemClass,
    item: target.item,
    joining: further.joining,
  };
  if (isRepeat) return { ...admitted, draft: { ...bare, assignments: [] }, guests: [] };

  const contribution = await contributionOf(mail, sender, target, commands);
  const guests = await findGuests(mail, sender, target);
  const unregistered = await findUnregistered(
    mail.rules,
    mail.facts,
    provedCommands(sender, commands),
    await customerOf(mail, contribution),
  );
  const wish = retitled(
    wishOf(mail, sender, target, commands, contribution),
    await newTitle(mail, sender, target),
  );
  const closes = await closesItem(mail, sender, target.item);
  const draft = { ...bare, ...wish, closes, unregistered, invited: invitedOf(sender, guests) };
  return { ...admitted, draft, guests, withholds: contribution.withholds };
}

/** A forwarded mail is its customer's first, and shows their language. */
async function customerOf(
  { rules }: ProvedMail,
  { customer, delegation, title, message }: Contribution,
): Promise<Customer | undefined> {
  if (!customer || !delegation?.forwarded) return customer;
  return {
    ...customer,
    language: await languageOf(rules.languages, { subject: title, authored: message?.text ?? '' }),
  };
}

/** The subject's title goes first, so that a command which sets the title overrides it. */
function retitled(wish: Wish, title: Assignment | null): Wish {
  if (!title) return wish;
  const message = wish.message && { ...wish.message, subject: null };
  return { ...wish, message, assignments: [title, ...wish.assignments] };
}

export function originOf(mail: ProvedMail, sender: Sender): Origin {
  const { signature } = sender.proof.keys;
  const isShared = mail.marks.isAutomatic || sender.isSentCopy;
  return {
    actor: actorOf(sender),
    via: 'mail',
    at: mail.envelope.arrived ? new Date(mail.envelope.arrived) : timeOf(mail),
    mail: mail.logged.id,
    fingerprint: signature?.whole ? signature.fingerprint : null,
    signatureFault: faultOfMessage(sender.proof.keys),
    claimedAddress: claimedAddressOf(mail, sender),
    // A help desk or a shared mailbox sends everyone's mail from one address, so the display name is recorded.
    name: isShared && mail.from.name ? cleanName(mail.from.name) : null,
    ...(sender.isSentCopy && { provedTrust: trustOf(sender.proof, 'mail') }),
  };
}

/** Where staff could reach the person, if the mail does not act as them. */
function claimedAddressOf(mail: ProvedMail, { user, isSentCopy }: Sender): string | null {
  const { rules, marks, from, claimedAddress } = mail;
  if (isSentCopy) return user.addresses.includes(from.address) ? null : from.address;
  const replyTo = readsAnswers(rules, mail) ? undefined : marks.replyTo?.address;
  const other = claimedAddress ?? (replyTo === from.address ? undefined : replyTo);
  return other ?? (user.username === ANONYMOUS ? from.address : null);
}

/** Delegate is judged at the mail's trust. So a less trusted command, as in an unsigned subject, registers nobody. */
function provedCommands({ proof }: Sender, { assignments }: OwnCommands): Assignment[] {
  return assignments.filter(({ trust = 'address' }) => reaches(trust, trustOf(proof, 'mail')));
}

export function invitedOf(sender: Sender, guests: Person[]): NonNullable<Draft['invited']> {
  return { usernames: guests.map(({ user }) => user.username), trust: trustOfRecipients(sender) };
}

/** Gives each part of the change the trust that covers the part of the mail it comes from. */
function wishOf(
  mail: ProvedMail,
  { proof }: Sender,
  target: Target,
  { assignments: commands, mergeInto, moveTo }: OwnCommands,
  { title, message, files, delegation }: Contribution,
): Wish {
  const operator = operatorValues(mail, target);
  const titled = {
    property: 'title',
    text: title.slice(0, LONGEST_VALUE).toWellFormed(),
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
    moveTo,
    linkedTo: target.linkedTo,
    internal: target.internal,
    confidential: mail.decrypted !== null,
    isGesture,
    subscribe: message !== null && !isGesture && readsAnswers(mail.rules, mail),
  };
}

/** The values that come with the address, and those of `deliver -S`. */
function operatorValues(
  { rules, destination, envelope }: ProvedMail,
  { itemClass }: Target,
): Record<'mapped' | 'piped', Assignment[]> {
  const mapping = rules.config.addresses.get(destination.address)?.properties ?? [];
  const applies = ({ property }: Assignment): boolean => itemClass.properties.has(property);
  return {
    mapped: [...mapping].map(([property, text]) => ({ property, text })).filter(applies),
    piped: (envelope.assignments ?? []).filter(
      (each) => (each.className ?? itemClass.name) === itemClass.name && applies(each),
    ),
  };
}

/** Lists and other desks add these to a subject, and nobody means a new title by them. */
const TAGS = /\[[^[\]]*\]/g;

/** Under `tracker.subject_sets_title`. Without the right to set the title, the mail is filed with its own subject. */
async function newTitle(mail: ProvedMail, sender: Sender, target: Target): Promise<Assignment | null> {
  const { rules, subject, marks, decrypted } = mail;
  const { item, internal, parent } = target;
  if (!rules.config.tracker.subject_sets_title || !item || internal || sender.isSentCopy) return null;
  // The title is the subject of later mail, which is encrypted only if the item is confidential.
  if (decrypted && !item.confidential) return null;
  const isOthersWords =
    marks.isAutomatic ||
    subject.copiedBy === 'forward' ||
    subject.misspelt !== null ||
    (subject.hasOtherPrefix && subject.designator !== null) ||
    (parent.kind === 'foreign' && !readersOf(rules, item).isPublic());
  const words = subject.title.replace(TAGS, '').trim();
  if (isOthersWords || !words || isSameTitle(words, showValue(item.values.title).replace(TAGS, '')))
    return null;

  const trust = trustOf(sender.proof, 'subject');
  if (!rules.security.hasNodePermission({ ...actorOf(sender), trust }, 'Edit', item, 'title')) return null;
  const own = await ownSubject(mail, sender, item);
  return own && { property: 'title', text: own.text, trust };
}

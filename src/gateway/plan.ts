import { trustOf } from '../identity/proof.js';
import { trimLines } from '../mail/strings.js';
import { ANONYMOUS } from '../security/grant.js';
import { reaches } from '../security/trust.js';
import type { Assignment, Draft } from '../tracker/change/change.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { actingAt } from '../tracker/users/users.js';
import { LONGEST_TEXT } from '../tracker/values.js';
import type { Person, Sender } from './identify.js';
import { findDuplicate } from './log/duplicates.js';
import { type Mail, timeOf } from './mail.js';
import { describeTarget, type Target } from './route.js';
import { isOurs } from './route/destinations.js';
import { findGuests } from './route/guests.js';
import { withoutCommands } from './syntax/assignments.js';
import { findOwnCommands, type OwnCommands } from './syntax/own-commands.js';
import { refuse, type Verdict } from './verdict.js';

/** What a mail asks for. No permission has been checked yet. */
export interface Plan {
  draft: Draft;
  target: Target;
  commands: OwnCommands;
  /** Those in To and Cc who are to join `nosy`. */
  guests: Person[];
}

export async function plan(mail: Mail, sender: Sender, target: Target | Refusal): Promise<Plan | Verdict> {
  // A bad command is refused before a missing item is, or the refusal would tell a hidden item from a missing one.
  const commands = await findOwnCommands(mail, sender, target);
  if (isRefusal(commands)) return refuse(commands);
  if (isRefusal(target)) return refuse(target);
  const duplicate = await findDuplicate(mail, target.item);
  if (duplicate) return { ...duplicate, explanation: [describeTarget(target), ...duplicate.explanation] };

  const guests = await findGuests(mail, sender, target);
  return { draft: draftOf(mail, sender, guests, target, commands), target, commands, guests };
}

/** Gives each part of the change the trust that covers the part of the mail it comes from. */
function draftOf(
  mail: Mail,
  sender: Sender,
  guests: Person[],
  target: Target,
  { lines, assignments: commands }: OwnCommands,
): Draft {
  const { message, subject } = mail;
  const { user, proof } = sender;
  const { item, itemClass } = target;

  const operator = operatorValues(mail, target);
  const title = { property: 'title', text: subject.title.slice(0, LONGEST_TEXT).toWellFormed() };
  const byPlace = item
    ? operator.piped.map((each) => ({ ...each, trust: trustOf(proof, 'unsigned'), isStanding: true }))
    : title.text
      ? [{ ...title, trust: trustOf(proof, 'subject') }]
      : [];
  // A subject too long for a title is repeated in the text. That is skipped if the subject has less trust
  // than the text, as an unsigned subject would then be shown as signed.
  const overflows = !item && subject.title.length > LONGEST_TEXT;
  const overflow =
    overflows && reaches(trustOf(proof, 'subject'), trustOf(proof, 'mail')) ? `${subject.title}\n\n` : '';
  const text = overflow + withoutCommands(item ? message.reply : message.text, lines);
  const isOnlyCommands = item !== null && text === '' && commands.length > 0;

  return {
    origin: {
      actor: actingAt(user, trustOf(proof, 'mail')),
      via: 'mail',
      at: timeOf(mail),
      mail: mail.delivery.id,
      fingerprint: proof.keys.signature?.whole ? proof.keys.signature.fingerprint : null,
      claimedAddress: user.username === ANONYMOUS ? mail.from.address : null,
    },
    itemClass,
    item,
    defaults: [...operator.mapped, ...operator.piped],
    assignments: [...byPlace, ...commands],
    invited: {
      usernames: guests.map((guest) => guest.user.username),
      trust: trustOf(proof, 'recipients'),
    },
    message: isOnlyCommands ? null : { text, fullText: overflow + trimLines(message.text) },
    files: message.attachments,
    internal: target.internal,
    confidential: mail.decrypted !== null,
    // The sender joins `nosy`, unless that is a machine or one of our own addresses.
    subscribe: !isOnlyCommands && message.automatic === null && !isOurs(mail.tracker, mail.from.address),
  };
}

/** The values that come with the address, and those of `deliver -S`. */
function operatorValues(
  { tracker, destination, arrival }: Mail,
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

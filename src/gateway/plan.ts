import { trustOf } from '../identity/proof.js';
import { trimLines } from '../mail/strings.js';
import { ANONYMOUS } from '../security/grant.js';
import type { Assignment, Draft } from '../tracker/change.js';
import { actingAt } from '../tracker/users.js';
import { LONGEST_TEXT } from '../tracker/values.js';
import { hasNoteMark, withoutCommands } from './commands.js';
import { isOurs } from './destinations.js';
import type { Person, Sender } from './identify.js';
import { type Mail, timeOf } from './mail.js';
import type { Orders } from './orders.js';
import type { Target } from './route.js';

/** Says what the mail asks for, and at which trust each part of it does. */
export function plan(
  mail: Mail,
  sender: Sender,
  guests: Person[],
  target: Target,
  { lines, assignments: commands }: Orders,
): Draft {
  const { message, subject } = mail;
  const { user, proof } = sender;
  const { item, itemClass } = target;

  const operator = operatorValues(mail, target);
  // The trust of the mail as a whole: a title is no command, or no signed mail could open an issue.
  const title =
    item || !subject.title
      ? []
      : [{ property: 'title', text: subject.title.slice(0, LONGEST_TEXT).toWellFormed() }];
  const onUpdate = item
    ? operator.piped.map((each) => ({ ...each, trust: trustOf({ ...proof, seal: null }, 'mail') }))
    : [];
  const overflow = !item && subject.title.length > LONGEST_TEXT ? `${subject.title}\n\n` : '';
  const text = overflow + withoutCommands(item ? message.reply : message.text, lines);
  const isOnlyCommands = item !== null && text === '' && commands.length > 0;
  const internal = target.internal || hasNoteMark(message.text);

  return {
    origin: {
      actor: actingAt(user, trustOf(proof, 'mail')),
      via: 'mail',
      at: timeOf(mail),
      mail: mail.id,
      fingerprint: proof.seal?.whole ? proof.keys.signature?.fingerprint : null,
      claimedAddress: user.username === ANONYMOUS ? mail.from.address : null,
    },
    itemClass,
    item,
    defaults: [...operator.mapped, ...operator.piped],
    assignments: [...title, ...onUpdate, ...commands],
    invited: {
      usernames: internal ? [] : guests.map((guest) => guest.user.username),
      trust: trustOf(proof, 'recipients'),
    },
    message: isOnlyCommands ? null : { text, fullText: overflow + trimLines(message.text) },
    files: message.attachments.filter((file) => !proof.keys.keyFiles.includes(file.sha256)),
    internal,
    confidential: mail.encrypted,
    // Nobody reads a machine's address, or one of ours.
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

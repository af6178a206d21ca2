/**
 * Whoever encrypts a mail, sends it to a private queue or answers a private item does not mean it for everyone to read.
 */
import { say, type Sentence } from '../../language/words.js';
import type { Content } from '../../mail/message.js';
import { threadOf } from '../../outgoing/addressing.js';
import type { Node } from '../../security/grant.js';
import { parseDesignator } from '../../tracker/classes.js';
import { findItem, type Item } from '../../tracker/items.js';
import { NOTES, wouldBeItem } from '../../tracker/permissions.js';
import { homeAddressOf } from '../../tracker/queues.js';
import { readersOf } from '../../tracker/readership.js';
import type { Rules } from '../../tracker/tracker.js';
import { type Destination, destinationOf } from '../destinations.js';
import { actorOf, type Sender } from '../identify.js';
import { acceptedCopies } from '../log/duplicates.js';
import type { ProvedMail } from '../mail.js';
import { originalAncestorsOf, traceLineage } from '../threads.js';
import { fits, type Match } from './match.js';

/** A grant on one's own items must not make every new item look public, so its creator is nobody in particular. */
const anyItemOf = (className: string): Node => ({ ...wouldBeItem(className, '-'), isNew: false });

const isPublicClass = (rules: Rules, className: string): boolean =>
  readersOf(rules, anyItemOf(className)).isPublic();

const classOfAddress = ({ config }: Rules, address: string): string =>
  config.addresses.get(address)?.class ?? config.tracker.default_class;

/**
 * A mail to a private and a public address is taken as sent to the private one both times. To and Cc count too,
 * because a server may hand over each recipient's copy by itself.
 */
export function discreetly(
  rules: Rules,
  destinations: Destination[],
  message: Content | null,
): Destination[] {
  const address = privateAddressAmong(
    rules,
    destinations.map((each) => each.address),
    message,
  );
  if (!address) return destinations;
  return destinations.map((each) => {
    if (!isPublicClass(rules, each.designator?.class ?? classOfAddress(rules, each.address))) return each;
    const tag = /\+.*(?=@)/.exec(each.recipient)?.[0] ?? '';
    return { ...each, address, recipient: address.replace('@', () => `${tag}@`) };
  });
}

/** The class of the item that the mail opens, if it opens one. */
export async function classToOpen(mail: ProvedMail, sender: Sender): Promise<string> {
  const { rules, subject, envelope, destination, decrypted } = mail;
  const { addresses, tracker } = rules.config;
  const chosen = subject.className ?? envelope.className ?? addresses.get(destination.address)?.class;
  if (chosen && !isPublicClass(rules, chosen)) return chosen;

  const asked = chosen ?? tracker.default_class;
  const stem = await privateStemOf(mail);
  const mayOpen = (className: string): boolean =>
    rules.security.hasNodePermission(
      actorOf(sender),
      'Edit',
      wouldBeItem(className, sender.user.username),
      'messages',
    );
  if (!isPublicClass(rules, asked)) return stem && mayOpen(stem) ? stem : asked;
  const queue = privateAddressOf(mail);
  if (queue) return classOfAddress(rules, queue);
  // With no private class that the sender may open, the mail is refused, which is better than publishing it.
  if (stem) return mayOpen(stem) ? stem : (tracker.encrypted_class ?? stem);
  return (decrypted && tracker.encrypted_class) ?? asked;
}

/** Why the mail must not be shown on this item, which everyone may read. Null if it may. */
export async function indiscretionOf(
  mail: ProvedMail,
  item: Item,
  isNamed: boolean,
): Promise<Sentence | null> {
  const { rules, facts, decrypted } = mail;
  const isEncrypted = decrypted !== null && rules.config.tracker.encrypted_class !== undefined;
  const queue = privateAddressOf(mail);
  // A mail that names one item and answers another is judged by `isAstray`.
  const [parent] = isNamed ? [] : (await traceLineage(mail)).items;
  const answersPrivate = parent && parent.key !== item.key && !isPublicClass(rules, parent.class);
  if (!(isEncrypted || queue || answersPrivate) || !readersOf(rules, item).isPublic()) return null;
  if (isEncrypted) return say('doubt-encrypted');
  if (answersPrivate) return say('doubt-private-parent');
  return (await homeAddressOf(rules, facts, item)) === queue
    ? null
    : say('doubt-private-address', { address: queue ?? '' });
}

/** Staff's mail may carry commands for the item that it names, so it stays there as a note. */
export function staysAsNote({ rules }: ProvedMail, { user }: Sender, item: Item): boolean {
  const readers = readersOf(rules, item);
  return readers.isStaff(user) && readers.includes(user, NOTES) && !readers.isPublic(NOTES);
}

/** Two queues get an item each. But where discretion leads two copies of a mail into one queue, they share an item. */
export async function findTwin(mail: ProvedMail, sender: Sender, className: string): Promise<Match | null> {
  const { rules, facts, destination, subject, envelope } = mail;
  const isDiverted =
    className !== (subject.className ?? envelope.className ?? classOfAddress(rules, destination.address));
  const isInPrivateQueue = privateAddressOf(mail) === destination.address;
  if (!isDiverted && !isInPrivateQueue) return null;
  const copy = (await acceptedCopies(mail)).find(({ item, destination: key }) => {
    const [address = ''] = key.split(' ');
    const isOwnQueue = address !== destination.address && classOfAddress(rules, address) === className;
    return item?.class === className && (isDiverted || !isOwnQueue);
  });
  const item = copy?.item && (await findItem(facts, copy.item));
  return item && fits(mail, sender, item) ? { item, by: 'another copy of this mail', isGuess: true } : null;
}

/**
 * The private class of an item that the mail names or descends from. A designator counts whether or not its item
 * exists, or the outcome would tell a hidden item from a missing one.
 */
async function privateStemOf(mail: ProvedMail): Promise<string | undefined> {
  const { rules, subject, destination } = mail;
  const [ids, { items }] = await Promise.all([originalAncestorsOf(mail), traceLineage(mail)]);
  const ours = ids.map((id) => parseDesignator(rules.classes, threadOf(rules.config, id)?.designator ?? ''));
  const classes = [...items, ...ours, subject.designator, destination.designator].flatMap(
    (each) => each?.class ?? [],
  );
  // Where the usual class is private too, any other is the more closely guarded.
  return [...new Set(classes)]
    .filter((name) => rules.classes.has(name) && !isPublicClass(rules, name))
    .sort((one, other) => Number(isUsual(rules, one)) - Number(isUsual(rules, other)))[0];
}

const isUsual = ({ config }: Rules, className: string): boolean => className === config.tracker.default_class;

/** To and Cc are read again here, because a proof may have replaced them. */
function privateAddressOf({ rules, destination, message }: ProvedMail): string | undefined {
  return privateAddressAmong(rules, [destination.address], message);
}

function privateAddressAmong(rules: Rules, addresses: string[], message: Content | null): string | undefined {
  if (rules.config.addresses.size === 0) return undefined;
  const written = [...(message?.to ?? []), ...(message?.cc ?? [])].flatMap(
    ({ address }) => destinationOf(rules, address)?.address ?? [],
  );
  return [...new Set([...addresses, ...written])].find((address) => {
    const className = rules.config.addresses.get(address)?.class;
    return className !== undefined && !isPublicClass(rules, className);
  });
}

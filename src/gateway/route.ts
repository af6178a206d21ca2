import { trustOf } from '../identity/proof.js';
import { ANONYMOUS } from '../security/grant.js';
import { designate, type ItemClass } from '../tracker/classes.js';
import { findItem, type Item, itemJson } from '../tracker/items.js';
import { isOpen, maySee } from '../tracker/permissions.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { actingAt } from '../tracker/users/users.js';
import type { Sender } from './identify.js';
import type { Mail } from './mail.js';
import { isAddressed } from './route/destinations.js';
import { type Secrecy, secrecyOf } from './route/notes.js';
import { findParent, type Parent } from './route/parent.js';
import { isMeantForOutsiders, isSameCircle } from './route/participants.js';
import { traceLineage } from './route/threads.js';

/** How far back a reply's title is looked for. */
const RECENT_DAYS = 30;

export interface Target extends Secrecy {
  itemClass: ItemClass;
  /** Null: the mail opens a new item. */
  item: Item | null;
  parent: Parent;
  /** Who in To and Cc may join `nosy`. `readers` means only those who may see the item already. */
  invites: 'anyone' | 'readers' | 'nobody';
  description: string;
}

interface Match {
  item: Item;
  by: string;
  isGuess?: true;
}

export async function route(mail: Mail, sender: Sender): Promise<Target | Refusal> {
  const { tracker, subject, destination, arrival } = mail;
  const mapped = tracker.config.addresses.get(destination.address)?.class;
  const newClass =
    subject.className ?? arrival.envelope.className ?? mapped ?? tracker.config.tracker.default_class;
  const match = (await findNamed(mail)) ?? (await findUnnamed(mail, sender, newClass));
  if (isRefusal(match)) return match;

  const item = match?.item ?? null;
  const className = item?.class ?? newClass;
  const itemClass = tracker.classes.get(className);
  if (!itemClass) return { reason: 'misconfigured', advice: `There is no class ${className}.` };
  const parent = await findParent(mail, sender, item);
  const secrecy = await secrecyOf(mail, sender, item ?? { class: className, values: {} }, parent);
  const unlessCopied = item && parent.kind === 'foreign' ? 'readers' : 'anyone';
  const invites = secrecy.internal || match?.isGuess ? 'nobody' : unlessCopied;
  const description = match ? `${designate(match.item)}, by ${match.by}` : `a new ${className}`;
  return { ...secrecy, itemClass, item, parent, invites, description };
}

async function findNamed(mail: Mail): Promise<Match | Refusal | null> {
  const { tracker, subject, destination, decrypted, message } = mail;
  // If an encrypted mail names its recipients, an item's address counts only if it is among them. Otherwise a
  // thief of the ciphertext could send it to an item that they can read.
  const ignoresEnvelope =
    decrypted?.hasRecipients && !isAddressed(tracker, [...message.to, ...message.cc], destination.designator);
  const designator = subject.designator ?? (ignoresEnvelope ? null : destination.designator);
  if (!designator) return null;
  const item = await findItem(mail.read, designator);
  if (!item) return { reason: 'no-such-item', quote: designate(designator) };
  return { item, by: subject.designator ? 'the subject' : 'the address' };
}

async function findUnnamed(mail: Mail, sender: Sender, className: string): Promise<Match | null> {
  const { tracker, subject } = mail;
  const actor = actingAt(sender.user, trustOf(sender.proof, 'mail'));
  const fits = (item: Item): boolean =>
    tracker.classes.has(item.class) &&
    (subject.className ?? item.class) === item.class &&
    maySee(tracker, actor, item) &&
    tracker.security.hasNodePermission(actor, 'Edit', item, 'messages');
  async function guess(items: Item[], by: string): Promise<Match | null> {
    for (const item of items.filter(fits))
      if (await isSameCircle(mail, sender, item)) return { item, by, isGuess: true };
    return null;
  }

  const { items, sharingAncestor, openedByReply } = await traceLineage(mail);
  const threaded = items.find(fits);
  if (threaded && !(await isMeantForOutsiders(mail, sender, threaded)))
    return { item: threaded, by: 'In-Reply-To or References' };
  const byReply = 'a reply that came first';
  // Both the id and the title match. On an item that anyone may read, a wrong match would reveal nothing.
  if (openedByReply && fits(openedByReply) && isOpen(tracker, openedByReply))
    return { item: openedByReply, by: byReply };
  return (
    (await guess(openedByReply ? [openedByReply] : [], byReply)) ??
    (await guess(sharingAncestor, 'a common ancestor')) ??
    guess(await findByTitle(mail, sender, className), 'its title')
  );
}

async function findByTitle(
  { tracker, subject }: Mail,
  { user, isNew }: Sender,
  className: string,
): Promise<Item[]> {
  if (!subject.isReply || !subject.title || isNew || user.username === ANONYMOUS) return [];
  const rows = await tracker.db.query<{ item: Item }>(
    `select ${itemJson} as item from items
     where (properties @> jsonb_build_object('creator', $1::text) or properties @> jsonb_build_object('nosy', array[$1::text]))
       and lower(properties ->> 'title') = lower($2) and activity > now() - interval '${RECENT_DAYS} days'
     order by class = $3 desc, activity desc limit 5`,
    [user.username, subject.title, className],
  );
  return rows.map((row) => row.item);
}

/** A line for the mail log. */
export function describeTarget({ description }: Target): string {
  return `Target: ${description}`;
}

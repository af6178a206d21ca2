import { trustOf } from '../identity/proof.js';
import { ANONYMOUS } from '../security/grant.js';
import { designate, type ItemClass } from '../tracker/classes.js';
import { findItem, type Item, itemJson } from '../tracker/items.js';
import { maySee } from '../tracker/permissions.js';
import type { Refusal } from '../tracker/refusals.js';
import { actingAt } from '../tracker/users.js';
import { isAddressed } from './destinations.js';
import type { Sender } from './identify.js';
import type { Mail } from './mail.js';
import { traceLineage } from './threads.js';

/** How far back a reply's title is looked for. */
const RECENT_DAYS = 30;

export interface Target {
  itemClass: ItemClass;
  /** Null: the mail opens a new item. */
  item: Item | null;
  /** The mail is a reply to an internal note. */
  internal: boolean;
  description: string;
}

export async function route(mail: Mail, sender: Sender): Promise<Target | Refusal> {
  const { tracker, subject, destination, arrival } = mail;
  const lineage = await traceLineage(mail);
  const target = (className: string, item: Item | null, description: string): Target | Refusal => {
    const itemClass = tracker.classes.get(className);
    if (!itemClass) return { reason: 'misconfigured', advice: `There is no class ${className}.` };
    return { itemClass, item, description, internal: lineage.internal || subject.isNote };
  };
  const existing = (item: Item, by: string): Target | Refusal =>
    target(item.class, item, `${designate(item)}, by ${by}`);

  // Captured ciphertext must not be steered into an item that its author never addressed.
  const isSteered =
    mail.encrypted &&
    mail.protectedRecipients &&
    !isAddressed(tracker, [...mail.message.to, ...mail.message.cc], destination.designator);
  const designator = subject.designator ?? (isSteered ? null : destination.designator);
  if (designator) {
    const item = await findItem(mail.read, designator);
    if (!item) return { reason: 'no-such-item', quote: designate(designator) };
    return existing(item, subject.designator ? 'the subject' : 'the address');
  }

  const actor = actingAt(sender.user, trustOf(sender.proof, 'mail'));
  const fits = (item: Item): boolean =>
    tracker.classes.has(item.class) &&
    (subject.className ?? item.class) === item.class &&
    maySee(tracker, actor, item) &&
    tracker.security.hasNodePermission(actor, 'Edit', item, 'messages');
  const threaded = lineage.items.find(fits);
  if (threaded) return existing(threaded, 'In-Reply-To or References');

  const mapped = tracker.config.addresses.get(destination.address)?.class;
  const className =
    subject.className ?? arrival.envelope.className ?? mapped ?? tracker.config.tracker.default_class;
  const titled = (await findByTitle(mail, sender, className)).find(fits);
  return titled ? existing(titled, 'its title') : target(className, null, `a new ${className}`);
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

/** Finds the item that a mail belongs to. */
import { isSameTitle } from '../../mail/gateway-tags.js';
import { hasForwardMarker } from '../../mail/reply/forward.js';
import { homeAddressOf } from '../../outgoing/recipients.js';
import { ANONYMOUS } from '../../security/grant.js';
import { designate } from '../../tracker/classes.js';
import { findItem, type Item, itemJson } from '../../tracker/items.js';
import { maySee } from '../../tracker/permissions.js';
import { accessCondition, parameters } from '../../tracker/query/access-condition.js';
import { readersOf } from '../../tracker/readership.js';
import type { Refusal } from '../../tracker/refusals.js';
import { showValue } from '../../tracker/values.js';
import { actorOf, type Sender } from '../identify.js';
import { type ProvedMail, timeOf } from '../mail.js';
import { isForm } from '../proof/form.js';
import { parseSubject } from '../syntax/subject.js';
import { answersFormerItem } from './astray.js';
import { isAddressed } from './destinations.js';
import { customersOf, isMeantForOutsiders, isSameCircle, recipientsOf } from './participants.js';
import { traceLineage } from './threads.js';

/** How far back a reply's title is looked for. */
const RECENT_DAYS = 30;

export interface Match {
  item: Item;
  by: string;
  isGuess?: true;
}

export async function findNamed(mail: ProvedMail): Promise<Match | Refusal | null> {
  const { tracker, subject, destination, decrypted, message } = mail;
  // If an encrypted mail names its recipients, an item's address counts only if it is among them. Otherwise a
  // thief of the ciphertext could send it to an item that they can read.
  const ignoresEnvelope =
    decrypted?.hasRecipients && !isAddressed(tracker, [...message.to, ...message.cc], destination.designator);
  const designator = subject.designator ?? (ignoresEnvelope ? null : destination.designator);
  if (!designator) return null;
  const item = await findItem(mail.read, designator);
  if (!item || (await answersFormerItem(mail, designator)))
    return { reason: 'no-such-item', quote: designate(designator) };
  return { item, by: subject.designator ? 'the subject' : 'the address' };
}

/** Whether the mail could be added to the item. */
function fits({ tracker, subject }: ProvedMail, sender: Sender, item: Item): boolean {
  const actor = actorOf(sender);
  return (
    tracker.classes.has(item.class) &&
    (subject.className ?? item.class) === item.class &&
    maySee(tracker, actor, item) &&
    tracker.security.hasNodePermission(actor, 'Edit', item, 'messages')
  );
}

export async function findThreaded(mail: ProvedMail, sender: Sender): Promise<Match | null> {
  const item = (await traceLineage(mail)).items.find((each) => fits(mail, sender, each));
  if (!item || isForwardOnNewMatter(mail, item) || (await isMeantForOutsiders(mail, sender, item)))
    return null;
  return { item, by: 'In-Reply-To or References' };
}

/** Mail programs keep References in a forward, although its sender has started something new. */
function isForwardOnNewMatter({ subject, message, marks }: ProvedMail, item: Item): boolean {
  if (subject.isReply || isSameTitle(subject.title, showValue(item.values.title))) return false;
  return subject.copiedBy === 'forward' || marks.isForward || hasForwardMarker(message.text);
}

/** For a mail whose headers lead to no item. */
export async function guessItem(mail: ProvedMail, sender: Sender, className: string): Promise<Match | null> {
  const { tracker, subject, message } = mail;
  const isCandidate = (item: Item): boolean => fits(mail, sender, item) && !isForwardOnNewMatter(mail, item);
  async function amongSameCircle(items: Item[], by: string): Promise<Match | null> {
    for (const item of items.filter(isCandidate))
      if (await isSameCircle(mail, sender, item)) return { item, by, isGuess: true };
    return null;
  }

  const { sharingAncestor, openedByReply } = await traceLineage(mail);
  const byReply = 'a reply that came first';
  // Both the id and the title match. On an item that anyone may read, a wrong match would reveal nothing.
  if (openedByReply && isCandidate(openedByReply) && readersOf(tracker, openedByReply).isOpen())
    return { item: openedByReply, by: byReply };
  const recalled =
    message.gesture?.kind === 'recall' && parseSubject(message.gesture.subject, tracker.classes).title;
  const title = recalled || (subject.isReply ? subject.title : '');
  return (
    (await amongSameCircle(openedByReply ? [openedByReply] : [], byReply)) ??
    (await amongSameCircle(sharingAncestor, 'a common ancestor')) ??
    (await amongSameCircle(await findByTitle(mail, sender, className, title), 'its title')) ??
    (await findAmongVisible(mail, sender, className, title)) ??
    findFollowedUp(mail, sender, className)
  );
}

/** A stored title may still begin with a gateway's tag, so only its end is compared here. */
const endsWith = (title: string): string =>
  `lower(right(properties ->> 'title', length(${title}))) = lower(${title})`;

async function itemsTitled(
  { tracker }: ProvedMail,
  { user, isNew }: Sender,
  title: string,
  query: string,
  more: unknown[],
): Promise<Item[]> {
  if (!title || isNew || user.username === ANONYMOUS) return [];
  const rows = await tracker.db.query<{ item: Item }>(
    `select ${itemJson} as item from items where ${endsWith('$2')} and ${query} limit 20`,
    [user.username, title, ...more],
  );
  return rows.map((row) => row.item).filter(({ values }) => isSameTitle(showValue(values.title), title));
}

const isTheirs = `properties @> jsonb_build_object('creator', $1::text)`;

async function findByTitle(
  mail: ProvedMail,
  sender: Sender,
  className: string,
  title: string,
): Promise<Item[]> {
  // A mailbox's own answer is on an item of the person whom it answers.
  const [customer] = sender.isMailbox ? await recipientsOf(mail, sender) : [];
  const query = `(${isTheirs} or properties @> jsonb_build_object('nosy', array[$1::text]))
    and activity > $4::timestamptz - interval '${RECENT_DAYS} days' order by class = $3 desc, activity desc`;
  return itemsTitled(mail, { ...sender, user: customer ?? sender.user }, title, query, [
    className,
    timeOf(mail),
  ]);
}

/** Under `tracker.title_search = "visible"`: the latest item with this title, whoever is on it and however old. */
async function findAmongVisible(
  mail: ProvedMail,
  sender: Sender,
  className: string,
  title: string,
): Promise<Match | null> {
  const { tracker } = mail;
  if (!title || tracker.config.tracker.title_search !== 'visible') return null;
  const { values, bind } = parameters();
  const [ofClass, titled] = [`class = ${bind(className)}`, endsWith(bind(title))];
  const rows = await tracker.db.query<{ item: Item }>(
    `select ${itemJson} as item from items where ${titled} and ${accessCondition(tracker, actorOf(sender), bind)}
     order by ${ofClass} desc, length(properties ->> 'title'), activity desc limit 20`,
    values,
  );
  const item = rows
    .map((row) => row.item)
    .find((each) => isSameTitle(showValue(each.values.title), title) && fits(mail, sender, each));
  return item && !(await isMeantForOutsiders(mail, sender, item))
    ? { item, by: 'its title', isGuess: true }
    : null;
}

/** A monitor or a nightly job sends one subject again and again, with nothing that threads it. */
async function findFollowedUp(mail: ProvedMail, sender: Sender, className: string): Promise<Match | null> {
  const { tracker, read, message, subject, from, destination } = mail;
  if (message.automatic === null) return null;
  // A form does that too, each time for another visitor, whom it names in Reply-To.
  const isForVisitors =
    isForm(tracker, from.address) || (mail.marks.replyTo ?? from).address !== from.address;
  if (isForVisitors) return null;
  const closed = tracker.classes.get(className)?.workflow.closed ?? [];
  const query = `${isTheirs} and class = $3 and coalesce(properties ->> 'status', '') <> all ($4)
    and coalesce((select author_name from journal where id = items.key), $5) = $5 order by activity desc`;
  for (const item of await itemsTitled(mail, sender, subject.title, query, [className, closed, from.name])) {
    const isSameQueue = (await homeAddressOf(tracker, read, item)) === destination.address;
    if (isSameQueue && fits(mail, sender, item) && (await namesAllCustomers(mail, sender, item)))
      return { item, by: "a machine's repeated subject", isGuess: true };
  }
  return null;
}

/** A guess must not show the mail to a customer whom staff added for an earlier one. */
async function namesAllCustomers(mail: ProvedMail, sender: Sender, item: Item): Promise<boolean> {
  if (readersOf(mail.tracker, item).isOpen()) return true;
  const recipients = await recipientsOf(mail, sender);
  return (await customersOf(mail, item)).every((each) =>
    [sender.user, ...recipients].some((known) => known?.username === each.username),
  );
}

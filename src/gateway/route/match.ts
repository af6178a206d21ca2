import { itemName } from '../../language/words.js';
import { isSameTitle } from '../../mail/gateway-tags.js';
import { hasForwardMarker } from '../../mail/reply/forward.js';
import { ANONYMOUS } from '../../security/grant.js';
import { designate } from '../../tracker/classes.js';
import { findItem, type Item } from '../../tracker/items.js';
import { maySee } from '../../tracker/permissions.js';
import { recentItemsOf, unclosedItemsOf, visibleItems } from '../../tracker/query/for-mail.js';
import { homeAddressOf } from '../../tracker/queues.js';
import { readersOf } from '../../tracker/readership.js';
import type { Refusal } from '../../tracker/refusals.js';
import { showValue } from '../../tracker/values.js';
import { isAddressed, isForm } from '../destinations.js';
import { actorOf, type Sender } from '../identify.js';
import { type ProvedMail, timeOf } from '../mail.js';
import { parseSubject } from '../syntax/subject.js';
import { traceLineage } from '../threads.js';
import { answersFormerItem } from './astray.js';
import { customersOf, isMeantForOutsiders, isSameCircle, recipientsOf } from './participants.js';
import { itemsOfSeries } from './series.js';

const RECENT_DAYS = 30;

export interface Match {
  item: Item;
  by: string;
  isGuess?: true;
}

export async function findNamed(mail: ProvedMail): Promise<Match | Refusal | null> {
  const { rules, subject, destination, decrypted, message } = mail;
  // If an encrypted mail names its recipients, an item's address counts only if it is among them. Otherwise a
  // thief of the ciphertext could send it to an item that they can read.
  const ignoresEnvelope =
    decrypted?.hasRecipients && !isAddressed(rules, [...message.to, ...message.cc], destination.designator);
  const designator = subject.designator ?? (ignoresEnvelope ? null : destination.designator);
  if (!designator) return null;
  const item = await findItem(mail.facts, designator);
  if (!item || (await answersFormerItem(mail, designator)))
    return { reason: 'no-such-item', quote: itemName(designate(designator)) };
  return { item, by: subject.designator ? 'the subject' : 'the address' };
}

export function fits({ rules, subject }: ProvedMail, sender: Sender, item: Item): boolean {
  const actor = actorOf(sender);
  return (
    rules.classes.has(item.class) &&
    (subject.className ?? item.class) === item.class &&
    maySee(rules, actor, item) &&
    rules.security.hasNodePermission(actor, 'Edit', item, 'messages')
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

export async function guessItem(mail: ProvedMail, sender: Sender, className: string): Promise<Match | null> {
  const { rules, subject, message } = mail;
  const isCandidate = (item: Item): boolean => fits(mail, sender, item) && !isForwardOnNewMatter(mail, item);
  async function amongSameCircle(items: Item[], by: string): Promise<Match | null> {
    for (const item of items.filter(isCandidate))
      if (await isSameCircle(mail, sender, item)) return { item, by, isGuess: true };
    return null;
  }

  const { sharingAncestor, openedByReply } = await traceLineage(mail);
  const byReply = 'a reply that came first';
  // An earlier reply named this mail's id and has its title. On a public item, a wrong match would reveal nothing.
  if (openedByReply && isCandidate(openedByReply) && readersOf(rules, openedByReply).isPublic())
    return { item: openedByReply, by: byReply };
  const bySeries = 'its patch series';
  const ofSeries = hasOwnItems(sender) ? await itemsOfSeries(mail, sender, className) : [];
  // Each version goes to other reviewers, and on a public item a wrong match would reveal nothing.
  const ofPublicSeries = ofSeries.find((item) => isCandidate(item) && readersOf(rules, item).isPublic());
  if (ofPublicSeries) return { item: ofPublicSeries, by: bySeries, isGuess: true };
  const recalled =
    message.gesture?.kind === 'recall' && parseSubject(message.gesture.subject, rules.classes).title;
  const title = recalled || (subject.isReply ? subject.title : '');
  return (
    (await amongSameCircle(openedByReply ? [openedByReply] : [], byReply)) ??
    (await amongSameCircle(ofSeries, bySeries)) ??
    (await amongSameCircle(sharingAncestor, 'a common ancestor')) ??
    (await amongSameCircle(await findByTitle(mail, sender, className, title), 'its title')) ??
    (await findAmongVisible(mail, sender, className, title)) ??
    findFollowedUp(mail, sender, className)
  );
}

const titled = (title: string, items: Item[]): Item[] =>
  items.filter(({ values }) => isSameTitle(showValue(values.title), title));

/** A new user has no items yet, and those of `anonymous` are many people's. */
const hasOwnItems = ({ user, isNew }: Sender): boolean => !isNew && user.username !== ANONYMOUS;

async function findByTitle(
  mail: ProvedMail,
  sender: Sender,
  className: string,
  title: string,
): Promise<Item[]> {
  // A sent copy belongs on an item of the customer to whom it was sent.
  const [customer] = sender.isSentCopy ? await recipientsOf(mail, sender) : [];
  const user = customer ?? sender.user;
  if (!title || !hasOwnItems({ ...sender, user })) return [];
  const since = new Date(timeOf(mail).getTime() - RECENT_DAYS * 86_400_000);
  return titled(title, await recentItemsOf(mail.facts, user.username, { title, className }, since));
}

/** Under `tracker.title_search = "visible"`: the latest item with this title, whoever is on it and however old. */
async function findAmongVisible(
  mail: ProvedMail,
  sender: Sender,
  className: string,
  title: string,
): Promise<Match | null> {
  const { rules, facts } = mail;
  if (!title || rules.config.tracker.title_search !== 'visible') return null;
  const visible = await visibleItems(rules, facts, actorOf(sender), { title, className });
  const item = titled(title, visible).find((each) => fits(mail, sender, each));
  return item && !(await isMeantForOutsiders(mail, sender, item))
    ? { item, by: 'its title', isGuess: true }
    : null;
}

/** A monitor or a nightly job sends one subject again and again, with nothing that threads it. */
async function findFollowedUp(mail: ProvedMail, sender: Sender, className: string): Promise<Match | null> {
  const { rules, facts, message, subject, from, destination } = mail;
  const { title } = subject;
  if (message.automatic === null || !title || !hasOwnItems(sender)) return null;
  // A web form also repeats its subject, but each time for another visitor, whom it names in Reply-To.
  if (isForm(rules, from.address) || (mail.marks.replyTo ?? from).address !== from.address) return null;
  const closed = rules.classes.get(className)?.workflow.closed ?? [];
  const program = { username: sender.user.username, name: from.name };
  for (const item of titled(title, await unclosedItemsOf(facts, program, { title, className }, closed))) {
    const isSameAddress = (await homeAddressOf(rules, facts, item)) === destination.address;
    if (isSameAddress && fits(mail, sender, item) && (await namesAllCustomers(mail, sender, item)))
      return { item, by: "a machine's repeated subject", isGuess: true };
  }
  return null;
}

/** Staff may have added a customer to a machine's earlier item. A guess must not show that customer the new mail. */
async function namesAllCustomers(mail: ProvedMail, sender: Sender, item: Item): Promise<boolean> {
  if (readersOf(mail.rules, item).isPublic()) return true;
  const recipients = await recipientsOf(mail, sender);
  return (await customersOf(mail, item)).every((each) =>
    [sender.user, ...recipients].some((known) => known?.username === each.username),
  );
}

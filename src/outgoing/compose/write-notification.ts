/** The mail that tells of a change: to a user, or to a list. */
import { publicUrl } from '../../config/public-url.js';
import { say } from '../../language/words.js';
import type { Mailbox } from '../../mail/message.js';
import { isNoReply } from '../../mail/people/addresses.js';
import type { Audience } from '../../templates/require-tag.js';
import type { Tracker } from '../../tracker/tracker.js';
import { findListedUser } from '../../tracker/users/users.js';
import type { Job } from '../couriers/courier.js';
import { isForLists, nameForLists } from '../lists.js';
import { bringsIn, type Notification } from '../outbox.js';
import { isNews } from '../recipients.js';
import { unsubscribeHeaders } from '../unsubscribe.js';
import {
  filterHeaders,
  headingOf,
  isSecret,
  linkTo,
  referenceOf,
  threadOfOccasion,
  tokenAddress,
} from './heading.js';
import type { Letter, Occasion, Stationery } from './letter.js';
import { notificationBody } from './notification.js';
import { occasionOf, secretFor } from './occasion.js';
import { VIA_MARK } from './own-lines.js';
import { inertName, tagOf } from './subject.js';

function reasonToWithhold({ to, about, entry }: Occasion, notice: Notification): string | null {
  if (isNoReply(to)) return 'is a no-reply address';
  if (!isNews(entry) && !bringsIn(notice)) return 'may see nothing of the change';
  // Two desks on one item would otherwise answer each other's mail for ever.
  return about.theirs?.automatic && !isPersonsMessage(entry, notice)
    ? "is another desk, and gets only people's messages"
    : null;
}

function isPersonsMessage({ text, files }: Occasion['entry'], { automatic }: Notification): boolean {
  return !automatic && (text !== null || files.length > 0);
}

/** Other desks suspend mail that says it is a machine's, and RFC 3834, section 5.2, forbids that on a person's words. */
function markOfMachine({ entry }: Occasion, notice: Notification): Record<string, string> {
  return isPersonsMessage(entry, notice) ? {} : { 'Auto-Submitted': 'auto-generated' };
}

export async function writeNotification(
  stationery: Stationery,
  occasion: Occasion,
  notice: Notification,
): Promise<Letter | { withheld: string }> {
  const withheld = reasonToWithhold(occasion, notice);
  if (withheld) return { withheld };
  const { tracker, templates } = stationery;
  const { audience, item, entry } = occasion;
  const site = publicUrl(tracker.config);
  const subscription = { username: audience.actor.username, item: item.id };
  const isOnNosy = notice.interest === undefined || notice.interest === 'joined';
  const mayLeave = isOnNosy && !(await isPutThereByOperator(tracker, occasion));
  const wayOut = site && mayLeave && (await unsubscribeHeaders(tracker.db.facts, site, subscription));
  const bare = {
    ...(await headingOf(tracker, occasion)),
    replyTo: await tokenAddress(tracker, occasion),
    headers: { ...markOfMachine(occasion, notice), ...wayOut, ...filterHeaders(occasion) },
  };
  const secret = await secretFor(stationery, occasion, bare);
  if (isSecret(occasion) && !secret) {
    const text = templates.render('confidential.txt', audience, {
      id: item.id,
      reference: referenceOf(tracker.config, item.id),
      sender: bare.sender,
      url: linkTo(tracker, occasion),
    });
    return { ...bare, subject: tagOf(threadOfOccasion(occasion)), text, files: [] };
  }
  return {
    ...bare,
    ...(await notificationBody(stationery, occasion, notice)),
    sender:
      audience.voice.listener === 'customer'
        ? letterFrom(occasion, bare.sender)
        : via(bare.sender, authorOf(entry)),
    headers: { ...bare.headers, ...trustHeader(entry) },
    secret,
  };
}

/** An address's `nosy` often names a team's alias or a list. Any of its readers could click, and silence it for all. */
async function isPutThereByOperator(
  { config, db }: Tracker,
  { about, audience }: Occasion,
): Promise<boolean> {
  const names =
    config.addresses
      .get(about.address ?? '')
      ?.properties.get('nosy')
      ?.split(',') ?? [];
  const users = await Promise.all(names.map((name) => findListedUser(db.facts, name)));
  return users.some((user) => user?.username === audience.actor.username);
}

/** For a list of `tracker.copy_to`. It has no reply token and no way to unsubscribe, which every reader could use. */
export async function writeCopy(
  stationery: Stationery,
  job: Job,
  to: string,
  audience: Audience,
): Promise<Letter | { withheld: string }> {
  const { tracker } = stationery;
  if (!tracker.config.tracker.copy_to.includes(to)) return { withheld: 'is no longer in tracker.copy_to' };
  const occasion = occasionOf(job, to, audience);
  if (!occasion || !isForLists(tracker, occasion.about.item, occasion.about.entry))
    return { withheld: 'gets only what is public' };
  const heading = await headingOf(tracker, occasion);
  return {
    ...heading,
    ...(await notificationBody(stationery, occasion, job.content)),
    sender: via(heading.sender, nameForLists(authorOf(occasion.entry))),
    headers: {
      ...markOfMachine(occasion, job.content),
      ...filterHeaders(occasion),
      ...trustHeader(occasion.entry),
    },
  };
}

const authorOf = ({ delegate, authorName, author }: Occasion['entry']): string =>
  delegate ?? (authorName || author);

const via = ({ name, address }: Mailbox, author: string): Mailbox => ({
  name: `${inertName(author)} ${VIA_MARK}${name})`,
  address,
});

/** A customer knows nothing of rules, so a rule's message comes from the desk itself. */
function letterFrom({ audience, entry }: Occasion, { name, address }: Mailbox): Mailbox {
  if (entry.via === 'rule') return { name, address };
  return {
    name: audience.voice.say(say('letter-from', { author: inertName(authorOf(entry)), desk: name })),
    address,
  };
}

/** A rule is no sender, so there is nothing that its mail could have proved. */
const trustHeader = (entry: Occasion['entry']): Record<string, string> =>
  entry.trust && entry.via !== 'rule' ? { 'X-Postern-Trust': entry.trust } : {};

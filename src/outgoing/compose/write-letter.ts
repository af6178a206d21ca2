import { publicUrl } from '../../config/public-url.js';
import { isNoReply } from '../../mail/people/addresses.js';
import type { Value } from '../../security/grant.js';
import { itemVariable } from '../../templates/load.js';
import type { Audience } from '../../templates/require-tag.js';
import { maySee } from '../../tracker/permissions.js';
import { emptied, entryAsSeen, itemAsSeen } from '../../tracker/query/sight.js';
import type { Tracker } from '../../tracker/tracker.js';
import { issueAddressLink } from '../../tracker/users/address-links.js';
import { issueLink } from '../../tracker/users/sign-in-links.js';
import { asRecipient } from '../../tracker/users/users.js';
import type { AnswerWithAddressLink } from '../address-request.js';
import { messageId } from '../addressing.js';
import type { Job } from '../couriers/courier.js';
import type { Notification } from '../outbox.js';
import { isNews } from '../recipients.js';
import { unsubscribeHeaders } from '../unsubscribe.js';
import {
  filterHeaders,
  headingOf,
  isSecret,
  linkTo,
  senderOf,
  threadOfOccasion,
  tokenAddress,
} from './heading.js';
import type { Letter, Occasion, Stationery } from './letter.js';
import { notificationBody } from './notification.js';
import { inertName, tagOf } from './subject.js';

/** Gives the reason instead, if the mail must be withheld from this recipient. */
export async function writeLetter(
  stationery: Stationery,
  job: Job,
  to: string,
): Promise<Letter | { withheld: string }> {
  const { tracker } = stationery;
  const actor = asRecipient(job.user ?? job.anonymous);
  const audience = { rules: tracker, actor };
  const occasion = occasionOf(job, to, audience);
  if (job.kind === 'answer') return writeAnswer(stationery, job, to, audience, occasion);
  if (!occasion) return { withheld: job.user?.retired ? 'is retired' : 'does not hold Access' };
  if (job.kind === 'acknowledgement') return writeAcknowledgement(stationery, occasion);
  const withheld = reasonToWithhold(occasion, job.content);
  return withheld ? { withheld } : writeNotification(stationery, occasion, job.content);
}

function occasionOf(job: Job, to: string, audience: Audience): Occasion | null {
  const { rules, actor } = audience;
  const { about } = job;
  if (!about) return null;
  // Someone who is added gets the opening message, even if they may see nothing of the change that added them.
  const hasJoined = job.kind === 'notification' && job.content.interest === 'joined';
  const entry =
    entryAsSeen(rules, actor, about.item, about.entry) ??
    (hasJoined && maySee(rules, actor, about.item) ? emptied(about.entry) : null);
  return entry && { job, to, audience, about, item: itemAsSeen(rules, actor, about.item), entry };
}

function reasonToWithhold(
  { to, about, entry }: Occasion,
  { interest, automatic }: Notification,
): string | null {
  if (isNoReply(to)) return 'is a no-reply address';
  if (!isNews(entry) && interest !== 'joined') return 'may see nothing of the change';
  // Two desks on one item would otherwise answer each other's mail for ever.
  const isPersonsMessage = !automatic && (entry.text !== null || entry.files.length > 0);
  return about.theirs?.automatic && !isPersonsMessage
    ? "is another desk, and gets only people's messages"
    : null;
}

const autoReplied = { 'Auto-Submitted': 'auto-replied' };

async function writeAnswer(
  { tracker, templates }: Stationery,
  job: Job & { kind: 'answer' },
  to: string,
  audience: Audience,
  occasion: Occasion | null,
): Promise<Letter | { withheld: string }> {
  const { template, subject, variables, messageId: cause } = job.content;
  const url = await issueLinkOf(tracker, job.content);
  if (url === null) return { withheld: 'was asked for in a session that has ended' };
  const link = url === undefined ? {} : { url, minutes: tracker.config.web.link_minutes };
  const text = templates.render(`${template}.txt`, audience, { ...variables, ...link });
  const body = { text, files: [], headers: autoReplied };
  if (!occasion) {
    const [sender, references] = [senderOf(tracker.config, null), cause ? [cause] : []];
    return {
      ...body,
      sender,
      subject,
      references,
      messageId: await messageId(tracker.config, tracker.db.facts, job, to),
    };
  }
  return {
    ...body,
    ...(await headingOf(tracker, occasion)),
    subject: `${tagOf(threadOfOccasion(occasion))} ${subject}`,
    replyTo: await tokenAddress(tracker, occasion),
  };
}

/** A link's token is made only when its mail is written, so that the outbox never stores it. */
async function issueLinkOf(
  tracker: Tracker,
  { signIn, addressLink }: AnswerWithAddressLink,
): Promise<string | null | undefined> {
  if (signIn) return issueLink(tracker, signIn.site, signIn.link);
  return addressLink && issueAddressLink(tracker, addressLink);
}

async function writeAcknowledgement(stationery: Stationery, occasion: Occasion): Promise<Letter> {
  const { tracker, templates } = stationery;
  const { audience, item } = occasion;
  // The acknowledgement of an encrypted mail leaves out the title, which was secret. The address may be forged.
  const shown = isSecret(occasion) ? { ...item, values: { ...item.values, title: '' } } : item;
  const variables = {
    item: itemVariable(shown),
    url: linkTo(tracker, occasion),
    customer: customerOf(occasion),
    sender: senderOf(tracker.config, occasion.about.address),
  };
  const letter = {
    ...(await headingOf(tracker, { ...occasion, item: shown })),
    text: templates.render('acknowledgement.txt', audience, variables),
    files: [],
    headers: { ...autoReplied, ...filterHeaders(occasion) },
  };
  return { ...letter, secret: await secretFor(stationery, occasion, letter) };
}

function customerOf({ entry }: Occasion): Value | undefined {
  return entry.changes.find(({ property }) => property === 'creator')?.to;
}

async function writeNotification(
  stationery: Stationery,
  occasion: Occasion,
  notice: Notification,
): Promise<Letter> {
  const { tracker, templates } = stationery;
  const { audience, item, entry } = occasion;
  const site = publicUrl(tracker.config);
  const subscription = { username: audience.actor.username, item: item.id };
  const isOnNosy = notice.interest === undefined || notice.interest === 'joined';
  const wayOut = site && isOnNosy && (await unsubscribeHeaders(tracker.db.facts, site, subscription));
  const bare = {
    ...(await headingOf(tracker, occasion)),
    replyTo: await tokenAddress(tracker, occasion),
    headers: { 'Auto-Submitted': 'auto-generated', ...wayOut, ...filterHeaders(occasion) },
  };
  const secret = await secretFor(stationery, occasion, bare);
  if (isSecret(occasion) && !secret) {
    const text = templates.render('confidential.txt', audience, {
      id: item.id,
      url: linkTo(tracker, occasion),
    });
    return { ...bare, subject: tagOf(threadOfOccasion(occasion)), text, files: [] };
  }
  const author = inertName(entry.delegate ?? (entry.authorName || entry.author));
  return {
    ...bare,
    ...(await notificationBody(stationery, occasion, notice)),
    sender: { ...bare.sender, name: `${author} (via ${bare.sender.name})` },
    headers: { ...bare.headers, ...(entry.trust && { 'X-Postern-Trust': entry.trust }) },
    secret,
  };
}

async function secretFor(
  { sealer }: Stationery,
  occasion: Occasion,
  { sender, headers }: Pick<Letter, 'sender' | 'headers'>,
): Promise<Letter['secret']> {
  const { username } = occasion.audience.actor;
  if (!isSecret(occasion) || !(await sealer.hasKey(username))) return undefined;
  return { username, outside: { sender, headers, subject: tagOf(threadOfOccasion(occasion)) } };
}

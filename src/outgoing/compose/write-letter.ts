import type { Value } from '../../security/grant.js';
import { itemVariable } from '../../templates/load.js';
import type { Audience } from '../../templates/require-tag.js';
import { messageId } from '../addressing.js';
import type { Job } from '../couriers/courier.js';
import {
  addressOf,
  filterHeaders,
  headingOf,
  isSecret,
  linkTo,
  referenceOf,
  senderOf,
  threadOfOccasion,
  tokenAddress,
} from './heading.js';
import type { Letter, Occasion, Stationery } from './letter.js';
import { linkFor } from './link.js';
import { occasionOf, secretFor } from './occasion.js';
import { inert, noticeSubject } from './subject.js';
import { writeCopy, writeNotification } from './write-notification.js';

/** Gives the reason instead, if the mail must be withheld from this recipient. */
export async function writeLetter(
  stationery: Stationery,
  job: Job,
  to: string,
  audience: Audience,
): Promise<Letter | { withheld: string }> {
  const { tracker } = stationery;
  if (job.kind === 'copy') return writeCopy(stationery, job, to, audience);
  if (tracker.config.tracker.copy_to.includes(to))
    return { withheld: 'is a list, and gets only public copies' };
  const occasion = occasionOf(job, to, audience);
  if (job.kind === 'answer') return writeAnswer(stationery, job, to, audience, occasion);
  if (!occasion) return { withheld: job.user?.retired ? 'is retired' : 'does not hold Access' };
  if (job.kind === 'acknowledgement') return writeAcknowledgement(stationery, occasion);
  return writeNotification(stationery, occasion, job.content);
}

const autoReplied = { 'Auto-Submitted': 'auto-replied' };

async function writeAnswer(
  { tracker, templates }: Stationery,
  job: Job & { kind: 'answer' },
  to: string,
  audience: Audience,
  occasion: Occasion | null,
): Promise<Letter | { withheld: string }> {
  const { template, variables, through = null, messageId: cause } = job.content;
  const subject = inert(audience.voice.say(job.content.subject));
  const address = occasion ? addressOf(tracker.config, occasion.about) : through;
  const sender = senderOf(tracker.config, address);
  const { url, encryptFor, instead } = await linkFor(tracker, job.content, job.user);
  if (url === null) return { withheld: 'was asked for in a session that has ended' };
  const link =
    url === undefined
      ? {}
      : { url, minutes: tracker.config.web.link_minutes, encrypted: Boolean(encryptFor) };
  const text = templates.render(`${instead ?? template}.txt`, audience, { sender, ...variables, ...link });
  const body = { text, files: [], headers: autoReplied };
  if (!occasion) {
    const references = cause ? [cause] : [];
    return {
      ...body,
      sender,
      subject,
      references,
      messageId: await messageId(tracker.config, tracker.db.facts, job, to),
      secret: encryptFor
        ? { username: encryptFor, outside: { sender, subject, headers: autoReplied } }
        : undefined,
    };
  }
  return {
    ...body,
    ...(await headingOf(tracker, occasion)),
    subject: noticeSubject(threadOfOccasion(occasion), subject),
    replyTo: await tokenAddress(tracker, occasion),
  };
}

async function writeAcknowledgement(stationery: Stationery, occasion: Occasion): Promise<Letter> {
  const { tracker, templates } = stationery;
  const { audience, item } = occasion;
  // The acknowledgement of an encrypted mail leaves out the title, which was secret. The address may be forged.
  const shown = isSecret(occasion) ? { ...item, values: { ...item.values, title: '' } } : item;
  const address = addressOf(tracker.config, occasion.about);
  const variables = {
    item: itemVariable(shown),
    url: linkTo(tracker, occasion),
    reference: referenceOf(tracker.config, item.id),
    customer: customerOf(occasion),
    address,
    sender: senderOf(tracker.config, address),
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

import { publicUrl } from '../../config/public-url.js';
import type { Sealer } from '../../identity/sealer.js';
import type { Mailbox } from '../../mail/message.js';
import { readBlob } from '../../store/blobs.js';
import { itemVariable, type Templates } from '../../templates/load.js';
import type { Audience } from '../../templates/require-tag.js';
import { designate } from '../../tracker/classes.js';
import type { Item } from '../../tracker/items.js';
import type { Entry, StoredFile } from '../../tracker/journal.js';
import { passively } from '../../tracker/permissions.js';
import { entryAsSeen } from '../../tracker/query/checked-reads.js';
import type { Tracker } from '../../tracker/tracker.js';
import { tokenFor } from '../../tracker/users/reply-tokens.js';
import { issueLink } from '../../tracker/users/sign-in-links.js';
import { actingAt, anonymousUser } from '../../tracker/users/users.js';
import { showValue } from '../../tracker/values.js';
import { messageId, replyAddress, type Thread, threadRoot } from '../addressing.js';
import type { Job } from '../couriers/courier.js';
import { unsubscribeHeaders } from '../unsubscribe.js';

/** What a mail says, before it is MIME. */
export interface Letter {
  senderName: string;
  subject: string;
  text: string;
  files: (StoredFile & { content: Buffer })[];
  messageId: string;
  references: string[];
  replyTo?: Mailbox | undefined;
  headers: Record<string, string>;
  /** The user to encrypt it to, and the subject that then shows. */
  secret?: { username: string; subject: string };
}

export interface Desk {
  tracker: Tracker;
  templates: Templates;
  sealer: Sealer;
}

/** Null if the recipient may not, or may no longer, see what it is about. */
export async function writeLetter(desk: Desk, job: Job, to: string): Promise<Letter | null> {
  const { tracker } = desk;
  const actor = passively(actingAt(job.user ?? (await anonymousUser(tracker.db.read)), 'address'));
  const audience = { rules: tracker, actor };
  const plain = {
    senderName: tracker.config.tracker.name,
    files: [],
    headers: { 'Auto-Submitted': 'auto-replied' },
  };
  const cause = job.content.messageId ? [job.content.messageId] : [];
  const entry = job.about && entryAsSeen(tracker, actor, job.about.item, job.about.entry);
  if (job.kind === 'answer') {
    const { template, subject, variables, signIn } = job.content;
    // The token is made only now, so the outbox never holds one.
    const link = signIn && {
      url: await issueLink(tracker, signIn.site, signIn.link),
      minutes: tracker.config.web.link_minutes,
    };
    const text = desk.templates.render(`${template}.txt`, audience, { ...variables, ...link });
    if (!job.about || !entry)
      return { ...plain, subject, text, messageId: await messageId(tracker, job, to), references: cause };
    const thread = { designator: designate(job.about.item), internal: entry.internal };
    return {
      ...plain,
      subject: `${tagOf(thread)} ${subject}`,
      text,
      messageId: await messageId(tracker, job, to, thread),
      references: [threadRoot(tracker.config, thread.designator), ...cause],
      replyTo: await tokenAddress(tracker, to, job.about.item, entry),
    };
  }

  if (!job.about || !entry) return null;
  const { item } = job.about;
  const designator = designate(item);
  const isSecret = item.confidential || entry.confidential;
  const bareSubject = tagOf({ designator, internal: entry.internal });
  const threaded = {
    ...plain,
    subject: `${bareSubject} ${inert(showValue(item.values.title))}`,
    messageId: await messageId(tracker, job, to, { designator, internal: entry.internal }),
    // A reader who may not see the note must not get its id. Their reply would refer to it, and so become a note.
    references: [threadRoot(tracker.config, designator), ...(entry === job.about.entry ? cause : [])],
  };
  const site = publicUrl(tracker.config);
  const url = site && `${site}/${designator}`;
  const secret =
    isSecret && (await desk.sealer.hasKey(actor.username))
      ? { username: actor.username, subject: bareSubject }
      : undefined;

  if (job.kind === 'acknowledgement') {
    // The acknowledgement of an encrypted mail leaves out the title, which was secret. The address may be forged.
    const shown = isSecret ? { ...item, values: { ...item.values, title: '' } } : item;
    const text = desk.templates.render('acknowledgement.txt', audience, { item: itemVariable(shown), url });
    return { ...threaded, text, secret, ...(isSecret && { subject: bareSubject }) };
  }
  const wayOut =
    site && (await unsubscribeHeaders(tracker.db, site, { username: actor.username, item: designator }));
  const notice = {
    ...threaded,
    replyTo: await tokenAddress(tracker, to, item, entry),
    headers: { 'Auto-Submitted': 'auto-generated', ...wayOut },
  };
  if (isSecret && !secret) {
    return {
      ...notice,
      subject: bareSubject,
      text: desk.templates.render('confidential.txt', audience, { id: designator, url }),
    };
  }
  return {
    ...notice,
    ...(await notificationBody(desk, audience, item, entry, url)),
    senderName: `${inertName(entry.authorName || entry.author)} (via ${plain.senderName})`,
    headers: { ...notice.headers, 'X-Postern-Trust': entry.trust },
    secret,
  };
}

function tagOf({ designator, internal }: Thread): string {
  return `[${designator}]${internal ? ' [note]' : ''}`;
}

/**
 * The Reply-To with a reply token. Its display name includes the item, so that nobody picks it from an
 * address book to write about something new.
 */
async function tokenAddress(
  { config, db }: Tracker,
  to: string,
  item: Item,
  { internal }: Entry,
): Promise<Mailbox | undefined> {
  if (!config.outgoing.reply_tokens) return undefined;
  const [designator, token] = [designate(item), await tokenFor(db, to, item.key, internal)];
  return { name: `${config.tracker.name} ${designator}`, address: replyAddress(config, designator, token) };
}

async function notificationBody(
  { tracker, templates }: Desk,
  audience: Audience,
  item: Item,
  entry: Entry,
  url: string | undefined,
): Promise<Pick<Letter, 'text' | 'files'>> {
  const files: Letter['files'] = [];
  let room = tracker.config.outgoing.attachment_bytes;
  for (const file of entry.files) {
    const content = file.size <= room ? await readBlob(tracker.db, file.sha256) : null;
    if (content) files.push({ ...file, content });
    room -= content?.length ?? 0;
  }
  const variables = {
    item: itemVariable(item),
    url,
    entry: {
      ...entry,
      author: entry.claimedAddress ? `${entry.author} (${entry.claimedAddress})` : entry.author,
      changes: entry.changes.map((change) => ({
        ...change,
        from: showValue(change.from),
        to: showValue(change.to),
      })),
      files: entry.files.map((file) => ({ ...file, attached: files.some(({ id }) => id === file.id) })),
    },
  };
  return { text: templates.render('notification.txt', audience, variables), files };
}

/**
 * A reply inherits our subject, and acts with its own sender's rights. So nothing in a title may read
 * as a command there, not even after a mail client has decoded it as an encoded word.
 */
export function inert(title: string): string {
  const line = title.replace(/\p{Cc}+/gu, ' ').replaceAll('=?', '= ?');
  return /\[[^[\]]*=|\[\s*note\s*\]/i.test(line) ? line.replaceAll('[', '(').replaceAll(']', ')') : line;
}

/**
 * Breaks up a "/set" in a display name. A reply quotes the name in "On Monday, NAME wrote:", and if that line
 * is wrapped, the "/set" could start a line and read as a command.
 */
function inertName(name: string): string {
  return inert(name).replace(/(?<=^|\s)\/(?=[a-z])/gi, '/ ');
}

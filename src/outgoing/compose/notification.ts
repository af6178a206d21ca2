import { publicUrl } from '../../config/public-url.js';
import type { Holder, Value } from '../../security/grant.js';
import { type Trust, trustLevels } from '../../security/trust.js';
import { readBlob } from '../../store/blobs.js';
import { itemVariable } from '../../templates/load.js';
import { isMove } from '../../tracker/change/change.js';
import type { Item } from '../../tracker/items.js';
import type { Entry, StoredFile } from '../../tracker/journal.js';
import { assigneePermission } from '../../tracker/permissions.js';
import { listLinked } from '../../tracker/query/checked-reads.js';
import { entryAsSeen, type SeenEntry, toJudge } from '../../tracker/query/sight.js';
import { readersOf } from '../../tracker/readership.js';
import type { Tracker } from '../../tracker/tracker.js';
import { membersOf, showValue } from '../../tracker/values.js';
import { mailedEntryJson } from '../couriers/courier.js';
import { filesThatFit, fileToken } from '../large-files.js';
import { nameForLists } from '../lists.js';
import { bringsIn, type Notification } from '../outbox.js';
import { entryVariable, type Links } from './entry-variable.js';
import { addressOf, linkTo, patchSubjectOf, referenceOf, senderOf } from './heading.js';
import type { Letter, Occasion, Stationery } from './letter.js';
import { patchAuthorOf } from './patch-author.js';

export async function notificationBody(
  { tracker, templates }: Stationery,
  occasion: Occasion,
  notice: Notification,
): Promise<Pick<Letter, 'text' | 'files'>> {
  const { interest = 'follows', copied, linked } = notice;
  const { job, audience, about, item, entry: whole } = occasion;
  const { actor } = audience;
  const setsStatus = tracker.security.hasNodePermission(actor, 'Edit', toJudge(item), 'status');
  // A customer who may not set the status is spared the line saying that an answer has moved it.
  const routine = [...((!setsStatus && tracker.classes.get(item.className)?.workflow.onAnswer.keys()) || [])];
  const entry = copied ? { ...whole, text: null, subject: null, files: [] } : whole;
  const isNewToThem = bringsIn(notice) || (interest === 'announced' && about.entry.changes.some(isMove));
  const opening = isNewToThem ? await openingOf(tracker, actor, toJudge(item)) : null;
  const stored = [...entry.files, ...(opening?.files ?? [])];
  const files = await attachmentsAmong(tracker, stored);
  const links = await linksTo(
    tracker,
    occasion,
    stored.filter((file) => !files.some(({ id }) => id === file.id)),
  );
  // A subject that has less trust than its message keeps its line, which says so.
  const isInHeader = patchSubjectOf(occasion) !== null && !entry.subjectTrust;
  const isCopy = job.kind === 'copy';
  const named = isCopy ? withNamesForLists(occasion) : { item, entry };
  const variables = {
    item: itemVariable(named.item),
    url: linkTo(tracker, occasion),
    reference: referenceOf(tracker.config, item.id),
    entry: entryVariable(
      audience,
      item.className,
      { ...named.entry, ...(isInHeader && { subject: null }) },
      links,
      routine,
    ),
    patchAuthor: copied ? null : await patchAuthorOf(tracker, occasion),
    opening: opening && entryVariable(audience, item.className, opening, links, routine),
    interest: isCopy ? 'list' : interest,
    takingNeeds: interest === 'announced' ? trustToTake(tracker, occasion) : null,
    sender: senderOf(tracker.config, addressOf(tracker.config, about)),
    isTheirs:
      entry.opened &&
      entry.changes.some(({ property, to }) => property === 'creator' && to === actor.username),
    linked: linked ? (await listLinked(tracker, actor, item)).map(({ id }) => id) : [],
  };
  return { text: templates.render('notification.txt', audience, variables), files };
}

/** The least trust at which the reader could assign the item to themselves. Null if none is enough. */
function trustToTake(tracker: Tracker, { audience: { actor }, item }: Occasion): Trust | null {
  const { username, roles } = actor;
  const holds = (permission: string, trust: Trust, property?: string): boolean =>
    tracker.security.hasNodePermission({ username, roles, trust }, permission, toJudge(item), property);
  if (!holds(assigneePermission(tracker), 'admin-key')) return null;
  return trustLevels.find((trust) => holds('Edit', trust, 'assignedto')) ?? null;
}

function withNamesForLists({ item, entry }: Occasion): Pick<Occasion, 'item' | 'entry'> {
  const shown = (property: string, value: Value): Value => {
    if (value === null || (property !== 'creator' && item.properties.get(property)?.type !== 'user'))
      return value;
    return Array.isArray(value) ? membersOf(value).map(nameForLists) : nameForLists(showValue(value));
  };
  const values = Object.entries(item.values).map(([name, value]): [string, Value] => [
    name,
    shown(name, value),
  ]);
  return {
    item: { ...item, values: Object.fromEntries(values) },
    entry: {
      ...entry,
      author: nameForLists(entry.author),
      authorName: nameForLists(entry.authorName),
      delegate: entry.delegate && nameForLists(entry.delegate),
      claimedAddress: null,
      changes: entry.changes.map((change) => ({
        ...change,
        from: shown(change.property, change.from),
        to: shown(change.property, change.to),
      })),
    },
  };
}

async function openingOf(tracker: Tracker, actor: Holder, item: Item): Promise<SeenEntry | null> {
  const [row] = await tracker.db.query<{ entry: Entry }>(
    `select ${mailedEntryJson} as entry from journal where id = $1 and not internal`,
    [item.key],
  );
  const opening = row && entryAsSeen(tracker, actor, item, row.entry);
  return opening && (opening.text || opening.files.length > 0) ? opening : null;
}

async function attachmentsAmong({ config, db }: Tracker, stored: StoredFile[]): Promise<Letter['files']> {
  const files: Letter['files'] = [];
  for (const file of filesThatFit(config, stored)) {
    const content = await readBlob(db, file.sha256);
    if (content) files.push({ ...file, content });
  }
  return files;
}

/**
 * Staff sign in, so that no reply of theirs can quote a link that opens a note's file to a customer. A list is no user,
 * and gets no such link either.
 */
async function linksTo(
  tracker: Tracker,
  { job, audience: { actor }, about, entry }: Occasion,
  files: StoredFile[],
): Promise<Links> {
  const site = publicUrl(tracker.config);
  const signsIn =
    files.length > 0 &&
    (job.kind === 'copy' || entry.internal || readersOf(tracker, about.item).isStaff(actor));
  const links: Links = new Map();
  for (const file of files) {
    const path = signsIn
      ? `${file.id}?login`
      : `download/${await fileToken(tracker.db.facts, actor.username, file)}`;
    links.set(file.id, site ? `${site}/${path}` : null);
  }
  return links;
}

import { ourAddresses } from '../gateway/destinations.js';
import { say } from '../language/words.js';
import { isMailFile } from '../mail/body/files.js';
import { isFileToken, readFileToken } from '../outgoing/large-files.js';
import { readBlob } from '../store/blobs.js';
import { mapGently } from '../threads/gently.js';
import { answerDuesOf } from '../tracker/query/answer-due.js';
import { getFile, getItem, listLinked } from '../tracker/query/checked-reads.js';
import { type ItemRow, rowsOf } from '../tracker/query/item-pages.js';
import { readEntry, readJournalPage, SHOWN_CHARACTERS } from '../tracker/query/journal-pages.js';
import { type SeenEntry, type SeenItem, toJudge } from '../tracker/query/sight.js';
import { hasQueue } from '../tracker/query/views.js';
import { refused, Refused } from '../tracker/refusals.js';
import { type Caller, personOf } from '../tracker/tracker.js';
import { actingAt, userByName } from '../tracker/users/users.js';
import { voiceOf } from '../tracker/voices.js';
import {
  entryVariables,
  formattedVariables,
  plainVariable,
  propertyVariables,
  sizeText,
} from '../views/entries.js';
import { inWorker, type Wanted } from '../views/in-worker.js';
import { maskedPieces, maskPage } from '../views/masking.js';
import { pictureOf, pictureWords, viewAsSent, type Viewer, viewMessages } from '../views/messages.js';
import { downloadPatch, downloadSeries } from '../views/patches/series.js';
import type { TaskResults } from '../views/tasks.js';
import { copiedOutsiders, mailingsOf } from './audience.js';
import { isSignedIn } from './caller.js';
import { keptByLinked } from './linked.js';

export { sizeText } from '../views/entries.js';

const MOST_LINKED_SHOWN = 200;
const MOST_RECIPIENTS_SHOWN = 12;
/** Masking a longer page could stall other connections, so a worker thread does it. */
const LONGEST_MASKED_HERE = 300_000;

/** A message, by its item's designator and its entry's id. `root` stands before each address on our pages. */
export interface MessageAt {
  id: string;
  entry: string;
  root: string;
}

export interface Conversation {
  item: SeenItem & { isSpam: boolean };
  properties: object[];
  /** For staff, while the item waits for an answer that has a time. */
  answerDue: Date | null;
  entries: { id: string }[];
  /** For staff: who was in To or Cc, and is not on the item. */
  copied: string[];
  /** The cursor of the entries before these. */
  earlier: string | null;
  linked: SeenItem[];
  moreLinked: number;
  /** The linked items that an answer can also go to, and the properties that those keep. */
  answerable: ItemRow[];
  moreAnswerable: number;
  keptByLinked: string[];
}

export async function showConversation(
  caller: Caller,
  id: string,
  root: string,
  before?: string,
): Promise<Conversation> {
  const { tracker, actor } = caller;
  const item = await getItem(caller, id);
  const viewer = { ...caller, item, root };
  const linked = await listLinked(tracker, actor, item);
  const answerable = linked.filter(({ confirmed }) => confirmed);
  const kept = new Set(answerable.flatMap((other) => keptByLinked(tracker, toJudge(other))));
  const { entries, earlier } = await readJournalPage(tracker, actor, item, linked, before);
  const views = await viewMessages(viewer, entries);
  const mailings = await mailingsOf(caller, item, entries, MOST_RECIPIENTS_SHOWN);
  return {
    item,
    properties: propertyVariables(viewer),
    answerDue:
      (await answerDuesOf(tracker, actor, hasQueue(tracker, actor) ? [item] : [])).get(item.key) ?? null,
    entries: await mapGently(entries, (entry) => ({
      id: entry.id,
      mailing: mailings.get(entry.id),
      ...entryVariables(viewer, entry, views.get(entry.id)),
    })),
    copied: await copiedOutsiders(caller, item, entries),
    earlier,
    linked: linked.slice(0, MOST_LINKED_SHOWN),
    moreLinked: Math.max(linked.length - MOST_LINKED_SHOWN, 0),
    answerable: await rowsOf(tracker, actor, answerable.slice(0, MOST_LINKED_SHOWN)),
    moreAnswerable: Math.max(answerable.length - MOST_LINKED_SHOWN, 0),
    keptByLinked: [...kept].filter((name) => item.properties.has(name)),
  };
}

export async function findMessage(
  caller: Caller,
  { id, entry: entryId, root }: MessageAt,
): Promise<{ viewer: Viewer; entry: SeenEntry & { text: string } }> {
  const item = await getItem(caller, id);
  const entry = await readEntry(caller.tracker, caller.actor, item, entryId);
  if (typeof entry?.text !== 'string') throw refused('not-found');
  return { viewer: { ...caller, item, root }, entry: { ...entry, text: entry.text } };
}

export async function textOfMessage(caller: Caller, at: MessageAt): Promise<Iterable<string>> {
  const text = (await findMessage(caller, at)).entry.fullText ?? '';
  return isSignedIn(caller) ? [text] : maskedPieces(ourAddresses(caller.tracker), text);
}

/** A message's HTML version by itself, for when it cannot be shown in place of the text. */
export async function htmlOfMessage(caller: Caller, at: MessageAt): Promise<object> {
  const { viewer, entry } = await findMessage(caller, at);
  const formatted = found(await viewAsSent(viewer, entry));
  const places = { classes: caller.tracker.classes, root: at.root, files: [], voice: voiceOf(caller) };
  return { id: viewer.item.id, entry: entry.id, formatted: formattedVariables(formatted, places) };
}

type Part = NonNullable<TaskResults['part']>;

export async function pictureOfMessage(caller: Caller, at: MessageAt, sha256: string): Promise<Part> {
  const { viewer, entry } = await findMessage(caller, at);
  return found(await pictureOf(viewer, entry, sha256));
}

/** As an mbox: the patch of a message, or its series. Without a message, the item's latest series. */
export async function patchesOf(
  caller: Caller,
  id: string,
  entry: string | null,
  isSeries: boolean,
): Promise<Buffer> {
  const reader = { ...caller, item: await getItem(caller, id) };
  return isSeries || entry === null ? downloadSeries(reader, entry) : downloadPatch(reader, entry);
}

export async function openAttachedMail(caller: Caller, fileId: string, root: string): Promise<object> {
  const { id, wanted } = await attachedOf(caller, fileId);
  const partsAt = `${root}/${id}/parts/`;
  const { formatted, ...mail } = await inWorker(
    { kind: 'attached', partsAt, words: pictureWords(caller) },
    wanted,
  );
  const files = mail.files.map(({ name, size, sha256 }) => ({
    name,
    size: sizeText(size),
    address: partsAt + sha256,
  }));
  const places = { classes: caller.tracker.classes, root, files, voice: voiceOf(caller) };
  return {
    ...mail,
    id,
    files,
    plain: plainVariable(mail.text.slice(0, SHOWN_CHARACTERS), places),
    clipped: mail.text.length > SHOWN_CHARACTERS,
    formatted: formatted && formatted !== 'too heavy' ? formattedVariables(formatted, places) : null,
    unformatted: formatted === 'too heavy',
  };
}

export async function partOfAttachedMail(caller: Caller, fileId: string, sha256: string): Promise<Part> {
  return found(await inWorker({ kind: 'part', sha256 }, (await attachedOf(caller, fileId)).wanted));
}

async function attachedOf(caller: Caller, fileId: string): Promise<{ id: string; wanted: Wanted }> {
  const { id, sha256, ...file } = await getFile(caller, fileId);
  if (!isMailFile(file)) throw refused('not-found');
  return {
    id,
    wanted: { reader: personOf(caller), id: sha256, load: () => readBlob(caller.tracker.db, sha256) },
  };
}

function found<T>(thing: T | null): T {
  if (thing === null) throw refused('not-found');
  return thing;
}

/** A finished page as the caller may see it. A visitor is shown no mail address. */
export async function pageAsSeen(caller: Caller, html: string): Promise<string> {
  if (isSignedIn(caller)) return html;
  const [ours, reader] = [ourAddresses(caller.tracker), personOf(caller)];
  if (html.length <= LONGEST_MASKED_HERE) return maskPage(ours, html);
  return inWorker({ kind: 'mask', ours, html }, { reader, id: reader, load: () => Promise.resolve(null) });
}

/** The file behind a link in a notification, for as long as the link's recipient may see it. */
export async function fileByToken(visitor: Caller, token: string): ReturnType<typeof getFile> {
  const { facts } = visitor.tracker.db;
  const { id, username } = readFileToken(token);
  const user = await userByName(facts, username);
  const file =
    user && (await getFile({ ...visitor, actor: actingAt(user, 'admin-key') }, id).catch(unlessRefused));
  if (file && (await isFileToken(facts, token, file))) return file;
  throw refused('spent-link', say('file-link-expired'));
}

function unlessRefused(error: unknown): null {
  if (error instanceof Refused) return null;
  throw error;
}

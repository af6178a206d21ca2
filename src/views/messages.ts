import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { say } from '../language/words.js';
import { TooHeavy } from '../threads/pool.js';
import { maySee } from '../tracker/permissions.js';
import { type SeenEntry, type SeenItem, seesHistory, toJudge } from '../tracker/query/sight.js';
import type { Caller } from '../tracker/tracker.js';
import { voiceOf } from '../tracker/voices.js';
import type { Formatted, Terms } from './html/format.js';
import type { PictureWords } from './html/write.js';
import { inWorker, mailOf } from './in-worker.js';
import type { TaskResults } from './tasks.js';

/** `left out`: the page ran out of `PAGE_SECONDS` or `PAGE_CHARACTERS` before this message. */
export type MessageView = TaskResults['message'] | 'left out';

/** How long a page waits. Messages that are not done by then show as text, and are ready the next time. */
const PAGE_SECONDS = 6;
const PAGE_CHARACTERS = 2_000_000;

/** Keyed by all that the reader may see, so a message that has changed since is made anew. */
const views = new LRUCache<string, { view: MessageView }, () => Promise<MessageView>>({
  maxSize: 16_000_000,
  sizeCalculation: ({ view }) => sizeOf(view) + 200,
  ttl: 3_600_000,
  fetchMethod: async (_key, _stale, { context: make }) => ({ view: await make() }),
  ignoreFetchAbort: true,
});

function sizeOf(view: MessageView): number {
  return view && typeof view === 'object' ? view.message.length + view.history.length + view.rest.length : 0;
}

/** One reader of one item. `root` stands before each address on our pages. */
export interface Viewer extends Caller {
  item: SeenItem;
  root: string;
}

interface Source {
  id: string;
  isSigned: boolean;
  /** It was filed before pictures in `data:` addresses became files. */
  isOld: boolean;
}

export async function viewMessages(viewer: Viewer, entries: SeenEntry[]): Promise<Map<string, MessageView>> {
  const made = new Map<string, MessageView>();
  const sources = await findSources(viewer, entries);
  const deadline = Date.now() + PAGE_SECONDS * 1000;
  let room = PAGE_CHARACTERS;
  // The latest first, because people come to read those.
  for (const entry of entries.toReversed()) {
    const source = sources.find(({ id }) => id === entry.id);
    if (!source) continue;
    const isInTime = room > 0 && Date.now() < deadline;
    const view = isInTime ? await before(deadline, viewOf(viewer, entry, source)) : 'left out';
    room -= sizeOf(view);
    made.set(entry.id, view);
  }
  return made;
}

async function before(deadline: number, view: Promise<MessageView>): Promise<MessageView> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<null>((resolve) => (timer = setTimeout(resolve, deadline - Date.now(), null)));
  const leftOut = (): MessageView => 'left out';
  return Promise.race([view.catch(leftOut), late.then(leftOut)]).finally(() => clearTimeout(timer));
}

/**
 * A forwarder's note shares its raw mail with the customer's message. That HTML is mostly the customer's, so the note
 * is shown as text.
 */
const isForwardersNote = `journal.id <> journal.item and exists (
  select from journal as opening where opening.id = journal.item and opening.mail = journal.mail)`;

async function findSources({ tracker }: Viewer, entries: SeenEntry[]): Promise<Source[]> {
  const ids = entries.flatMap(({ id, mail, text, confidential }) =>
    mail && text !== null && !confidential ? id : [],
  );
  if (ids.length === 0) return [];
  return tracker.db.query<Source>(
    `select journal.id, fingerprint is not null as "isSigned", html is null as "isOld"
     from journal join mails on mails.id = journal.mail
     where journal.id = any ($1) and (html is not false or delegate is not null) and not pruned
       and not (${isForwardersNote})`,
    [ids],
  );
}

async function viewOf(viewer: Viewer, entry: SeenEntry, source: Source): Promise<MessageView> {
  const { tracker, actor, item, root } = viewer;
  const seen = [
    entry.id,
    entry.text,
    entry.fullText,
    entry.files,
    seesWhole(viewer, entry),
    maySee(tracker, actor, toJudge(item), 'files'),
  ];
  const key = hash(
    'sha256',
    JSON.stringify([seen, root, tracker.config.tracker.banners, pictureWords(viewer)]),
    'base64',
  );
  async function make(): Promise<MessageView> {
    const terms = await termsFor(viewer, entry, source);
    const task = {
      kind: 'message' as const,
      terms,
      isSigned: source.isSigned,
      isPassedOn: entry.delegate !== null,
    };
    return inWorker(task, mailOf(viewer, entry)).catch((error: unknown) => {
      if (!(error instanceof TooHeavy)) throw error;
      const why = error.cause instanceof Error ? error.cause.message : error.message;
      tracker.log.warn({ mail: entry.mail, error: why }, 'a mail is shown as text only');
      return 'too heavy';
    });
  }
  return (await views.fetch(key, { context: make }))?.view ?? null;
}

/** Whether this reader may see the entry's whole mail. A forwarded mail also holds the forwarder's note. */
export function seesWhole({ tracker, actor, item }: Viewer, entry: SeenEntry): boolean {
  const isPassedOn = entry.delegate !== null;
  return (
    entry.text !== null &&
    !isPassedOn &&
    !entry.confidential &&
    seesHistory(tracker, actor, toJudge(item), entry)
  );
}

async function termsFor(viewer: Viewer, entry: SeenEntry, { isOld }: Pick<Source, 'isOld'>): Promise<Terms> {
  const { tracker, actor, item, root } = viewer;
  const seesFiles = maySee(tracker, actor, toJudge(item), 'files');
  // A repeated picture is stored only once, so the files of the item's other entries are included.
  const files = await tracker.db.query<{ id: number; sha256: string }>(
    `select files.id, sha256 from journal join files on files.entry = journal.id
     where $3 and item = $1 and (not internal or $2) order by journal.id = $4, files.id desc limit 5000`,
    [item.key, entry.internal, seesFiles, entry.id],
  );
  return {
    text: entry.text ?? '',
    fullText: seesWhole(viewer, entry) ? entry.fullText : null,
    pictures: Object.fromEntries(files.map(({ id, sha256 }) => [sha256, `${root}/file${id}`])),
    partsAt: isOld && seesFiles ? `${root}/${item.id}/messages/${entry.id}/pictures/` : null,
    banners: tracker.config.tracker.banners,
    words: pictureWords(viewer),
  };
}

export function pictureWords(caller: Caller): PictureWords {
  const voice = voiceOf(caller);
  return {
    shown: voice.say(say('page-picture-shown')),
    notShown: voice.say(say('page-picture')),
    toDownload: voice.say(say('page-picture-to-download')),
    missing: voice.say(say('page-picture-missing')),
  };
}

/** A message's HTML version by itself, for when it cannot be shown in place of the text. */
export async function viewAsSent(viewer: Viewer, entry: SeenEntry): Promise<Formatted | null> {
  if (!seesWhole(viewer, entry)) return null;
  const terms = await termsFor(viewer, entry, { isOld: false });
  const view = await inWorker({ kind: 'as sent', terms }, mailOf(viewer, entry));
  if (view === 'too heavy') throw new TooHeavy('its HTML is too long');
  return view;
}

/** A picture that is no file of the item, if this reader's view of the message shows it. */
export async function pictureOf(
  viewer: Viewer,
  entry: SeenEntry,
  sha256: string,
): Promise<TaskResults['part']> {
  const view = (await viewMessages(viewer, [entry])).get(entry.id);
  if (
    !view ||
    typeof view !== 'object' ||
    !view.pictures.some((address) => address.endsWith(`/pictures/${sha256}`))
  )
    return null;
  return inWorker({ kind: 'part', sha256 }, mailOf(viewer, entry));
}

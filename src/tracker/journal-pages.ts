import type { Actor } from '../security/grant.js';
import { designate } from './classes.js';
import type { Item } from './items.js';
import { type Entry, entryJson } from './journal.js';
import { maySee, notesOn } from './permissions.js';
import { entryAsSeen } from './reading.js';
import { Refused } from './refusals.js';
import type { Tracker } from './tracker.js';

const PAGE_SIZE = 100;

/** A page has one character more than this of a longer text, by which it can tell. */
export const SHOWN_CHARACTERS = 30_000;

export interface JournalPage {
  /** Oldest first. Every page begins with the entry that opened the item. */
  entries: Entry[];
  /** The cursor of the entries that are left out after the first. */
  earlier: string | null;
}

const clippedJournal = `(
  select id, position, item, at, author, claimed_address, via, trust, fingerprint, changes, internal, confidential,
    mail, left(text, ${SHOWN_CHARACTERS + 1}) as text, left(full_text, ${SHOWN_CHARACTERS + 1}) as full_text
  from journal) as journal`;

/** The latest entries, or those before a cursor. Hidden notes take up no room, so they leave no trace. */
export async function readJournalPage(
  tracker: Tracker,
  actor: Actor,
  item: Item,
  before?: string,
): Promise<JournalPage> {
  const isShown = `($3 or not internal or changes @? '$[*] ? (!exists (@.automatic))')`;
  const rows = await tracker.db.query<{ entry: Entry }>(
    `select ${entryJson} as entry from ${clippedJournal} where id = any ($1::text || array(
       select id from journal where item = $1 and id <> $1 and ${isShown}
         and position < coalesce((select position from journal where id = $2 and item = $1), ${Number.MAX_SAFE_INTEGER})
       order by position desc limit ${PAGE_SIZE + 1}))
     order by position`,
    [item.key, before, maySee(tracker, actor, notesOn(item))],
  );
  const entries = rows.flatMap(({ entry }) => entryAsSeen(tracker, actor, item, entry) ?? []);
  const opening = entries.filter((entry) => entry.opened);
  const later = entries.filter((entry) => !entry.opened);
  const shown = later.slice(-PAGE_SIZE);
  return { entries: [...opening, ...shown], earlier: (later.length > PAGE_SIZE && shown[0]?.id) || null };
}

/** A message in full, with its quoted history. */
export async function readMessageText(
  tracker: Tracker,
  actor: Actor,
  item: Item,
  id: string,
): Promise<string> {
  const [row] = await tracker.db.query<{ entry: Entry }>(
    `select ${entryJson} as entry from journal where id = $1 and item = $2`,
    [id, item.key],
  );
  const text = row && entryAsSeen(tracker, actor, item, row.entry)?.fullText;
  if (typeof text === 'string') return text;
  throw new Refused({ reason: 'no-such-item', quote: designate(item) });
}

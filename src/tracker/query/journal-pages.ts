import { type Actor, isProved, matchesWhere } from '../../security/grant.js';
import { MODERATION } from '../change/change.js';
import type { Item } from '../items.js';
import { type Entry, entryJsonWith, selectEntries } from '../journal.js';
import { maySee, NOTES } from '../permissions.js';
import type { Tracker } from '../tracker.js';
import { entryAsSeen, type SeenEntry, type SeenItem, toJudge } from './sight.js';

const PAGE_SIZE = 100;
/** Rendering holds up the daemon, so a page of heavy entries ends early. */
const PAGE_BYTES = 1_000_000;
const FILE_BYTES = 500;

/** Longer texts are cut. One more character is fetched, so that the page can tell that there is more. */
export const SHOWN_CHARACTERS = 30_000;

export interface JournalPage {
  /** Oldest first. Every page begins with the entry that opened the item. */
  entries: SeenEntry[];
  /** The cursor of the entries that are left out after the first. */
  earlier: string | null;
}

const clipped = (text: string): string => `left(${text}, ${SHOWN_CHARACTERS + 1})`;
const clippedEntry = entryJsonWith(clipped('journal.text'), clipped('coalesce(full_text, journal.text)'));

/**
 * In these queries, `$3` is whether the reader sees notes, and `$4` lists the parts they see: null for all. `$5` has
 * the keys of the linked items that they see.
 */
const sees = (part: string): string => `coalesce(${part} = any ($4), true)`;

/** Whether `entryAsSeen` leaves anything of an entry. */
const isShown = `($3 or not internal or changes @? '$[*] ? (!exists (@.automatic))') and (
  ($3 or not internal) and (
    text is not null and ${sees(`'messages'`)} or
    ${sees(`'files'`)} and exists (select from files where entry = journal.id)) or
  exists (select from jsonb_array_elements(changes) as change where ${sees(`change ->> 'property'`)}
    and (link is null or change ->> 'property' <> '${MODERATION}' or
         (select coalesce(merged_into, key) from items where key = link) = any ($5))))`;

/** About how much of a page an entry takes. */
const weight = `octet_length(changes::text) + case when internal and not $3 then 0 else
  least(coalesce(octet_length(text), 0), ${SHOWN_CHARACTERS}) +
  least(coalesce(octet_length(full_text), 0), ${SHOWN_CHARACTERS}) +
  (select count(*) * ${FILE_BYTES} from files where entry = journal.id) end`;

/** The entries of a page after the opening one, with one more to tell whether there are earlier ones. */
const latestEntries = `
  select id, row_number() over later <= ${PAGE_SIZE} and sum(weight) over later - weight < ${PAGE_BYTES} as fits
  from (select id, position, ${weight} as weight from journal
        where item = $1 and id <> $1 and ${isShown}
          and position < coalesce((select position from journal where id = $2 and item = $1), ${Number.MAX_SAFE_INTEGER})
        order by position desc limit ${PAGE_SIZE + 1}) as latest
  window later as (order by position desc)`;

/** The latest entries, or those before a cursor. Hidden entries take up no room, so they leave no trace. */
export async function readJournalPage(
  tracker: Tracker,
  actor: Actor,
  seen: SeenItem,
  linked: SeenItem[],
  before?: string,
): Promise<JournalPage> {
  const item = toJudge(seen);
  const rows = await tracker.db.query<{ entry: Entry; cut: boolean }>(
    `with latest as (${latestEntries})
     select ${clippedEntry} as entry, exists (select from latest where not fits) as cut
     from journal where id = any ($1::text || array(select id from latest where fits))
     order by position`,
    [
      item.key,
      before,
      maySee(tracker, actor, item, NOTES),
      seenParts(tracker, actor, item),
      [seen, ...linked].map(({ key }) => key),
    ],
  );
  const entries = rows.flatMap(({ entry }) => entryAsSeen(tracker, actor, item, entry) ?? []);
  return { entries, earlier: (rows[0]?.cut && entries.find((entry) => !entry.opened)?.id) || null };
}

function seenParts({ security }: Tracker, actor: Actor, item: Item): string[] | null {
  const grants = security
    .grantsOn(actor, 'Access', item.class)
    .filter((grant) => isProved(grant, actor) && matchesWhere(grant.where, actor.username, item));
  return grants.every((grant) => grant.properties) ? grants.flatMap((grant) => grant.properties ?? []) : null;
}

export async function readEntry(
  tracker: Tracker,
  actor: Actor,
  item: SeenItem,
  id: string,
): Promise<SeenEntry | null> {
  const [entry] = await selectEntries(tracker.db, 'id = $1 and item = $2', [id, item.key]);
  return entry ? entryAsSeen(tracker, actor, toJudge(item), entry) : null;
}

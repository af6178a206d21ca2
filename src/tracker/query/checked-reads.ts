import { say, verbatim } from '../../language/words.js';
import type { Actor, Holder } from '../../security/grant.js';
import { blobPieces } from '../../store/blobs.js';
import { mapGently } from '../../threads/gently.js';
import { type ItemClass, parseDesignator } from '../classes.js';
import { findItem, type Item, itemJson } from '../items.js';
import { fileJson, selectEntries, type StoredFile } from '../journal.js';
import { maySee, NOTES, revealed } from '../permissions.js';
import { excerpt, Refused } from '../refusals.js';
import type { Caller, Rules, Tracker } from '../tracker.js';
import { accessCondition, parameters } from './access-condition.js';
import { entryAsSeen, itemAsSeen, type SeenEntry, type SeenItem, toJudge } from './sight.js';

export function getClass({ classes }: Rules, name: string): ItemClass {
  const itemClass = classes.get(name.toLowerCase());
  if (itemClass) return itemClass;
  const advice = say('the-classes', { classes: [...classes.keys()].join(', ') });
  throw new Refused({
    reason: 'not-found',
    quote: say('the-class', { name: excerpt(name) }),
    advice,
    field: 'class',
  });
}

/** `id` is a designator, or a number in the default class. */
export async function getItem(caller: Caller, id: string): Promise<SeenItem & { isSpam: boolean }> {
  const { tracker, actor } = caller;
  const designator = parseDesignator(tracker.classes, id, tracker.config.tracker.default_class);
  const found = designator && (await findItem(tracker.db.facts, designator));
  const item = found && revealed(tracker, actor, found);
  if (item && maySee(tracker, actor, item))
    return { ...itemAsSeen(tracker, actor, item), isSpam: found.hidden === 'spam' };
  throw new Refused({ reason: 'no-such-item', quote: verbatim(id) });
}

/** Oldest first. */
export async function readJournal(tracker: Tracker, actor: Actor, item: SeenItem): Promise<SeenEntry[]> {
  const entries = await selectEntries(tracker.db, 'item = $1', [item.key]);
  const seen = await mapGently(entries, (entry) => entryAsSeen(tracker, actor, toJudge(item), entry));
  return seen.filter((entry) => entry !== null);
}

/** The linked items that the actor may see, whichever of the two was opened first. */
export async function listLinked(
  tracker: Tracker,
  actor: Holder,
  item: SeenItem,
): Promise<(SeenItem & { confirmed: boolean })[]> {
  const { values, bind } = parameters();
  const key = bind(item.key);
  const rows = await tracker.db.query<{ item: Item; confirmed: boolean }>(
    `select ${itemJson} as item, confirmed
     from (select other as key, bool_or(confirmed) as confirmed
           from (select other, confirmed from links where item = ${key}
                 union all select item, confirmed from links where other = ${key}) as either group by other) as linked
     join items using (key)
     where ${accessCondition(tracker, actor, bind)} order by class, number`,
    values,
  );
  return rows.map((row) => ({ ...itemAsSeen(tracker, actor, row.item), confirmed: row.confirmed }));
}

/** `id` is `file3` or `3`. */
export async function getFile(
  caller: Caller,
  id: string,
): Promise<StoredFile & { item: SeenItem; pieces: AsyncGenerator<Buffer, void> }> {
  const { tracker, actor } = caller;
  const [row] = await tracker.db.query<{ file: StoredFile; item: Item; internal: boolean }>(
    `select ${fileJson} as file, ${itemJson} as item, journal.internal
     from files join journal on journal.id = files.entry join items on items.key = journal.item
     where files.id = $1`,
    [/^(?:file)?(\d{1,15})$/i.exec(id)?.[1] ?? null],
  );
  const item = row && revealed(tracker, actor, row.item);
  const isVisible =
    item && maySee(tracker, actor, item, 'files') && (!row.internal || maySee(tracker, actor, item, NOTES));
  if (!isVisible) throw new Refused({ reason: 'no-such-item', quote: verbatim(id) });
  return {
    ...row.file,
    item: itemAsSeen(tracker, actor, item),
    pieces: blobPieces(tracker.db, row.file.sha256),
  };
}

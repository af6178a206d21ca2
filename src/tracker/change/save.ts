import { ANONYMOUS } from '../../security/grant.js';
import type { Blob } from '../../store/blobs.js';
import type { Database } from '../../store/database.js';
import { Conflict } from '../../store/errors.js';
import { defineWrite, type Numbers, type Write } from '../../store/writes.js';
import { designate } from '../classes.js';
import type { Values } from '../items.js';
import { registration } from '../users/users.js';
import { isEmpty } from '../values.js';
import type { Change, NewFile } from './change.js';
import { changesNothing, entriesOf, isOnlyNote, type NewEntry } from './entries.js';

/** A row with `moves` only draws a number, for an item that exists. */
const newItem = defineWrite<{
  key: string;
  class: string;
  properties?: Values;
  confidential?: boolean;
  at?: Date;
  moves?: true;
}>({
  name: 'new_items',
  columns: 'key text, class text, properties jsonb, confidential boolean, at timestamptz, moves boolean',
  sql: `counted as (
      insert into counters select class, count(*) from new_items group by class order by class
      on conflict (class) do update set last = counters.last + excluded.last
      returning class, last),
    numbered as (
      select new_items.*, last + 1 - row_number() over (partition by class order by key desc) as number
      from new_items join counted using (class)),
    opened as (
      insert into items (key, class, number, properties, confidential, creation, activity)
      select key, class, number, properties, confidential, at, at from numbered where moves is null
      returning key)`,
  numbers: 'select jsonb_object_agg(key, number) from numbered left join opened using (key)',
});

/**
 * Messages that change no property leave the version alone, so they never conflict with each other. An item must
 * not have been touched at all since this statement began if it is merged, or a message would be left behind on it,
 * and likewise if the change rests on its latest entry being at `position`.
 */
const changedItem = defineWrite<{
  key: string;
  version: number;
  properties: Values | null;
  at: Date | null;
  target?: string;
  position?: number | undefined;
  address?: string | undefined;
  /** `renumberedItem` writes the row. This one keeps other changes to the item out of the same statement. */
  moves?: true;
}>({
  name: 'changed_items',
  columns:
    'key text, version integer, properties jsonb, at timestamptz, target text, position bigint, address text, moves boolean',
  lock: (row) => row.key,
  exclusive: true,
  stale: `version <> (select version from items where key = given.key) or
    position is not null and exists (select from journal where item = given.key and journal.position > given.position)`,
  sql: `updated_items as (
    update items set
      version = case when items.version = changed.version and (
                       target is null and position is null or
                       items.xmin = (select seen.xmin from items as seen where seen.key = changed.key))
                then items.version + (changed.properties is not null)::integer else conflict() end,
      properties = coalesce(changed.properties, items.properties),
      activity = greatest(items.activity, changed.at),
      moved_to = coalesce(changed.address, items.moved_to),
      merged_into = coalesce(target, items.merged_into),
      hidden = case when target is null then items.hidden else 'merged' end
    from changed_items as changed where items.key = changed.key and moves is null)`,
});

/**
 * Goes with a row of `newItem` and one of `changedItem`, whose SQL comes first because kinds are sorted by name. A row
 * stays behind as of a merged item, so that the old number leads on and is not given out again.
 */
const renumberedItem = defineWrite<{ key: string; stub: string; old_class: string; old_number: number }>({
  name: 'renumbered_items',
  columns: 'key text, stub text, old_class text, old_number integer',
  sql: `renumbered as (
      update items set
        version = case when items.version = changed.version and (
                         position is null or items.xmin = (select seen.xmin from items as seen where seen.key = changed.key))
                  then items.version + 1 else conflict() end,
        class = numbered.class, number = numbered.number, moved_to = changed.address, properties = changed.properties,
        activity = greatest(items.activity, changed.at)
      from changed_items as changed join numbered using (key) where items.key = changed.key
      returning items.key, creation, activity),
    left_behind as (
      insert into items (key, class, number, properties, confidential, creation, activity, hidden, merged_into)
      select stub, old_class, old_number, '{"creator": "${ANONYMOUS}"}', false, creation, activity, 'merged', key
      from renumbered join renumbered_items using (key))`,
});

const movedEntries = defineWrite<{ source: string; target: string }>({
  name: 'merges',
  columns: 'source text, target text',
  sql: `moved as (update journal set item = target from merges where item = source returning id, text),
    moved_words as (delete from search_parts using merges where item = source),
    requeued as (
      insert into unindexed (entry, bytes) select id, coalesce(octet_length(text), 0) from moved on conflict do nothing),
    redirected as (update items set merged_into = target from merges where merged_into = source),
    unlinked as (
      delete from links using merges where source in (item, other)
      returning target, case when item = source then other else item end as far, confirmed),
    relinked as (insert into links select target, far, confirmed from unlinked where far <> target on conflict do nothing)`,
});

const entryColumns = `id, item, at, author, author_name, claimed_address, delegate, via, trust, fingerprint, changes, text, full_text,
  subject, subject_trust, quiet, unmailed, internal, confidential, mail, link, signature_fault`;

const newEntry = defineWrite<object>({
  name: 'new_entries',
  columns: `id text, item text, at timestamptz, author text, author_name text, claimed_address text, delegate text, via text, trust text,
    fingerprint text, changes jsonb, subject text, subject_trust text, quiet boolean, unmailed boolean, internal boolean, confidential boolean, mail text,
    link text, signature_fault jsonb`,
  bulky: { text: 'text', full_text: 'text' },
  sql: `journalled as (insert into journal (${entryColumns}) select ${entryColumns} from new_entries)`,
});

const newLink = defineWrite<{ item: string; other: string; confirmed: boolean }>({
  name: 'new_links',
  columns: 'item text, other text, confirmed boolean',
  sql: `linked as (
    insert into links select * from new_links
    on conflict (item, other) do update set confirmed = links.confirmed or excluded.confirmed)`,
});

const endedLink = defineWrite<{ one: string; another: string }>({
  name: 'ended_links',
  columns: 'one text, another text',
  sql: `links_ended as (delete from links using ended_links where (item, other) in ((one, another), (another, one)))`,
});

/** Only an imported file comes with its `id`. */
export const newFile = defineWrite<{
  id?: number;
  entry: string;
  name: string;
  type: string;
  size: number;
  sha256: string;
}>({
  name: 'new_files',
  columns: 'id bigint, entry text, name text, type text, size integer, sha256 text',
  sql: `filed as (
    insert into files (id, entry, name, type, size, sha256)
    select coalesce(id, nextval('files_id_seq')), entry, name, type, size, sha256 from new_files)`,
});

function changeWrites(change: Change): Write[] {
  const { itemKey: item, draft } = change;
  return [
    itemWrite(change),
    ...entriesOf(change).flatMap((entry) => entryWrites(item, entry)),
    ...(draft.linkedTo ? [newLink({ item, other: draft.linkedTo.key, confirmed: false })] : []),
    ...mergeWrites(change),
    ...moveWrites(change),
  ];
}

function moveWrites({ id, itemKey: key, draft: { move, itemClass } }: Change): Write[] {
  if (!move?.changesClass) return [];
  // Our Message-IDs carry the end of the item's key, so the key under the old number must end alike.
  const stub = `${id}-${key}`;
  return [
    newItem({ key, class: itemClass.name, moves: true }),
    renumberedItem({ key, stub, old_class: move.item.class, old_number: move.item.number }),
  ];
}

function mergeWrites({ itemKey: target, draft: { merge, origin } }: Change): Write[] {
  if (!merge) return [];
  const { key, version } = merge.other;
  if (merge.kind === 'unlinked') return [endedLink({ one: target, another: key })];
  // An answer can be sent along a confirmed link, and a reply token never adds a reader.
  if (merge.kind === 'linked')
    return [newLink({ item: target, other: key, confirmed: origin.actor.trust !== 'token' })];
  return [
    changedItem({ key, version, properties: { creator: ANONYMOUS }, at: null, target }),
    movedEntries({ source: key, target }),
  ];
}

function entryWrites(item: string, entry: NewEntry): Write[] {
  const { id, at, author, delegate, via, trust, fingerprint, changes, subject, text, fullText } = entry;
  return [
    newEntry({
      ...{ id, item, at, author, delegate, via, trust, fingerprint, changes, subject },
      internal: entry.internal,
      confidential: entry.confidential,
      mail: entry.mail,
      quiet: entry.isGesture,
      unmailed: entry.quiet,
      link: entry.link?.key,
      author_name: entry.authorName,
      claimed_address: entry.claimedAddress,
      subject_trust: entry.subjectTrust,
      signature_fault: entry.signatureFault,
      text: text ?? undefined,
      full_text: (fullText !== text && fullText) || undefined,
    }),
    ...entry.files.map(({ name, type, content, sha256 }) =>
      newFile({ entry: id, name, type, size: content.length, sha256 }),
    ),
  ];
}

function itemWrite({ draft, itemKey: key, values, changes }: Change): Write {
  const { item, itemClass, origin, confidential = false } = draft;
  const properties = Object.fromEntries(Object.entries(values).filter(([, value]) => !isEmpty(value)));
  if (!item) return newItem({ key, class: itemClass.name, properties, confidential, at: origin.at });
  // Every reader sees `activity`, so it does not move for what some of them must not notice.
  const isOnlyLink = draft.merge && draft.merge.kind !== 'merged' && changes.length === 1 && !draft.message;
  // Nor does it move for a rule, or a reminder would put off the closing that it warns of.
  const isByRule = origin.via === 'rule';
  return changedItem({
    key,
    version: item.version,
    position: draft.merge ? undefined : draft.position,
    address: draft.move?.address,
    ...(draft.move?.changesClass && { moves: true }),
    properties: changes.length > 0 ? properties : null,
    at: isOnlyNote(draft.internal, changes) || isOnlyLink || isByRule ? null : origin.at,
  });
}

/** The item's designator, once the commit has given a new or moved one its number. */
function committedId({ draft, itemKey }: Change, numbers: Numbers): string {
  const number = draft.item && !draft.move?.changesClass ? draft.item.number : (numbers[itemKey] ?? 0);
  return draft.knownAs ?? designate({ class: draft.itemClass.name, number });
}

export function blobOfFile({ sha256, content }: NewFile): Blob {
  return { key: sha256, bytes: content };
}

/** Commits changes to different items, together with other writes. Gives each item's designator. */
export async function commitChanges(
  db: Database,
  changes: Change[],
  writes: Write[],
  blobs: Blob[] = [],
): Promise<string[]> {
  const real = changes.filter((change) => !changesNothing(change));
  const newcomers = new Map(real.flatMap((change) => change.newcomers.map((user) => [user.username, user])));
  const files = real.flatMap(entriesOf).flatMap((entry) => entry.files.map(blobOfFile));
  try {
    const numbers = await db.commit(
      [...[...newcomers.values()].map(registration), ...real.flatMap(changeWrites), ...writes],
      [...files, ...blobs],
    );
    return changes.map((change) => committedId(change, numbers));
  } catch (error) {
    if (error instanceof Conflict && changes[0]?.draft.item) error.contested = changes[0].itemKey;
    throw error;
  }
}

/** What of an item and its journal one reader is shown. Pages, mail, commands and webhooks show nothing else. */

import type { Property } from '../../config/policy.js';
import { ANONYMOUS, type Holder, type Node } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import { MODERATION } from '../change/change.js';
import { isOnlyNote, type NewEntry } from '../change/entries.js';
import { designate } from '../classes.js';
import type { Item, Values } from '../items.js';
import type { Entry } from '../journal.js';
import { HISTORY, type ItemPart, maySee, NOTES, TRUST } from '../permissions.js';
import type { Rules } from '../tracker.js';

/** Neither JSON nor a template can reach what is kept under a symbol. */
const WHOLE = Symbol('whole item');

/** An item as one reader may see it. It is no `Item`, so neither can be passed where the other is meant. */
export interface SeenItem extends Pick<Item, 'key' | 'number' | 'creation' | 'activity' | 'confidential'> {
  /** Such as `issue12`. */
  id: string;
  className: string;
  properties: ReadonlyMap<string, Property>;
  values: Values;
  [WHOLE]: Item;
}

/** The item with every value, on which a grant's `where` is tested. It is never for showing. */
export const toJudge = (item: SeenItem): Item => item[WHOLE];

/** A stored entry, or one that is about to be. Its `trust` is null for a reader who may not see that. */
export type SeenEntry<Whole = Entry> = Omit<Whole, 'trust' | 'link'> & { trust: Trust | null };

export function itemAsSeen(rules: Rules, actor: Holder, item: Item): SeenItem {
  const { key, number, creation, activity, confidential } = item;
  const isSeen = ([name]: [string, unknown]): boolean => maySee(rules, actor, item, name);
  return {
    id: designate(item),
    className: item.class,
    key,
    number,
    creation,
    activity,
    confidential,
    properties: new Map([...(rules.classes.get(item.class)?.properties ?? [])].filter(isSeen)),
    values: Object.fromEntries(Object.entries(item.values).filter(isSeen)),
    [WHOLE]: item,
  };
}

/** Null if the actor may see nothing of it. The entry that opened the item is always there. */
export function entryAsSeen<Whole extends Entry | NewEntry>(
  rules: Rules,
  actor: Holder,
  item: Node,
  { link, ...entry }: Whole,
): SeenEntry<Whole> | null {
  if (!maySee(rules, actor, item)) return null;
  const sees = (part: ItemPart): boolean => maySee(rules, actor, item, part);
  const isHiddenNote = entry.internal && !sees(NOTES);
  if (isHiddenNote && isOnlyNote(true, entry.changes)) return null;

  const text = !isHiddenNote && sees('messages') ? entry.text : null;
  const files = !isHiddenNote && sees('files') ? entry.files : [];
  // Only those who may see both items learn that they are linked.
  const isHiddenLink = link !== null && !maySee(rules, actor, link);
  const changes = entry.changes.filter(
    ({ property }) => sees(property) && !(isHiddenLink && property === MODERATION),
  );
  if (text === null && files.length === 0 && changes.length === 0 && !entry.opened) return null;

  const fullText = text !== null && seesHistory(rules, actor, item, entry) ? entry.fullText : text;
  const seen = {
    ...entry,
    text,
    fullText,
    subject: text === null ? null : entry.subject,
    files,
    changes,
    ...(isHiddenNote && { internal: false, mail: null }),
  } as SeenEntry<Whole>;
  if (sees(TRUST)) return seen;
  return {
    ...seen,
    trust: null,
    fingerprint: null,
    signatureFault: null,
    subjectTrust: null,
    changes: changes.map((change) => ({ ...change, trust: undefined })),
  };
}

/** Whether the actor may see all that the entry's mail quoted. Everyone may of their own mail. */
export function seesHistory(
  rules: Rules,
  actor: Holder,
  item: Node,
  { author }: Pick<Entry, 'author'>,
): boolean {
  return (author === actor.username && author !== ANONYMOUS) || maySee(rules, actor, item, HISTORY);
}

/** What is left of an entry for someone who may see nothing of the change, such as when and by whom it was made. */
export function emptied({ id, at, opened, author, authorName, via, confidential, quiet }: Entry): SeenEntry {
  const origin = { claimedAddress: null, delegate: null, trust: null, fingerprint: null, mail: null };
  const content = { text: null, fullText: null, subject: null, subjectTrust: null, files: [], changes: [] };
  return {
    id,
    at,
    opened,
    author,
    authorName,
    via,
    confidential,
    quiet,
    internal: false,
    signatureFault: null,
    ...origin,
    ...content,
  };
}

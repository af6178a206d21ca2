import type { Message } from '../mail/message.js';
import { threadOf } from '../outgoing/addressing.js';
import { defineLookup } from '../store/lookups.js';
import { defineWrite, type Write } from '../store/writes.js';
import type { Assignment, Change } from '../tracker/change.js';
import { parseDesignator } from '../tracker/classes.js';
import { findItem, type Item, itemJson } from '../tracker/items.js';
import type { Mail } from './mail.js';

const MOST_ANCESTORS = 12;
/** Only the first claims on an id can matter, and a stranger must not be able to pile up more. */
const MOST_CLAIMS = 20;

interface Claim {
  item: Item;
  /** Null while the mail is known only from a reply to it. */
  sender: string | null;
  destination: string;
  commands: Assignment[] | null;
  internal: boolean;
}

const claimsById = defineLookup<Claim[]>(
  `select json_agg(json_build_object('item', (select ${itemJson} from items where key = threads.item),
     'sender', sender, 'destination', destination, 'commands', commands, 'internal', internal) order by position)
   from threads where message_id = asked.key`,
);

const unacceptedSenders = defineLookup<string[]>(
  `select json_agg(distinct sender) from mails where message_id = asked.key and outcome in ('refused', 'held')`,
);

const newClaim = defineWrite<Omit<Claim, 'item'> & { message_id: string; position: number; item: string }>({
  name: 'new_threads',
  columns:
    'message_id text, position integer, item text, sender text, destination text, commands jsonb, internal boolean',
  lock: (row) => row.message_id,
  exclusive: true,
  sql: 'threaded as (insert into threads select * from new_threads)',
});

/** Short enough for an index. */
export const storedId = (id: string): string => id.slice(0, 500).toWellFormed();

async function claimsOn({ read }: Mail, id: string | null): Promise<Claim[]> {
  return (id ? await claimsById(read, storedId(id)) : null) ?? [];
}

/** The parent first, then back to the thread's first mail. */
function ancestorsOf({ inReplyTo, references, messageId }: Message): string[] {
  const ids = [...new Set([...(inReplyTo ? [inReplyTo] : []), ...references.toReversed()].map(storedId))];
  const others = ids.filter((id) => id !== (messageId && storedId(messageId)));
  return others.length > MOST_ANCESTORS
    ? others.toSpliced(MOST_ANCESTORS - 1, others.length - MOST_ANCESTORS)
    : others;
}

/** An id belongs to the first sender who used it. Whoever reuses it later gains nothing. */
function owning(mail: Mail, claims: Claim[]): Claim | undefined {
  const first = claims.find((claim) => claim.sender !== null);
  // One mail to two addresses made two items, and a reply belongs to the one at its own address.
  return (
    claims.find(
      (claim) => first && claim.sender === first.sender && claim.destination === mail.destination.address,
    ) ?? first
  );
}

export interface Lineage {
  /** The items that the headers point at, the surest first. */
  items: Item[];
  /** The mail descends from an internal note. */
  internal: boolean;
}

export async function traceLineage(mail: Mail): Promise<Lineage> {
  const [own, ...ancestors] = await Promise.all([
    claimsOn(mail, mail.message.messageId),
    ...ancestorsOf(mail.message).map((id) => trace(mail, id)),
  ]);
  // A reply that overtook this mail has opened its item. The title keeps a guessed id from catching it.
  const overtaken = owning(mail, own)
    ? []
    : own.filter(({ item }) => item.values.title === mail.subject.title);
  const items = [
    ...ancestors.map((each) => each.item),
    ...ancestors.map((each) => each.awaitedBy),
    overtaken[0]?.item,
  ];
  return { items: items.filter((item) => item != null), internal: ancestors.some((each) => each.internal) };
}

async function trace(
  mail: Mail,
  id: string,
): Promise<{ item?: Item | null; awaitedBy?: Item; internal: boolean }> {
  const ours = threadOf(mail.tracker.config, id);
  if (ours) {
    const designator = parseDesignator(mail.tracker.classes, ours.designator);
    return { item: designator && (await findItem(mail.read, designator)), internal: ours.internal };
  }
  const claims = await claimsOn(mail, id);
  const owner = owning(mail, claims);
  return owner
    ? { item: owner.item, internal: owner.internal }
    : { awaitedBy: claims[0]?.item, internal: false };
}

/** The commands in the parent's subject, which a reply repeats without its author meaning them. */
export async function inheritedCommands(mail: Mail): Promise<Assignment[]> {
  const { tracker, subject, destination, from } = mail;
  const [parent] = ancestorsOf(mail.message);
  if (!parent || subject.assignments.length === 0 || threadOf(tracker.config, parent)) return [];
  const claims = (await claimsOn(mail, parent)).filter((claim) => claim.sender !== null);
  const unaccepted = (await unacceptedSenders(mail.read, parent)) ?? [];
  const isKnown =
    claims.length + unaccepted.length > 0 && unaccepted.every((sender) => sender === from.address);
  const isUpdate =
    (subject.designator ?? destination.designator ?? (await traceLineage(mail)).items[0]) !== undefined;
  // A parent that we refused or never saw may have had any of them, and a stranger may have written it.
  if (!isKnown && subject.isReply && isUpdate) return subject.assignments;
  return claims.flatMap((claim) => claim.commands ?? []);
}

/** Ties the mail's id to its item, and for a new item the ids of ancestors that have yet to come. */
export async function threadWrites(mail: Mail, { draft, itemKey }: Change): Promise<Write[]> {
  const { messageId } = mail.message;
  const ids = [...(messageId ? [storedId(messageId)] : []), ...(draft.item ? [] : ancestorsOf(mail.message))];
  const writes: Write[] = [];
  for (const id of ids.filter((each) => !threadOf(mail.tracker.config, each))) {
    const isOwn = messageId !== null && id === ids[0];
    const position = (await claimsOn(mail, id)).length;
    if (position >= (isOwn ? MOST_CLAIMS : 1)) continue;
    writes.push(
      newClaim({
        message_id: id,
        position,
        item: itemKey,
        sender: isOwn ? mail.from.address : null,
        destination: mail.destination.address,
        commands: isOwn && mail.subject.assignments.length > 0 ? mail.subject.assignments : null,
        internal: isOwn && draft.internal === true,
      }),
    );
  }
  return writes;
}

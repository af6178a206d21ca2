import { createHash } from 'node:crypto';
import { glance } from '../../gateway/read/parse.js';
import type { Message } from '../../mail/message.js';
import type { Entry } from './entry.js';

interface Placed {
  entry: Entry;
  time: number;
  id: string | undefined;
  /** The nearest first. */
  ancestors: string[];
}

/** A reply's parent may be missing from the archive, and then an earlier ancestor has to do. */
const MOST_ANCESTORS = 3;

/** Keeps the given order or that of the dates, but never lets a reply come before the mail that it answers. */
export async function inThreadOrder(entries: Entry[], by: 'date' | 'position'): Promise<Entry[]> {
  const mails: Placed[] = [];
  for (const entry of entries) mails.push(place(entry, await headOf(entry), mails.at(-1)));
  if (by === 'date') mails.sort((one, other) => one.time - other.time);
  return parentsFirst(mails).map(({ entry }) => entry);
}

/** An entry that cannot be read keeps its place, and is reported when its turn comes. */
async function headOf(entry: Entry): Promise<Message | null> {
  const stream = entry.open();
  try {
    const first: IteratorResult<Buffer, undefined> = await stream[Symbol.asyncIterator]().next();
    return first.value ? glance(first.value) : null;
  } catch {
    return null;
  } finally {
    stream.destroy();
  }
}

function place(entry: Entry, head: Message | null, previous: Placed | undefined): Placed {
  const { date, messageId, inReplyTo, references = [] } = head ?? {};
  const ancestors = new Set([...(inReplyTo ? [inReplyTo] : []), ...references.toReversed()]);
  return {
    entry,
    time: date?.getTime() ?? previous?.time ?? 0,
    id: messageId ? keyOf(messageId) : undefined,
    ancestors: [...ancestors].slice(0, MOST_ANCESTORS).map(keyOf),
  };
}

/** Hashed because V8 keeps a substring as a slice of its source, so the id would keep all headers in memory. */
function keyOf(id: string): string {
  return createHash('sha256').update(id).digest().toString('base64', 0, 12);
}

function parentsFirst(mails: Placed[]): Placed[] {
  // Of several mails with one id, the first counts.
  const byId = new Map(mails.toReversed().map((mail) => [mail.id, mail]));
  const parentOf = (mail: Placed): Placed | undefined =>
    mail.ancestors.map((id) => byId.get(id)).find(Boolean);
  const ordered = new Set<Placed>();
  for (const mail of mails) {
    const line = new Set<Placed>();
    for (
      let next: Placed | undefined = mail;
      next && !ordered.has(next) && !line.has(next);
      next = parentOf(next)
    )
      line.add(next);
    for (const each of [...line].reverse()) ordered.add(each);
  }
  return [...ordered];
}

import { rawKey } from '../gateway/log/write.js';
import type { Actor } from '../security/grant.js';
import { readBlob } from '../store/blobs.js';
import { type Item, itemJson } from '../tracker/items.js';
import { type Entry, entryJson } from '../tracker/journal.js';
import { emptied, entryAsSeen, itemAsSeen } from '../tracker/query/sight.js';
import type { Tracker } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import { actingAt, type User } from '../tracker/users/users.js';
import { withoutWorkingTokens } from '../views/raw.js';

/**
 * All that is stored of a person, as the pieces of one JSON document. Others' words are in it as far as the person
 * may see them. Anyone may export themselves.
 */
export async function exportUser(
  tracker: Tracker,
  actor: Actor,
  name: string,
): Promise<AsyncGenerator<string, void>> {
  const user = await showUser(tracker, actor, name);
  return documentOf(tracker, user, actingAt(user, actor.trust ?? 'address'));
}

async function* documentOf(tracker: Tracker, user: User, reader: Actor): AsyncGenerator<string, void> {
  const { db } = tracker;
  const { username, addresses } = user;
  const select = (query: string): Promise<object[]> =>
    db.query(`with person as (select $1::text as name, $2::text[] as addresses) ${query}`, [
      username,
      addresses,
    ]);
  const facts = {
    user: { ...user, ...(await select('select created from users where username = $1'))[0] },
    keys: await select('select fingerprint, trust, created, armored from keys where username = $1'),
    sessions: await select('select trust, expires from sessions where username = $1'),
    sentToThem: await select(
      'select kind, address, state, created, error from outbox where recipient = $1 or recipient = any ($2) order by id',
    ),
  };
  yield JSON.stringify(facts).slice(0, -1);
  yield* listOf('items', itemsOf(tracker, user, reader));
  yield* listOf('mails', mailsOf(tracker, user));
  yield '}\n';
}

async function* listOf(name: string, members: AsyncIterable<object>): AsyncGenerator<string, void> {
  yield `,\n"${name}":[`;
  let separator = '';
  for await (const member of members) {
    yield `${separator}\n${JSON.stringify(member)}`;
    separator = ',';
  }
  yield ']';
}

async function* itemsOf(tracker: Tracker, user: User, reader: Actor): AsyncGenerator<object, void> {
  const { db } = tracker;
  const rows = await db.query<{ item: Item }>(
    `select ${itemJson} as item from items
     where properties @> jsonb_build_object('creator', $1::text) or properties @> jsonb_build_object('nosy', array[$1::text])
        or key in (select item from journal where author = $1) order by class, number`,
    [user.username],
  );
  for (const { item } of rows) {
    const stored = await db.query<{ entry: Entry }>(
      `select ${entryJson} as entry from journal where item = $1 order by position`,
      [item.key],
    );
    const journal = [];
    for (const { entry } of stored) {
      // A note that was passed on in their name is the staff's.
      const isOwn = entry.author === user.username && !(entry.internal && entry.delegate);
      // What they wrote is theirs even where they may no longer read it.
      const shown = entryAsSeen(tracker, reader, item, entry);
      const { text, fullText, subject, internal } = entry;
      const seen = isOwn
        ? { ...(shown ?? emptied(entry)), text, fullText, subject, internal, files: entry.files }
        : shown;
      if (!seen) continue;
      const files = [];
      for (const file of seen.files)
        files.push({
          ...file,
          base64: isOwn ? (await readBlob(db, file.sha256))?.toString('base64') : undefined,
        });
      journal.push({ ...seen, files });
    }
    if (journal.length === 0) continue;
    const { id, values } = itemAsSeen(tracker, reader, item);
    yield { id, ...values, journal };
  }
}

async function* mailsOf(tracker: Tracker, { username, addresses }: User): AsyncGenerator<object, void> {
  const { db } = tracker;
  const mails = await db.query<{ id: string; pruned: boolean }>(
    `select id, received, sender, subject, message_id as "messageId", envelope, outcome, reason, trust, pruned
     from mails where username = $1 or username is null and sender = any ($2) order by id`,
    [username, addresses],
  );
  for (const mail of mails) {
    const raw = mail.pruned ? null : await readBlob(db, rawKey(mail.id));
    yield { ...mail, base64: raw && (await withoutWorkingTokens(tracker, raw, mail.id)).toString('base64') };
  }
}

import { english } from '../language/voice.js';
import type { Actor } from '../security/grant.js';
import { inBatches } from '../store/batch.js';
import { wholeBlob } from '../store/blobs.js';
import type { Sql } from '../store/pool.js';
import { takingTurns } from '../threads/turns.js';
import { type Item, itemJson } from '../tracker/items.js';
import { type Entry, entrySize, selectEntries } from '../tracker/journal.js';
import { maySee } from '../tracker/permissions.js';
import { emptied, entryAsSeen, itemAsSeen, type SeenEntry } from '../tracker/query/sight.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import { bindingsOf } from '../tracker/users/bindings.js';
import { actingAt, type User } from '../tracker/users/users.js';
import { rawMailPieces } from '../views/raw.js';
import { base64Of, listOf, objectOf, type Pieces, stringOf } from './json-stream.js';
import { formerNamesOf } from './person.js';

const ENTRIES_AT_ONCE = { bytes: 1024 * 1024, count: 200 };

/** All exports together use one connection, however many there are. */
const inTurn = takingTurns(1);

interface Export {
  tracker: Tracker;
  sql: Sql;
  user: User;
  reader: Actor;
}

/**
 * All that is stored of a person, as the pieces of one JSON document. Others' words are in it as far as the person
 * may see them. Anyone may export themselves.
 */
export async function exportUser(caller: Caller, name: string): Promise<Pieces> {
  const { tracker, actor } = caller;
  const user = await showUser(caller, name);
  const sql: Sql = { query: (statement, values) => inTurn('', () => tracker.db.query(statement, values)) };
  return documentOf({ tracker, sql, user, reader: actingAt(user, actor.trust) });
}

async function* documentOf(job: Export): Pieces {
  const { sql, user } = job;
  const select = (query: string): Promise<object[]> => sql.query(query, [user.username]);
  const facts = {
    user: { ...user, ...(await select('select created from users where username = $1'))[0] },
    formerNames: await formerNamesOf(sql, user.username),
    // Without the fate of each mail, which could show whether another user has that address.
    requestedAddresses: await select(
      `select address from address_requests where username = $1
       union select recipient from outbox where owner = $1 and content ? 'addressLink' order by 1`,
    ),
    keys: await select('select fingerprint, kind, trust, created, armored from keys where username = $1'),
    bindings: await bindingsOf(sql, user.username),
    sessions: await select('select trust, expires from sessions where username = $1'),
    apiTokens: await select(
      'select id, name, trust, scope, created, used, expires from api_tokens where username = $1',
    ),
    sentToThem: await select(
      `select kind, address, state, created, error from outbox
       where owner = $1 and not content ? 'addressLink' or kind = 'notification' and recipient = $1 order by id`,
    ),
  };
  yield* objectOf(facts, { items: listOf(itemsOf(job)), mails: listOf(mailsOf(job)) });
  yield '\n';
}

async function* itemsOf(job: Export): AsyncGenerator<Pieces, void> {
  const { tracker, sql, user, reader } = job;
  const keys = await sql.query<{ key: string }>(
    `select key from items
     where properties @> jsonb_build_object('creator', $1::text) or properties @> jsonb_build_object('nosy', array[$1::text])
        or key = any (array(select distinct item from journal where author = $1)) order by class, number`,
    [user.username],
  );
  for (const { key } of keys) {
    const [row] = await sql.query<{ item: Item }>(
      `select ${itemJson} as item from items where key = $1 and not exists (select from unfinished_deletions where item = $1)`,
      [key],
    );
    if (!row) continue;
    const entries = entriesOf(job, row.item);
    const first = await entries.next();
    if (first.done) continue;
    const { id, values } = itemAsSeen(tracker, reader, row.item);
    // Whoever an item was moved away from does not learn where it is.
    const isAway = Boolean(row.item.movedTo) && !maySee(tracker, reader, row.item);
    yield objectOf(
      { id: isAway ? null : id, ...values },
      { journal: listOf(startingWith(first.value, entries)) },
    );
  }
}

async function* startingWith<T>(first: T, rest: AsyncIterable<T>): AsyncGenerator<T, void> {
  yield first;
  yield* rest;
}

async function* entriesOf(job: Export, item: Item): AsyncGenerator<Pieces, void> {
  const { sql, user } = job;
  const listed = await sql.query<{ id: string; size: number }>(
    `select id, ${entrySize} as size from journal where item = $1 order by position`,
    [item.key],
  );
  for (const batch of inBatches(listed, ENTRIES_AT_ONCE)) {
    for (const entry of await selectEntries(sql, 'id = any ($1)', [batch.map(({ id }) => id)])) {
      // A note that staff passed on in the person's name belongs to staff.
      const isOwn = entry.author === user.username && !(entry.internal && entry.delegate);
      const seen = asExported(job, item, entry, isOwn);
      if (!seen) continue;
      const { files, text, fullText, ...fields } = seen;
      const contents = files.map((file) =>
        objectOf(file, isOwn ? { base64: base64Of(wholeBlob(sql, file.sha256, file.size)) } : {}),
      );
      const signatureFault = fields.signatureFault && english(fields.signatureFault);
      yield objectOf(
        { ...fields, signatureFault },
        { text: stringOf(text), fullText: stringOf(fullText), files: listOf(contents) },
      );
    }
  }
}

/** The person's own messages are exported even from items that they may no longer see. */
function asExported({ tracker, reader }: Export, item: Item, entry: Entry, isOwn: boolean): SeenEntry | null {
  const shown = entryAsSeen(tracker, reader, item, entry);
  const { text, fullText, subject, internal, files } = entry;
  return isOwn ? { ...(shown ?? emptied(entry)), text, fullText, subject, internal, files } : shown;
}

async function* mailsOf({ tracker, sql, user }: Export): AsyncGenerator<Pieces, void> {
  const ids = await sql.query<{ id: string }>(
    'select id from mails where coalesce(owner, username) = $1 order by id',
    [user.username],
  );
  for (const { id } of ids) {
    const [row] = await sql.query<{ id: string; size: number; pruned: boolean }>(
      `select id, received, sender, subject, message_id as "messageId", envelope, outcome, reason, trust, pruned, size
       from mails where id = $1`,
      [id],
    );
    if (!row) continue;
    const { size, ...mail } = row;
    const raw = mail.pruned ? null : rawMailPieces(tracker, sql, user.username, { id, size });
    yield objectOf(mail, { base64: base64Of(raw) });
  }
}

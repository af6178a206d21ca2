import { Readable } from 'node:stream';
import type { ImapFlow } from 'imapflow';
import type { ImapAccount } from '../../config/settings.js';
import { GLANCE_BYTES } from '../../gateway/read/parse.js';
import type { Budget } from '../intake.js';
import { collect, type Collected } from '../smtp/collect.js';

const PIECE_BYTES = 1024 * 1024;

/** With `move_to`, every mail in the mailbox is still to be fetched, even one that a person has read. */
export async function waitingMail(client: ImapFlow, { move_to, flag }: ImapAccount): Promise<number[]> {
  const unmarked =
    flag === '\\Seen' ? { seen: false } : flag === '\\Flagged' ? { flagged: false } : { unKeyword: flag };
  const uids = await client.search({ deleted: false, ...(!move_to && unmarked) }, { uid: true });
  if (!uids) throw new Error('the server refused to search the mailbox');
  return uids;
}

/** Null if there is no room for it now. It leaves the mail's flags as they are. */
export async function fetchMail(
  client: ImapFlow,
  uid: number,
  mostBytes: number,
  budget: Budget,
): Promise<Collected | null> {
  const { size, bytes: head } = await fetchPiece(client, uid, 0, GLANCE_BYTES);
  if (head.length < GLANCE_BYTES) return { raw: head, release: () => undefined };
  if (size > mostBytes) return { raw: head, oversize: size, release: () => undefined };
  if (budget.used + size > budget.limit()) return null;
  return collect(Readable.from(pieces(client, uid, head), { objectMode: false }), mostBytes, budget);
}

/** Exchange only estimates a mail's size, so the end is the first piece that comes short. */
async function* pieces(client: ImapFlow, uid: number, head: Buffer): AsyncGenerator<Buffer> {
  yield head;
  for (let start = head.length; ; start += PIECE_BYTES) {
    const { bytes } = await fetchPiece(client, uid, start, PIECE_BYTES);
    yield bytes;
    if (bytes.length !== PIECE_BYTES) return;
  }
}

async function fetchPiece(
  client: ImapFlow,
  uid: number,
  start: number,
  maxLength: number,
): Promise<{ size: number; bytes: Buffer }> {
  const found = await client.fetchOne(
    String(uid),
    { size: true, source: { start, maxLength } },
    { uid: true },
  );
  // A request beyond a mail's end gives no bytes. Its size tells that from a mail that has vanished.
  if (!found || (!found.source && start < (found.size ?? Infinity)))
    throw new Error('the server did not give the mail');
  return { size: found.size ?? 0, bytes: found.source ?? Buffer.alloc(0) };
}

export async function markDone(client: ImapFlow, { move_to, flag }: ImapAccount, uid: number): Promise<void> {
  if (!move_to) {
    if (await client.messageFlagsAdd(String(uid), [flag], { uid: true })) return;
    throw new Error(`the server refused to set the flag ${flag}`);
  }
  const move = async (): Promise<boolean> =>
    Boolean(await client.messageMove(String(uid), move_to, { uid: true }));
  if (await move()) return;
  await client.mailboxCreate(move_to);
  if (!(await move())) throw new Error(`the server refused to move the mail to ${move_to}`);
}

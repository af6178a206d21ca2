/** A number in a subject is easily wrong: someone mistypes it, or a restored tracker has given it out again. */

import { threadOf } from '../../outgoing/addressing.js';
import { designate, type Designator } from '../../tracker/classes.js';
import { findItem, type Item, itemJson } from '../../tracker/items.js';
import { maySee, NOTES, notesOn } from '../../tracker/permissions.js';
import { readersOf } from '../../tracker/readership.js';
import type { Refusal } from '../../tracker/refusals.js';
import { actorOf, type Sender } from '../identify.js';
import type { Mail, ProvedMail } from '../mail.js';
import { ownSubject } from '../plan/own-subject.js';
import type { Secrecy } from './notes.js';
import type { Parent } from './parent.js';
import { ancestorsOf, itemOfThread, traceLineage } from './threads.js';

/** Whether the mail answers our mail about an earlier item with this number, which a restore has lost. */
export async function answersFormerItem(mail: Mail, named: Designator): Promise<boolean> {
  for (const id of ancestorsOf(mail.message)) {
    const thread = threadOf(mail.tracker.config, id);
    if (thread?.mark && thread.designator === designate(named)) return !(await itemOfThread(mail, thread));
  }
  return false;
}

/** Whether a reply names this item but was written about another, and would reach people whom that one does not. */
export async function isAstray(
  mail: ProvedMail,
  sender: Sender,
  item: Item,
  parent: Parent,
): Promise<boolean> {
  const { tracker, read, arrival } = mail;
  if (arrival.envelope.archive || !maySee(tracker, actorOf(sender), item)) return false;
  for (const other of await otherMatters(mail, sender, item, parent)) {
    const readers = other && readersOf(tracker, { ...other, hidden: null });
    if (!(await readers?.covers(read, readersOf(tracker, item), ['messages', 'files']))) return true;
  }
  return false;
}

/** Such a reply is never mailed on. It becomes a note, or is refused if its sender cannot write one. */
export function keptBack({ tracker }: ProvedMail, sender: Sender, item: Item): Secrecy | Refusal {
  const id = designate(item);
  const doubt = `it names ${id}, but seems to be about another item`;
  if (tracker.security.hasNodePermission(actorOf(sender), 'Edit', notesOn(item)))
    return { internal: true, doubt };
  const advice = `To add to ${id}, reply to a mail about it, or write a new mail with [${id}] as its subject.`;
  return { reason: 'bad-value', quote: doubt, advice };
}

/** The other items that the mail's address, parent or title belongs to. Null stands for one that is gone. */
async function otherMatters(
  mail: ProvedMail,
  sender: Sender,
  item: Item,
  parent: Parent,
): Promise<(Item | null)[]> {
  const { tracker, read, message, destination } = mail;
  const [id = ''] = ancestorsOf(message);
  const thread = threadOf(tracker.config, id);
  const { items } = await traceLineage(mail);
  const isConfirmed = parent.kind === 'filed' || items.some(({ key }) => key === item.key);
  const others = [
    ...(destination.designator ? [await findItem(read, destination.designator)] : []),
    ...(thread ? [await itemOfThread(mail, thread)] : isConfirmed ? [] : items.slice(0, 1)),
    ...(isConfirmed || parent.kind === 'ours' ? [] : await ownersOfTitle(mail, sender, item)),
  ];
  return others.filter((other) => other?.key !== item.key);
}

/** Only among the items that the sender may see, or a refusal would confirm a guess at a title. */
async function ownersOfTitle(mail: ProvedMail, sender: Sender, item: Item): Promise<(Item | null)[]> {
  const { tracker, subject, message } = mail;
  if (!(await ownSubject(mail, sender, item))) return [];
  // Staff answer a mail whose title this item never had, and nothing says which mail that was.
  const isReply =
    ancestorsOf(message).length === 0 &&
    subject.isReply &&
    (message.quotes || sender.proof.tokenFault !== null);
  const readers = readersOf(tracker, item);
  if (isReply && readers.includes(sender.user, NOTES) && !readers.isOpen()) return [null];
  const rows = await tracker.db.query<{ item: Item }>(
    `select ${itemJson} as item from items where properties @> jsonb_build_object('title', $1::text) limit 20`,
    [subject.title],
  );
  return rows.map((row) => row.item).filter((other) => maySee(tracker, actorOf(sender), other, 'title'));
}

/** A number in a subject is easily wrong: someone mistypes it, or a restored tracker has given it out again. */

import { say } from '../../language/words.js';
import { threadOf } from '../../outgoing/addressing.js';
import { designate, type Designator } from '../../tracker/classes.js';
import { findItem, type Item } from '../../tracker/items.js';
import { maySee, NOTES, notesOn } from '../../tracker/permissions.js';
import { itemsWithTitle } from '../../tracker/query/for-mail.js';
import { readersOf } from '../../tracker/readership.js';
import type { Refusal } from '../../tracker/refusals.js';
import { actorOf, type Sender } from '../identify.js';
import type { Mail, ProvedMail } from '../mail.js';
import { ownSubject } from '../titles.js';
import { ancestorsOf, itemOfThread, traceLineage } from '../threads.js';
import type { Secrecy } from './notes.js';
import type { Parent } from './parent.js';

/** Whether the mail answers our mail about an earlier item with this number, which a restore has lost. */
export async function answersFormerItem(mail: Mail, named: Designator): Promise<boolean> {
  for (const id of ancestorsOf(mail.message)) {
    const thread = threadOf(mail.rules.config, id);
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
  const { rules, facts, run } = mail;
  if (!run.pointsOutMistakes || !maySee(rules, actorOf(sender), item)) return false;
  for (const other of await otherMatters(mail, sender, item, parent)) {
    const readers = other && readersOf(rules, { ...other, hidden: null });
    if (!(await readers?.covers(facts, readersOf(rules, item), ['messages', 'files']))) return true;
  }
  return false;
}

/** A stray reply could reach the wrong customer. It becomes a note, or is refused if its sender may not write notes. */
export function keptBack({ rules }: ProvedMail, sender: Sender, item: Item): Secrecy | Refusal {
  const id = designate(item);
  const doubt = say('doubt-astray', { item: id });
  if (rules.security.hasNodePermission(actorOf(sender), 'Edit', notesOn(item)))
    return { internal: true, doubt };
  const advice = say('how-to-add', { item: id });
  return { reason: 'bad-value', quote: doubt, advice };
}

/** The other items that the mail's address, parent or title belongs to. Null stands for one that is gone. */
async function otherMatters(
  mail: ProvedMail,
  sender: Sender,
  item: Item,
  parent: Parent,
): Promise<(Item | null)[]> {
  const { rules, facts, message, destination } = mail;
  const [id = ''] = ancestorsOf(message);
  const thread = threadOf(rules.config, id);
  const { items } = await traceLineage(mail);
  const isConfirmed = parent.kind === 'filed' || items.some(({ key }) => key === item.key);
  const others = [
    ...(destination.designator ? [await findItem(facts, destination.designator)] : []),
    ...(thread ? [await itemOfThread(mail, thread)] : isConfirmed ? [] : items.slice(0, 1)),
    ...(isConfirmed || parent.kind === 'ours' ? [] : await ownersOfTitle(mail, sender, item)),
  ];
  return others.filter((other) => other?.key !== item.key);
}

/** Only among the items that the sender may see, or a refusal would confirm a guess at a title. */
async function ownersOfTitle(mail: ProvedMail, sender: Sender, item: Item): Promise<(Item | null)[]> {
  const { rules, subject, message } = mail;
  if (!(await ownSubject(mail, sender, item))) return [];
  // Staff reply under a title that this item never had, and no header names the parent. The number may be wrong.
  const isReply =
    ancestorsOf(message).length === 0 &&
    subject.isReply &&
    (message.quotes || sender.proof.tokenFault !== null);
  const readers = readersOf(rules, item);
  if (isReply && readers.includes(sender.user, NOTES) && !readers.isPublic()) return [null];
  const owners = await itemsWithTitle(mail.facts, subject.title);
  return owners.filter((other) => maySee(rules, actorOf(sender), other, 'title'));
}

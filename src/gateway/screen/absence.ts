import { hasAutoReplyLabel } from '../../mail/automatic/auto-reply.js';
import type { Item } from '../../tracker/items.js';
import { maySee } from '../../tracker/permissions.js';
import { showValue } from '../../tracker/values.js';
import { actorOf, type Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import type { Verdict } from '../verdict.js';

/** What follows the first `[issue12]` or `[issue]`. */
const BEHIND_DESIGNATOR = /\[[a-z_]+ ?\d*\]\s*(.*)/i;

/**
 * Some responders put their label behind our designator: `[issue12] Out of Office AutoReply: …`. An item may be
 * titled like that too, so this can only be judged once the item is known.
 */
export function screenAbsence(
  { tracker, subject, message, marks }: ProvedMail,
  sender: Sender,
  item: Item | null,
): Verdict | null {
  if (!subject.designator && !(subject.className && subject.isReply)) return null;
  const rest = BEHIND_DESIGNATOR.exec(message.subject)?.[1] ?? '';
  const label = /^[^:：]+(?=[:：])/.exec(rest)?.[0].toLowerCase().trim();
  // "Auto:" alone is also a word of people's.
  if (!label || label === 'auto' || !hasAutoReplyLabel(`${label}:`)) return null;
  // A responder is no mail client, and gives no commands.
  if (marks.isFromMailProgram || message.commands.length > 0) return null;
  const title = item && maySee(tracker, actorOf(sender), item) ? showValue(item.values.title) : '';
  const count = (text: string): number => text.toLowerCase().split(label).length;
  if (count(rest) <= count(title)) return null;
  const explanation = ['Its subject has the label of an absence notice behind the designator'];
  return { outcome: 'ignored', reason: 'auto-reply', explanation, writes: [] };
}

/** A sender who writes on although our acknowledgement has stayed away is no responder, and gets it after all. */
import { isPlainId } from '../../outgoing/addressing.js';
import { answerAllowance, automaticAnswers } from '../../outgoing/outbox.js';
import { mayBeAnswered } from '../answerable.js';
import type { Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import type { Plan } from '../plan.js';
import type { Verdict } from '../verdict.js';
import { openingsInARow, repeatsOpening } from './echoes.js';

/** The next mail finds the withheld acknowledgement by this line of the log. */
const WITHHELD = 'It follows two acknowledgements at once, and gets its own only if its sender writes on';
/** The mail at hand may use two of the hour's answers itself. */
const ROOM_NEEDED = 3;

export async function acknowledgingLate(
  mail: ProvedMail,
  { proof }: Sender,
  { target, isEcho }: Plan,
  accepted: Verdict,
): Promise<Verdict> {
  const { rules, facts, run, from } = mail;
  if (target.item || !run.isLimited || !mayBeAnswered(mail, proof)) return accepted;
  if (isEcho)
    return (await repeatsOpening(mail))
      ? accepted
      : { ...accepted, explanation: [...accepted.explanation, WITHHELD] };

  const [latest] = await openingsInARow(mail);
  if (!latest?.explanation.includes(WITHHELD) || latest.isAcknowledged) return accepted;
  if ((await answerAllowance(rules.config, facts, from.address)).left < ROOM_NEEDED) return accepted;
  const content = isPlainId(latest.messageId) ? { messageId: latest.messageId } : {};
  const late = await automaticAnswers(rules, facts, [
    { kind: 'acknowledgement', recipient: from.address, entry: latest.item, content },
  ]);
  return { ...accepted, writes: [...late, ...accepted.writes] };
}

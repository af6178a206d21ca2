/** An accepted mail may have done less than its sender expects. They are told, in the reply and by mail. */
import { trustOf } from '../../identity/proof.js';
import type { Answer } from '../../outgoing/outbox.js';
import { quoted } from '../../tracker/refusals.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import type { Sender } from '../identify.js';
import type { Mail } from '../mail.js';
import type { Plan } from '../plan.js';
import { peopleOn } from '../proof/token.js';

/** The address may be forged, so the notice repeats little of the mail. */
const MOST_REPEATED = 3;

const LEFT_OUT_OF_SUBJECT =
  'A command in the subject was left out, as it may be copied from the mail that you answer or forward. To apply it, put it on a "/set" line.';
const LEFT_OUT_OF_TEXT =
  'A "/set" line was left out, as it may be part of a quotation. To apply it, make it the first line of a reply.';
const HOW_TO_PUBLISH = 'To publish it, send it again as a reply to a notification that is not about a note.';
const TOKEN_ENDED =
  'Others have now seen your reply address for this item, so it has ended. The notice that is mailed to you has a new one.';
const NOBODY_ADDED = 'To and Cc added nobody to the item.';

export interface Remark {
  /** It is also part of the SMTP reply, so it never quotes the mail. */
  text: string;
  commands: string[];
}

export function remarksOn(
  mail: Mail,
  { user, proof }: Sender,
  { commands: { leftOut }, target }: Plan,
): Remark[] {
  const hasShownToken =
    proof.token && peopleOn(mail.tracker, mail.message).some((address) => !user.addresses.includes(address));
  const remarks = [
    leftOut.inSubject.length > 0 && { text: LEFT_OUT_OF_SUBJECT, commands: leftOut.inSubject },
    leftOut.inText.length > 0 && { text: LEFT_OUT_OF_TEXT, commands: leftOut.inText },
    target.doubt && {
      text: `The message was kept as an internal note, as ${target.doubt}. ${HOW_TO_PUBLISH}`,
      commands: [],
    },
    hasShownToken && {
      text: trustOf(proof, 'recipients') === 'address' ? `${TOKEN_ENDED} ${NOBODY_ADDED}` : TOKEN_ENDED,
      commands: [],
    },
  ];
  return remarks.flatMap((remark) => remark || []);
}

export function noticeOf({ delivery, decrypted }: Mail, remarks: Remark[]): Answer {
  const repeated = (commands: string[]): string[] =>
    decrypted ? [] : commands.slice(0, MOST_REPEATED).map((command) => quoted(withoutTokens(command)));
  return {
    template: 'left-out',
    subject: 'Your mail was filed, with a remark',
    variables: {
      id: delivery.id,
      remarks: remarks.map(({ text, commands }) => ({ text, commands: repeated(commands) })),
    },
  };
}

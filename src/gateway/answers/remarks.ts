/** An accepted mail may have done less than its sender expects. They are told, in the reply and by mail. */
import type { Answer } from '../../outgoing/outbox.js';
import { quoted } from '../../tracker/refusals.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import type { Mail } from '../mail.js';
import type { Target } from '../route.js';
import type { OwnCommands } from '../syntax/own-commands.js';

/** The address may be forged, so the notice repeats little of the mail. */
const MOST_REPEATED = 3;

export interface Remark {
  /** It never quotes the mail. */
  text: string;
  commands: string[];
}

export function remarksOn({ leftOut }: OwnCommands, { doubt }: Target): Remark[] {
  const inSubject =
    'A command in the subject was left out, as it may be copied from the mail that you answer or forward. To apply it, put it on a "/set" line.';
  const inText =
    'A "/set" line was left out, as it may be part of a quotation. To apply it, make it the first line of a reply.';
  return [
    ...(leftOut.inSubject.length > 0 ? [{ text: inSubject, commands: leftOut.inSubject }] : []),
    ...(leftOut.inText.length > 0 ? [{ text: inText, commands: leftOut.inText }] : []),
    ...(doubt ? [{ text: `The message was kept as an internal note, as ${doubt}.`, commands: [] }] : []),
  ];
}

export function noticeOf({ delivery, decrypted }: Mail, remarks: Remark[]): Answer {
  const repeated = (commands: string[]): string[] =>
    decrypted ? [] : commands.slice(0, MOST_REPEATED).map((command) => quoted(withoutTokens(command)));
  return {
    template: 'left-out',
    subject: 'Your mail was filed, but not all of it was applied',
    variables: {
      id: delivery.id,
      remarks: remarks.map(({ text, commands }) => ({ text, commands: repeated(commands) })),
    },
  };
}

import type { Cause, Queued } from '../../outgoing/outbox.js';
import { getsOwnMessage } from '../../outgoing/recipients.js';
import type { Change } from '../../tracker/change/change.js';
import { changesNothing } from '../../tracker/change/entries.js';
import { mayBeAnswered } from '../answerable.js';
import type { Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import { type Remark, remarksAsAnswer } from './remarks.js';

export function answersTo(
  mail: ProvedMail,
  { proof }: Sender,
  change: Change,
  content: Cause,
  remarks: Remark[],
): Queued[] {
  const { rules, from } = mail;
  if (!mayBeAnswered(mail, proof)) return [];
  const recipient = from.address;
  const acknowledgement: Queued = { kind: 'acknowledgement', recipient, entry: change.id, content };
  const entry = changesNothing(change) ? undefined : change.id;
  return [
    ...(change.draft.item || getsOwnMessage(rules, change) ? [] : [acknowledgement]),
    ...(remarks.length > 0
      ? [
          {
            kind: 'answer' as const,
            recipient,
            entry,
            content: { ...content, ...remarksAsAnswer(mail, remarks) },
          },
        ]
      : []),
  ];
}

import { deliveryRecord } from '../../acts/records.js';
import type { Envelope } from '../../gateway/arrival.js';
import { overall, type Receipt } from '../../gateway/receipt.js';
import { receive } from '../../gateway/receive.js';
import type { Entry } from '../../intake/files/entry.js';
import { NotMail, readSavedMail } from '../../intake/files/saved-mail.js';
import { verbatim } from '../../language/words.js';
import { newId } from '../../store/ids.js';
import { refused, Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { exitCodeOf } from '../exit.js';
import { unreadable } from '../input.js';
import { exitCodeFor, printReceipt } from '../receipts.js';
import { printJson, warn } from '../terminal.js';

export interface Filing {
  tracker: Tracker;
  envelope: Envelope & { via: 'pipe' | 'file' };
  dryRun: boolean;
  json: boolean;
}

/** What became of one mail: a receipt for each of our addresses, or why it could not be read. */
export type Result = Receipt[] | Refused;

export async function fileMail({ tracker, envelope, dryRun }: Filing, entry: Entry): Promise<Result> {
  const mail = await readSavedMail(entry.open(), tracker.config.limits.message_bytes, envelope.via).catch(
    (error: unknown) => readingFailure(entry.name, error),
  );
  if (mail instanceof Refused) return mail;
  const { from, ...bytes } = mail;
  return receive(tracker, {
    ...bytes,
    id: newId(),
    envelope: { ...envelope, from: envelope.from ?? from },
    received: new Date(),
    dryRun,
  });
}

export function readingFailure(name: string, error: unknown): Refused {
  return error instanceof NotMail
    ? refused('bad-value', verbatim(`${name}: ${error.message}`))
    : unreadable(name, error);
}

/** `source` names the file or the place in a mailbox, for runs with several mails. */
export function report({ json, dryRun }: Filing, result: Result, source?: string): void {
  if (result instanceof Refused)
    return json ? printJson({ error: result.message, source }) : warn(result.message);
  if (!json) return result.forEach((receipt) => printReceipt(receipt, { json, explain: dryRun, source }));
  printJson({ ...deliveryRecord(result), source });
}

export function exitCodeOfResult(result: Result): number {
  return result instanceof Refused ? exitCodeOf(result) : exitCodeFor(overall(result));
}

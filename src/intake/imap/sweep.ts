import type { ImapFlow } from 'imapflow';
import type { ImapAccount } from '../../config/settings.js';
import { overall } from '../../gateway/receipt.js';
import { newId } from '../../store/ids.js';
import { returnPathOf } from '../files/saved-mail.js';
import type { Intake } from '../intake.js';
import { describeError } from './connect.js';
import { fetchMail, waitingMail } from './mailbox.js';
import { markDone } from './marking.js';
import { forgetUnmarked, type Place, rememberUnmarked } from './unmarked.js';

/** The state of one watched IMAP folder, kept across reconnections. */
export interface Watch {
  intake: Intake;
  name: string;
  account: ImapAccount;
  stopping: AbortSignal;
  /** By UID, the mails that were tried and still wait in the mailbox. */
  tried: Map<number, Progress>;
}

export interface Progress {
  at: number;
  isCommitted?: boolean;
  isCopied?: boolean;
  /** The server said that it marked or moved it. */
  isMarked?: boolean;
  /** The table `unmarked_mail` has a row for this mail. */
  isRemembered?: boolean;
}

/** Files each waiting mail in turn. One that fails is skipped for `poll_seconds`, so that it blocks no other. */
export async function sweep(watch: Watch, client: ImapFlow, place: Place): Promise<void> {
  const { intake, name, account, stopping, tried } = watch;
  const waiting = new Set(await waitingMail(client, account));
  for (const [uid, { isRemembered }] of tried) {
    if (waiting.has(uid)) continue;
    if (isRemembered) await forgetUnmarked(intake.tracker.db, place, uid);
    tried.delete(uid);
  }
  for (const uid of waiting) {
    if (stopping.aborted || !client.usable) return;
    const attempt: Progress = tried.get(uid) ?? { at: -Infinity };
    if (performance.now() - attempt.at < account.poll_seconds * 1000) continue;
    tried.set(uid, attempt);
    attempt.at = performance.now();
    try {
      // If only the marking failed, a second delivery would log the mail and notify its sender again.
      attempt.isCommitted ||= await deliver(watch, client, uid);
      if (attempt.isCommitted) await mark(watch, client, place, uid, attempt);
    } catch (error) {
      intake.tracker.log.warn(
        { mailbox: name, uid, error: describeError(error) },
        'mail stays in the mailbox',
      );
    }
  }
}

async function mark(
  { intake, account }: Watch,
  client: ImapFlow,
  place: Place,
  uid: number,
  progress: Progress,
): Promise<void> {
  async function remember(): Promise<void> {
    await rememberUnmarked(intake.tracker.db, place, uid, progress.isCopied ?? false);
    progress.isRemembered = true;
  }
  function onCopied(): Promise<void> {
    progress.isCopied = true;
    return remember();
  }
  // A marked mail still waits if the server dropped the flag, or copied the mail without removing it.
  if (progress.isMarked) await onCopied();
  try {
    await markDone(client, account, uid, { isCopied: progress.isCopied ?? false, onCopied });
    progress.isMarked = true;
  } catch (error) {
    await remember();
    throw error;
  }
}

/** True once the mail is in the log, whatever its outcome. */
async function deliver({ intake, account }: Watch, client: ImapFlow, uid: number): Promise<boolean> {
  const fetched = await fetchMail(client, uid, intake.tracker.config.limits.message_bytes, intake.budget);
  if (!fetched) throw new Error('limits.bytes_in_flight leaves no room for it now');
  const { release, arrived, ...bytes } = fetched;
  const recipients = account.recipient ? [account.recipient] : [];
  const receipts = await intake
    .receive({
      ...bytes,
      id: newId(),
      envelope: { via: 'imap', from: returnPathOf(bytes.raw), recipients, arrived: arrived?.toISOString() },
      received: new Date(),
      notice: 'always',
    })
    .finally(release);
  return overall(receipts).outcome !== 'deferred';
}

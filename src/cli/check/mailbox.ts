import { ConfigError } from '../../config/kinds.js';
import type { ImapAccount } from '../../config/settings.js';
import { describeError, newClient, openMailbox } from '../../intake/imap/connect.js';
import { waitingMail } from '../../intake/imap/mailbox.js';
import type { Pool } from '../../store/pool.js';
import { ok, type CheckResult } from './result.js';

/** Logs in and counts, and fetches nothing. */
export async function checkMailbox(db: Pool, name: string, account: ImapAccount): Promise<CheckResult> {
  const client = await newClient(db, name, account);
  try {
    await openMailbox(client, account);
    return ok(`mails waiting in ${account.mailbox}: ${(await waitingMail(client, account)).length}`);
  } catch (error) {
    const { authenticationFailed, mailboxMissing } = error as Record<string, unknown>;
    throw new (authenticationFailed || mailboxMissing ? ConfigError : Error)(describeError(error));
  } finally {
    client.close();
  }
}

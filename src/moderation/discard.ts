import { showMail } from '../gateway/log/admin.js';
import { rawKey } from '../gateway/log/write.js';
import { moderatesMail, requireOnEverything } from '../tracker/permissions.js';
import { invalid } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { removing } from './carry-out.js';
import { blankLogRows, dropRawMails, renewDigests } from './raw-mail.js';

/** Deletes a held or refused mail that nobody means to release. */
export async function discardMail(caller: Caller, id: string): Promise<void> {
  const { tracker, actor } = caller;
  if (!moderatesMail(tracker, actor)) requireOnEverything(caller, 'Edit');
  const { outcome } = await showMail(caller, id);
  await renewDigests(tracker, [id]);
  await removing(tracker, async (sql) => {
    const [row] = await sql.query(
      `select from mails where id = $1 and outcome in ('held', 'refused', 'ignored') for update`,
      [id],
    );
    if (!row)
      throw invalid(`mail ${id} is ${outcome}`, 'Only a held, refused or ignored mail can be discarded.');
    await blankLogRows(sql, [id], actor.username);
    // Another of our addresses may have accepted the same mail, or still hold it.
    const twins = await sql.query(`select from mails where id between $1 and $1 || '.' and not pruned`, [
      rawKey(id),
    ]);
    if (twins.length === 0) await dropRawMails(sql, [id]);
  });
}

import { publicUrl } from '../config/public-url.js';
import { say } from '../language/words.js';
import { queued } from '../outgoing/outbox.js';
import { usersNamed } from '../outgoing/recipients.js';
import { untilSettled } from '../store/contention.js';
import { dailyAllowance } from '../store/tallies.js';
import { moderatesMail, rolesWith } from '../tracker/permissions.js';
import type { Tracker } from '../tracker/tracker.js';
import { asRecipient } from '../tracker/users/users.js';

/** Tells each moderator, once a day, that held mail waits. The reminder quotes none, because most is spam. */
export async function remindModerators(tracker: Tracker): Promise<void> {
  const { db, config } = tracker;
  const reasons = await db.query<{ reason: string; count: number }>(
    `select reason, count(*) from mails where outcome = 'held' and not pruned group by reason order by reason`,
  );
  if (reasons.length === 0) return;
  const count = reasons.reduce((sum, each) => sum + each.count, 0);
  const site = publicUrl(config);
  const content = {
    template: 'held',
    subject: say('subject-held', { count, tracker: config.tracker.name }),
    variables: { count, reasons, url: site && `${site}/held?login` },
  };
  for (const user of await usersNamed(tracker, db.facts, rolesWith(tracker, 'Moderate'))) {
    const [recipient] = user.addresses;
    if (!recipient || !moderatesMail(tracker, asRecipient(user))) continue;
    await untilSettled(async () => {
      const allowance = await dailyAllowance(db.facts, `reminders ${recipient}`, 1);
      if (allowance.left > 0)
        await db.commit([...allowance.spend(), queued({ kind: 'answer', recipient, content })]);
    }, recipient);
  }
}

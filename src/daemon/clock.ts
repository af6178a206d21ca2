import { clockDisagreement } from '../store/clock.js';
import { dateItemsBack } from '../tracker/items-ahead.js';
import type { Service } from '../tracker/service.js';
import type { Tracker } from '../tracker/tracker.js';
import { inRounds } from './rounds.js';

const WATCH_SECONDS = 60;

/** Warns when the clocks begin to disagree. While they agree, it mends what a wrong one has left behind. */
export async function watchClock({ db, log }: Tracker): Promise<Service> {
  let wasWrong = false;
  async function look(): Promise<void> {
    const error = await clockDisagreement(db);
    if (error && !wasWrong) log.warn({ error }, 'the clocks disagree');
    wasWrong = error !== null;
    const items = wasWrong ? 0 : await dateItemsBack(db);
    if (items > 0) log.warn({ items }, 'items were dated in the future, and are now dated back');
  }
  // The first look ends before any mail is taken, which then comes above those items. The rounds log a failure.
  await look().catch(() => undefined);
  return { banner: [], ...inRounds(log, 'watching the clock', WATCH_SECONDS, look) };
}

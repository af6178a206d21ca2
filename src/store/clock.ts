/** Ids, hourly limits and the order of lists come from this process's clock, and the outbox's times from the database's. */
import type { Sql } from './pool.js';

/** Clocks that differ by no more than this count as agreeing. */
export const SKEW_MINUTES = 2;

const MINUTE = 60_000;

/** A later time than this was not stored by a clock that agrees with ours. */
export const horizon = (): Date => new Date(Date.now() + SKEW_MINUTES * MINUTE);

/** Null if this process and the database agree on the time. A slow answer does not count as a difference. */
export async function clockDisagreement(sql: Sql): Promise<string | null> {
  const asked = Date.now();
  const [row] = await sql.query<{ now: Date }>('select clock_timestamp() as now');
  const theirs = row?.now.getTime() ?? asked;
  const [ahead, behind] = [(asked - theirs) / MINUTE, (theirs - Date.now()) / MINUTE];
  if (Math.max(ahead, behind) <= SKEW_MINUTES) return null;
  const difference = ahead > 0 ? `${spanOf(ahead)} ahead of` : `${spanOf(behind)} behind`;
  return `this machine's clock is ${difference} the database's: set both by NTP`;
}

function spanOf(minutes: number): string {
  if (minutes < 120) return `${Math.round(minutes)} minutes`;
  return minutes < 48 * 60 ? `${Math.round(minutes / 60)} hours` : `${Math.round(minutes / 60 / 24)} days`;
}

/** A clock that shows a time before the store was made has been reset, as by an empty battery. */
export async function isClockReset(sql: Sql): Promise<boolean> {
  return (await sql.query('select from migrations having min(applied) > $1', [horizon()])).length > 0;
}

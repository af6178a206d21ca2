import { say } from '../language/words.js';
import { ANONYMOUS, type ProvedActor } from '../security/grant.js';
import { untilSettled } from '../store/contention.js';
import type { Facts } from '../store/lookups.js';
import { hourlyAllowance } from '../store/tallies.js';
import type { Write } from '../store/writes.js';
import { moderatesMail, WEB_ACCESS } from '../tracker/permissions.js';
import { excerpt, Refused } from '../tracker/refusals.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { ADMIN } from '../tracker/users/admin.js';
import { actingAt, findUser } from '../tracker/users/users.js';

export { requireOnEverything } from '../tracker/permissions.js';
export { personOf } from '../tracker/tracker.js';

interface Channel {
  /** `/set` and `/merge` lines act. From a program they stay text, because programs pass on others' words. */
  runsCommands: boolean;
  /** Staff confirm a line that only looks like a command. Otherwise only a lone first word such as `/notes` is refused. */
  asksAboutStrayCommands: boolean;
  authorJoins: boolean;
  /** Changes count against `limits.sender_messages_per_hour`. */
  isLimited: boolean;
  /** Changing an item takes Edit on everything, because `--as` proves nothing of who is typing. */
  needsEditOnAll: boolean;
  /** The actor is a stored user. */
  isUser: boolean;
}

// prettier-ignore
export const channels: Record<Caller['via'], Channel> = {
  web:          { runsCommands: true,  asksAboutStrayCommands: true,  authorJoins: true,  isLimited: true,  needsEditOnAll: false, isUser: true },
  api:          { runsCommands: false, asksAboutStrayCommands: false, authorJoins: true,  isLimited: true,  needsEditOnAll: false, isUser: true },
  cli:          { runsCommands: false, asksAboutStrayCommands: false, authorJoins: false, isLimited: false, needsEditOnAll: true,  isUser: true },
  rule:         { runsCommands: false, asksAboutStrayCommands: false, authorJoins: false, isLimited: false, needsEditOnAll: false, isUser: false },
  housekeeping: { runsCommands: false, asksAboutStrayCommands: false, authorJoins: false, isLimited: false, needsEditOnAll: false, isUser: true },
};

/** A placeholder actor, used until the visitor has been looked up. */
export const nobody: ProvedActor = { username: ANONYMOUS, roles: [], trust: 'address' };

export const isSignedIn = ({ actor }: Caller): boolean => actor.username !== ANONYMOUS;

/** A command acts at the highest trust, because whoever can open the database could do anything in it anyway. */
export async function commandCaller(tracker: Tracker, name = ADMIN): Promise<Caller> {
  const user = await findUser(tracker.db.facts, name);
  if (!user) throw new Refused({ reason: 'not-found', quote: say('the-user', { name: excerpt(name) }) });
  return { tracker, actor: actingAt(user, 'admin-key'), via: 'cli' };
}

/** For a channel that leaves out what the caller could not use. Each act still checks for itself. */
export function may(
  { tracker, actor }: Caller,
  right: 'use the pages' | 'read everything' | 'edit some item' | 'moderate mail',
): boolean {
  const { security, classes } = tracker;
  if (right === 'moderate mail') return moderatesMail(tracker, actor);
  if (right === 'edit some item')
    return [...classes.keys()].some((name) => security.grantsOn(actor, 'Edit', name).length > 0);
  return security.hasClassPermission(actor, right === 'use the pages' ? WEB_ACCESS : 'Access');
}

/** The writes that count one event against each hourly limit, by its key. Refuses if one has no room. */
export async function spendingOf(facts: Facts, limits: Record<string, number>): Promise<Write[]> {
  const allowances = await Promise.all(
    Object.entries(limits).map(([key, limit]) => hourlyAllowance(facts, key, limit)),
  );
  const waits = allowances.flatMap(({ left, secondsToRoom }) => (left > 0 ? [] : secondsToRoom()));
  if (waits.length > 0) throw new Refused({ reason: 'too-many-requests', retryAfter: Math.max(...waits) });
  return allowances.flatMap((allowance) => allowance.spend());
}

/** Commits the writes, and counts that against each hourly limit. */
export function commitWithin(
  { db }: Tracker,
  limits: Record<string, number>,
  writes: () => Write[] | Promise<Write[]>,
): Promise<unknown> {
  const attempt = async (): Promise<unknown> =>
    db.commit([...(await spendingOf(db.facts, limits)), ...(await writes())]);
  return untilSettled(attempt, Object.keys(limits).join());
}

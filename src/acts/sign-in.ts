import { isOurs } from '../gateway/destinations.js';
import { normalizeAddress, withoutTag } from '../mail/people/addresses.js';
import { inboxOf, queued } from '../outgoing/outbox.js';
import { hourlyAllowance } from '../store/tallies.js';
import type { Write } from '../store/writes.js';
import { requireOnEverything, WEB_REGISTRATION } from '../tracker/permissions.js';
import { refused, Refused } from '../tracker/refusals.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import {
  findLink,
  hasWorkingLink,
  issueLink,
  type SignInLink,
  useUpLink,
} from '../tracker/users/sign-in-links.js';
import {
  actingAt,
  addressProofs,
  anonymousUser,
  cleanName,
  findUser,
  newcomer,
  registration,
  type User,
} from '../tracker/users/users.js';
import { commitWithin } from './caller.js';
import { obstacleTo, openSession } from './sessions.js';

export interface LinkRequest {
  /** As it was typed: an address or, to sign in, a user name. */
  holder: string;
  /** Set to register. */
  newName: string | null;
  next: string | null;
  /** The address of the pages. */
  site: string;
}

/** The hourly limit on links to one inbox is this many times the limit for one client. */
const CLIENTS_PER_INBOX = 3;

/** Mails a link if the address has an account. The answer and the limits are the same if not, to hide who has one. */
export async function requestLink({ tracker, client = '' }: Caller, request: LinkRequest): Promise<void> {
  const { web, limits } = tracker.config;
  const isUsername = request.newName === null && /^[^\s@]{1,254}$/.test(request.holder);
  const holder = isUsername ? request.holder.toLowerCase().normalize() : normalizeAddress(request.holder);
  if (!holder) throw refused('bad-value', 'Write your mail address, such as name@example.org.');
  const newName = request.newName === null ? null : cleanName(request.newName);
  const counted = {
    [`sign-ins from ${client}`]: web.sign_ins_per_hour,
    [`sign-ins as ${inboxOf(holder)} from ${client}`]: limits.answers_per_hour,
    ...(newName !== null && { 'registration mails': limits.registrations_per_hour }),
  };
  await commitWithin(tracker, counted, () => mailFor(tracker, { ...request, holder, newName }));
}

async function mailFor(tracker: Tracker, { holder, newName, next, site }: LinkRequest): Promise<Write[]> {
  const user = await findUser(tracker.db.facts, holder);
  const recipient = holder.includes('@') ? holder : user?.addresses[0];
  const isWelcome = user ? !obstacleTo(tracker, { user, trust: 'domain' }) : newName !== null;
  if (!recipient || !isWelcome || isOurs(tracker, recipient)) return [];

  const { db, config } = tracker;
  const allowance = await hourlyAllowance(
    db.facts,
    `sign-ins to ${inboxOf(recipient)}`,
    CLIENTS_PER_INBOX * config.limits.answers_per_hour,
  );
  // An attacker can use up an inbox's limit. Its owner still gets a new link if the inbox has none that works.
  const isOwner = user && (recipient === withoutTag(recipient) || !user.unproved.includes(recipient));
  if (allowance.left <= 0 && (!isOwner || (await hasWorkingLink(db, recipient)))) return [];

  const { name } = config.tracker;
  const wording = user
    ? { template: 'sign-in', subject: `Sign in to ${name}` }
    : { template: 'registration', subject: `Confirm your address for ${name}` };
  const link: SignInLink = { holder: recipient, trust: 'domain', newName: user ? null : newName, next };
  const mail = queued({ kind: 'answer', recipient, content: { ...wording, signIn: { site, link } } });
  return [mail, ...(allowance.left > 0 ? allowance.spend() : [])];
}

/** A link that an admin hands over in person. That vouches for its holder as much as an approved key does. */
export async function printedLink(caller: Caller, name: string, site: string): Promise<string> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const user = await showUser(caller, name);
  const obstacle = obstacleTo(tracker, { user, trust: 'admin-key' });
  if (obstacle) throw new Refused({ reason: 'not-permitted', quote: obstacle });
  return issueLink(tracker, site, { holder: user.username, trust: 'admin-key', newName: null, next: null });
}

export async function inspectLink({ tracker }: Caller, token: string): Promise<SignInLink> {
  const link = await findLink(tracker.db, token);
  if (!link) throw refused('spent-link');
  return link;
}

/** Uses the link up, and opens a session. What held when the link was made is checked again. */
export async function signIn(
  visitor: Caller,
  token: string,
): Promise<{ caller: Caller; token: string; next: string | null }> {
  const { tracker, client } = visitor;
  const link = await inspectLink(visitor, token);
  if (!(await useUpLink(tracker.db, token))) throw refused('spent-link');
  const user = (await findUser(tracker.db.facts, link.holder)) ?? (await register(tracker, link));
  const obstacle = obstacleTo(tracker, { user, trust: link.trust });
  if (obstacle) throw refused('not-permitted', `You cannot sign in: ${obstacle}.`);
  await tracker.db.commit(addressProofs(user, [link.holder]));
  tracker.log.info({ user: user.username, trust: link.trust, client }, 'signed in');
  return {
    caller: { ...visitor, actor: actingAt(user, link.trust) },
    token: await openSession(tracker, { user, trust: link.trust }),
    next: link.next,
  };
}

export async function checkRegistrationOpen({ db, security }: Tracker): Promise<void> {
  if (security.hasClassPermission(actingAt(await anonymousUser(db.facts), 'address'), WEB_REGISTRATION))
    return;
  throw refused('not-permitted', 'This tracker takes no registrations on the web.');
}

async function register(tracker: Tracker, { holder, newName }: SignInLink): Promise<User> {
  if (newName === null) throw refused('spent-link');
  await checkRegistrationOpen(tracker);
  const { config } = tracker;
  const user = newcomer(holder, newName, config.registration.web_roles);
  await commitWithin(tracker, { registrations: config.limits.registrations_per_hour }, () => [
    registration(user),
  ]);
  return user;
}

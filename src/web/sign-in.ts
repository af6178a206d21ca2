import { isOurs } from '../gateway/route/destinations.js';
import { withoutTag } from '../mail/people/addresses.js';
import { inboxOf, queued } from '../outgoing/outbox.js';
import type { Actor } from '../security/grant.js';
import { hourlyAllowance } from '../store/tallies.js';
import type { Write } from '../store/writes.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { refused, Refused } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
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
  findUser,
  newcomer,
  registration,
  type User,
} from '../tracker/users/users.js';
import { withinLimits } from './limits.js';
import { WEB_REGISTRATION } from './permissions.js';
import { obstacleTo, type Session } from './sessions.js';

export interface LinkRequest extends Omit<SignInLink, 'trust'> {
  /** Where the request came from, for its limit. */
  client: string;
  site: string;
}

/** The hourly limit on links to one inbox is this many times the limit for one client. */
const CLIENTS_PER_INBOX = 3;

/**
 * Mails a link if the address has an account. The answer and the limits are the same if
 * not, so they reveal nothing.
 */
export async function requestLink(tracker: Tracker, request: LinkRequest): Promise<void> {
  const { web, limits } = tracker.config;
  const counted = {
    [`sign-ins from ${request.client}`]: web.sign_ins_per_hour,
    [`sign-ins as ${inboxOf(request.holder)} from ${request.client}`]: limits.answers_per_hour,
    ...(request.newName !== null && { 'registration mails': limits.registrations_per_hour }),
  };
  await withinLimits(tracker, counted, () => mailFor(tracker, request));
}

async function mailFor(tracker: Tracker, { holder, newName, next, site }: LinkRequest): Promise<Write[]> {
  const user = await findUser(tracker.db.read, holder);
  const recipient = holder.includes('@') ? holder : user?.addresses[0];
  const isWelcome = user ? !obstacleTo(tracker, { user, trust: 'domain' }) : newName !== null;
  if (!recipient || !isWelcome || isOurs(tracker, recipient)) return [];

  const { db, config } = tracker;
  const allowance = await hourlyAllowance(
    db.read,
    `sign-ins to ${inboxOf(recipient)}`,
    CLIENTS_PER_INBOX * config.limits.answers_per_hour,
  );
  // Strangers can use up an inbox's limit. Its owner still gets a new link if none that works is in the inbox.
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
export async function printedLink(
  tracker: Tracker,
  actor: Actor,
  name: string,
  site: string,
): Promise<string> {
  requireOnEverything(tracker, actor, 'Edit');
  const user = await showUser(tracker, actor, name);
  const obstacle = obstacleTo(tracker, { user, trust: 'admin-key' });
  if (obstacle) throw new Refused({ reason: 'not-permitted', quote: obstacle });
  return issueLink(tracker, site, { holder: user.username, trust: 'admin-key', newName: null, next: null });
}

const spent = (): Refused => refused('spent-link');

export async function inspectLink({ db }: Tracker, token: string): Promise<SignInLink> {
  const link = await findLink(db, token);
  if (!link) throw spent();
  return link;
}

/** Uses the link up. What held when it was made is checked again. */
export async function redeemLink(
  tracker: Tracker,
  token: string,
): Promise<Session & Pick<SignInLink, 'next'>> {
  const link = await inspectLink(tracker, token);
  if (!(await useUpLink(tracker.db, token))) throw spent();
  const user = (await findUser(tracker.db.read, link.holder)) ?? (await register(tracker, link));
  const obstacle = obstacleTo(tracker, { user, trust: link.trust });
  if (obstacle) throw refused('not-permitted', `You cannot sign in: ${obstacle}.`);
  await tracker.db.commit(addressProofs(user, [link.holder]));
  return { user, trust: link.trust, next: link.next };
}

export async function checkRegistrationOpen({ db, security }: Tracker): Promise<void> {
  if (security.hasClassPermission(actingAt(await anonymousUser(db.read), 'address'), WEB_REGISTRATION))
    return;
  throw refused('not-permitted', 'This tracker takes no registrations on the web.');
}

async function register(tracker: Tracker, { holder, newName }: SignInLink): Promise<User> {
  if (newName === null) throw spent();
  await checkRegistrationOpen(tracker);
  const { config } = tracker;
  const user = newcomer(holder, newName, config.registration.web_roles);
  await withinLimits(tracker, { registrations: config.limits.registrations_per_hour }, () => [
    registration(user),
  ]);
  return user;
}

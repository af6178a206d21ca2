import { isOurs } from '../gateway/destinations.js';
import { linkKeysOf } from '../identity/link-keys.js';
import { say, verbatim, type Words } from '../language/words.js';
import { normalizeAddress, withoutTag } from '../mail/people/addresses.js';
import { inboxOf, queued } from '../outgoing/outbox.js';
import type { Trust } from '../security/trust.js';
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
import { obstacleTo, openSession, type Session } from './sessions.js';

export interface LinkRequest {
  /** As it was typed: an address or, to sign in, a user name. */
  holder: string;
  /** Set to register. */
  newName: string | null;
  next: string | null;
  /** The address of the pages. */
  site: string;
  /** The link is to be encrypted to the user's approved keys, and then gives `admin-key`. */
  encrypted: boolean;
}

export interface SignedIn {
  caller: Caller;
  /** For the session's cookie. */
  token: string;
  next: string | null;
}

/** The hourly limit on links to one inbox is this many times the limit for one client. */
const CLIENTS_PER_INBOX = 3;

/** Mails a link if the address has an account. The answer and the limits are the same if not, to hide who has one. */
export async function requestLink(
  { tracker, client = '', language }: Caller,
  request: LinkRequest,
): Promise<void> {
  const { web, limits } = tracker.config;
  const isUsername = request.newName === null && /^[^\s@]{1,254}$/.test(request.holder);
  const holder = isUsername ? request.holder.toLowerCase().normalize() : normalizeAddress(request.holder);
  if (!holder) throw refused('bad-value', say('write-your-address'));
  const newName = request.newName === null ? null : cleanName(request.newName);
  const counted = {
    [`sign-ins from ${client}`]: web.sign_ins_per_hour,
    [`sign-ins as ${inboxOf(holder)} from ${client}`]: limits.answers_per_hour,
    ...(newName !== null && { 'registration mails': limits.registrations_per_hour }),
  };
  await commitWithin(tracker, counted, () => mailFor(tracker, { ...request, holder, newName }, language));
}

async function mailFor(tracker: Tracker, request: LinkRequest, language?: string): Promise<Write[]> {
  const { holder, newName, next, site, encrypted } = request;
  const user = await findUser(tracker.db.facts, holder);
  const recipient = holder.includes('@') ? holder : user?.addresses[0];
  const isWelcome = user
    ? !obstacleTo(tracker, { user, trust: encrypted ? 'admin-key' : 'domain' })
    : newName !== null;
  if (!recipient || !isWelcome || isOurs(tracker, recipient)) return [];

  const { db, config } = tracker;
  const allowance = await hourlyAllowance(
    db.facts,
    `sign-ins to ${inboxOf(recipient)}`,
    CLIENTS_PER_INBOX * config.limits.answers_per_hour,
  );
  if (allowance.left <= 0 && !(user && (await isOwedLink(tracker, user, recipient, encrypted)))) return [];

  const { name } = config.tracker;
  const wording = user
    ? { template: 'sign-in', subject: say('subject-sign-in', { tracker: name }) }
    : { template: 'registration', subject: say('subject-registration', { tracker: name }) };
  const link: SignInLink = { holder: recipient, trust: 'domain', newName: user ? null : newName, next };
  const signIn = { site, link, ...(encrypted && { encrypted }) };
  const mail = queued({ kind: 'answer', recipient, content: { ...wording, signIn, language } });
  return [mail, ...(allowance.left > 0 ? allowance.spend() : [])];
}

/** An attacker can use up an inbox's limit. Its owner still gets a new link if it has none of that kind that works. */
async function isOwedLink(
  tracker: Tracker,
  user: User,
  recipient: string,
  encrypted: boolean,
): Promise<boolean> {
  const isOwner = recipient === withoutTag(recipient) || !user.unproved.includes(recipient);
  if (!isOwner || (await hasWorkingLink(tracker.db, recipient, encrypted))) return false;
  // Without a key the mail would hold no link, and so nothing would keep the next one from following.
  return !encrypted || (await linkKeysOf(tracker, user.username)) !== null;
}

/** A link that an admin hands over in person. That vouches for its holder as much as an approved key does. */
export async function printedLink(caller: Caller, name: string, site: string): Promise<string> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  if (caller.actor.trust !== 'admin-key')
    throw new Refused({
      reason: 'not-permitted',
      advice: verbatim('A link gives admin-key trust, and takes as much.'),
      needs: 'admin-key',
    });
  const user = await showUser(caller, name);
  const obstacle = obstacleTo(tracker, { user, trust: 'admin-key' });
  if (obstacle) throw new Refused({ reason: 'not-permitted', quote: obstacle });
  return issueLink(tracker, site, { holder: user.username, trust: 'admin-key', newName: null, next: null });
}

export async function inspectLink({ tracker }: Caller, token: string): Promise<SignInLink> {
  const link = await findLink(tracker.db, token);
  if (!link) throw refused('spent-link');
  if (link.encryptedTo) await checkKeysStillCount(tracker, link.holder, link.encryptedTo);
  return link;
}

/** All of them must, because whoever has any one could read the link. */
async function checkKeysStillCount(
  tracker: Tracker,
  holder: string,
  keys: Record<string, string>,
): Promise<void> {
  const user = await findUser(tracker.db.facts, holder);
  const usable = user && (await linkKeysOf(tracker, user.username));
  if (Object.entries(keys).every(([fingerprint, subkey]) => usable?.[fingerprint] === subkey)) return;
  throw refused('spent-link', say('link-key-changed'));
}

/** Uses the link up, and opens a session. What held when the link was made is checked again. */
export async function signIn(visitor: Caller, token: string): Promise<SignedIn> {
  const { tracker } = visitor;
  const link = await inspectLink(visitor, token);
  if (!(await useUpLink(tracker.db, token))) throw refused('spent-link');
  const user = (await findUser(tracker.db.facts, link.holder)) ?? (await registerHolder(visitor, link));
  const session = {
    user,
    trust: link.trust,
    fingerprints: link.encryptedTo && Object.keys(link.encryptedTo),
  };
  const signedIn = await admit(visitor, session, link.next);
  await tracker.db.commit(addressProofs(user, [link.holder]));
  return signedIn;
}

export const cannotSignIn = (why: Words): Refused => refused('not-permitted', say('cannot-sign-in', { why }));

/** Opens a session for someone who has proved who they are, unless they must stay out. */
export async function admit(visitor: Caller, session: Session, next: string | null): Promise<SignedIn> {
  const { tracker, client } = visitor;
  const { user, trust } = session;
  const obstacle = obstacleTo(tracker, session);
  if (obstacle) throw cannotSignIn(obstacle);
  tracker.log.info({ user: user.username, trust, client }, 'signed in');
  return {
    caller: { ...visitor, actor: actingAt(user, trust) },
    token: await openSession(tracker, session),
    next,
  };
}

export async function takesRegistrations({ db, security }: Tracker, trust: Trust): Promise<boolean> {
  return security.hasClassPermission(actingAt(await anonymousUser(db.facts), trust), WEB_REGISTRATION);
}

export async function checkRegistrationOpen(tracker: Tracker): Promise<void> {
  if (await takesRegistrations(tracker, 'address')) return;
  throw refused('not-permitted', say('no-web-registration'));
}

async function registerHolder({ tracker, language }: Caller, { holder, newName }: SignInLink): Promise<User> {
  if (newName === null) throw refused('spent-link');
  await checkRegistrationOpen(tracker);
  return register(tracker, newcomer(holder, newName, tracker.config.registration.web_roles, language));
}

/** Gives the user who has that name afterwards. A mail or another request may have registered them first. */
export async function register(tracker: Tracker, user: User): Promise<User> {
  let first: User | null | undefined;
  await commitWithin(tracker, { registrations: tracker.config.limits.registrations_per_hour }, async () => {
    first = await findUser(tracker.db.facts, user.username);
    return first ? [] : [registration(user)];
  });
  return first ?? user;
}

/** What users change about themselves. Their keys are in `own-keys.ts`. */

import { isOurs } from '../gateway/destinations.js';
import { isTrusted, keysByUser } from '../identity/keys.js';
import { say } from '../language/words.js';
import { addressRequest } from '../outgoing/address-request.js';
import { inboxOf, queued } from '../outgoing/outbox.js';
import { higherTrust, reaches, type Trust } from '../security/trust.js';
import { untilSettled } from '../store/contention.js';
import type { Sql } from '../store/pool.js';
import { digestOf } from '../store/tokens.js';
import { runWrites } from '../store/writes.js';
import { invalid, refused, Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { endAddressLinks, findRequestedAddress, requestedAddresses } from '../tracker/users/address-links.js';
import { showUser } from '../tracker/users/admin.js';
import { lockUser, saveUser, type UserChanges, withChanges } from '../tracker/users/changes.js';
import type { User } from '../tracker/users/users.js';
import { commitWithin, isSignedIn, spendingOf } from './caller.js';
import { addressOf } from './users.js';

/** An admin can give a user more. */
const MOST_ADDRESSES = 10;

export interface Account {
  user: User;
  /** The addresses that wait to be proved. */
  requested: string[];
  /** The trust that this session lacks, to change addresses or remove a key that counts. Null if it lacks none. */
  needs: Trust | null;
}

export async function ownAccount(caller: Caller): Promise<Account> {
  const { tracker, actor } = caller;
  if (!isSignedIn(caller)) throw refused('not-permitted', say('account-sign-in'));
  const user = await showUser(caller, actor.username);
  const [keys, requested] = await Promise.all([
    keysByUser(tracker.db.facts, user.username),
    requestedAddresses(tracker.db, user.username),
  ]);
  // Whoever reads a user's mail can get a session at `domain`, and must not take over an account that relies on more.
  const highest = [
    ...(keys ?? []).filter(isTrusted),
    ...user.roles.flatMap((role) => tracker.security.roles.get(role) ?? []),
  ].reduce((most, { trust = 'address' }) => higherTrust(most, trust), user.requiredTrust);
  return { user, requested, needs: reaches(actor.trust, highest) ? null : highest };
}

export async function requireFullTrust(caller: Caller): Promise<Account> {
  const account = await ownAccount(caller);
  const { needs } = account;
  if (!needs) return account;
  const advice = say('session-needs-trust', { needs, trust: caller.actor.trust });
  throw new Refused({ reason: 'not-permitted', advice, needs });
}

export async function changeDetails(
  caller: Caller,
  { name, seenName, language }: Pick<UserChanges, 'name' | 'seenName' | 'language'>,
): Promise<void> {
  const { tracker } = caller;
  const { username } = (await ownAccount(caller)).user;
  await tracker.db.transaction(async (sql) => {
    const { user } = await lockUser(sql, username);
    await saveUser(sql, user, withChanges(tracker, user, { name, seenName, language }));
  });
}

/** Mails a link to the address. All is the same if another user has it, so that nobody learns who has an account. */
export async function requestAddress(
  caller: Caller,
  session: string,
  written: string,
  site: string,
): Promise<void> {
  const { tracker, client = '' } = caller;
  const { web, limits } = tracker.config;
  const { user } = await requireFullTrust(caller);
  const address = addressOf(written);
  if (isOurs(tracker, address)) throw invalid(say('our-own-address', { address }));
  checkRoomFor(user, address);
  const counted = {
    [`address links for ${user.username}`]: limits.answers_per_hour,
    // Hashed, because an erasure could not find an address that never became the user's.
    [`address links to ${digestOf(inboxOf(address)).toString('hex')}`]: limits.answers_per_hour,
    [`sign-ins from ${client}`]: web.sign_ins_per_hour,
    'address links': limits.registrations_per_hour,
  };
  await commitWithin(tracker, counted, () => [addressRequest(tracker, session, address, site)]);
}

function checkRoomFor({ addresses }: User, address: string): void {
  if (addresses.includes(address)) throw invalid(say('address-yours', { address }));
  if (addresses.length >= MOST_ADDRESSES)
    throw invalid(say('addresses-too-many', { count: addresses.length }), say('addresses-remove-one'));
}

/** Gives the address that the link would add. */
export async function inspectAddressLink(caller: Caller, session: string, token: string): Promise<string> {
  const address = isSignedIn(caller) && (await findRequestedAddress(caller.tracker.db, token, session));
  if (address) return address;
  throw refused('spent-link', say('address-link-spent'));
}

export async function useAddressLink(caller: Caller, session: string, token: string): Promise<void> {
  const address = await inspectAddressLink(caller, session, token);
  await changeAddresses(caller, session, { change: 'added', address }, async (sql, user) => {
    checkRoomFor(user, address);
    const holders = await sql.query(
      'select from addresses where address = $1 union all select from users where username = $1',
      [address],
    );
    // Only someone who reads the address's mail gets this far, and they could sign in to that account anyway.
    if (holders.length > 0) throw invalid(say('address-has-account', { address }), say('address-ask-join'));
    await endAddressLinks(sql, user.username, address);
    return { addAddresses: [address] };
  });
}

/** Ends the user's other sessions, because whoever reads that address's mail may have one. */
export function removeOwnAddress(caller: Caller, session: string, written: string): Promise<void> {
  const address = addressOf(written);
  return changeAddresses(caller, session, { change: 'removed', address }, () => ({
    removeAddresses: [address],
  }));
}

export function redirectOwnMail(caller: Caller, session: string, written: string): Promise<void> {
  const address = addressOf(written);
  return changeAddresses(caller, session, { change: 'first', address }, () => ({ mailTo: address }));
}

/** The address that got the user's mail until now is told, so that a stolen session cannot do this unseen. */
async function changeAddresses(
  caller: Caller,
  session: string,
  variables: { change: 'added' | 'removed' | 'first'; address: string },
  decide: (sql: Sql, user: User) => UserChanges | Promise<UserChanges>,
): Promise<void> {
  const { tracker, actor } = caller;
  const { db, config } = tracker;
  await requireFullTrust(caller);
  const subject = say('subject-address-changed', { tracker: config.tracker.name });
  const content = { template: 'address-changed', subject, variables };
  async function attempt(): Promise<void> {
    const limit = { [`address changes by ${actor.username}`]: config.limits.answers_per_hour };
    const spending = await spendingOf(db.facts, limit);
    await db.transaction(async (sql) => {
      const { user: before } = await lockUser(sql, actor.username);
      const user = withChanges(tracker, before, await decide(sql, before));
      if (user.addresses.join() === before.addresses.join()) return;
      checkStillReached(before, user);
      const notices = before.addresses
        .slice(0, 1)
        .map((recipient) => queued({ kind: 'answer', recipient, content }));
      await runWrites(sql, [[...spending, ...notices]]);
      await saveUser(sql, before, user, session);
    });
  }
  await untilSettled(attempt, actor.username);
}

function checkStillReached(before: User, { addresses: [first], unproved }: User): void {
  if (!first) throw invalid(say('address-only-one'), say('address-add-first'));
  if (first !== before.addresses[0] && unproved.includes(first))
    throw invalid(say('address-unproved', { address: first }), say('address-prove-first'));
}

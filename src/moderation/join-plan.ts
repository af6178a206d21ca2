/** Whether two users can become one, and what an admin must know before that. */

import { distinct, say, type Sentence, series } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import { higherTrust } from '../security/trust.js';
import { invalid } from '../tracker/refusals.js';
import type { Rules } from '../tracker/tracker.js';
import type { LockedUser } from '../tracker/users/changes.js';
import { mentionsIn } from '../tracker/users/mentions.js';
import { ADMIN, type User } from '../tracker/users/users.js';

export interface JoinPlan {
  from: User;
  into: User;
  /** `into` as it is afterwards. */
  user: User;
  /** The roles that the addresses and keys of `from` act with afterwards, and did not before. */
  gainedRoles: string[];
  /** Sentences on all that changes in anyone's rights. */
  consequences: Sentence[];
}

export function planJoin(rules: Rules, going: LockedUser, staying: LockedUser): JoinPlan {
  const [from, into] = [going.user, staying.user];
  const erased = [going, staying].find(({ isBeingErased }) => isBeingErased);
  if (erased)
    throw invalid(say('user-partly-erased', { username: erased.user.username }), say('erase-again'));
  checkJoinable(rules, from, into);
  const user: User = {
    ...into,
    name: into.name || from.name,
    language: into.language ?? from.language,
    addresses: [...into.addresses, ...from.addresses],
    requiredTrust: higherTrust(into.requiredTrust, from.requiredTrust),
    bounces: { ...into.bounces, ...from.bounces },
    unproved: [...into.unproved, ...from.unproved],
  };
  const gainedRoles = activeRoles(into).filter((role) => !activeRoles(from).includes(role));
  const plan = { from, into, user, gainedRoles };
  return { ...plan, consequences: consequencesOf(rules, plan) };
}

const activeRoles = ({ roles, retired }: User): string[] => (retired ? [] : roles);

function checkJoinable({ config }: Rules, from: User, into: User): void {
  if (from.username === into.username) throw invalid(say('join-same', { username: into.username }));
  if ([from.username, into.username].includes(ANONYMOUS)) throw invalid(say('join-anonymous'));
  if (from.username === ADMIN) throw invalid(say('join-admin'), say('join-admin-advice'));
  if (into.retired && !from.retired)
    throw invalid(say('user-retired', { username: into.username }), say('join-retired-advice'));
  // A join gives the user who stays no role. Dropping one could leave work with someone who may not see it.
  const everyones = [...config.registration.email_roles, ...config.registration.web_roles];
  const lacking = activeRoles(from).filter((role) => ![...into.roles, ...everyones].includes(role));
  if (lacking.length > 0)
    throw invalid(
      say('join-lacks-role', { into: into.username, roles: series('and', lacking), from: from.username }),
      say('join-lacks-role-advice'),
    );
}

function consequencesOf(
  rules: Rules,
  { from, into, user, gainedRoles }: Omit<JoinPlan, 'consequences'>,
): Sentence[] {
  const dropped = from.roles.filter((role) => !into.roles.includes(role));
  const unproved = from.unproved.join(', ');
  const grants = mentionsIn(rules).filter(
    ({ kind, written }) => kind === 'grant' && [from.username, into.username].includes(written),
  );
  const consequences = [
    say('join-acts-as', { from: from.username, into: into.username }),
    gainedRoles.length > 0 && say('join-gains-role', { roles: series('and', gainedRoles) }),
    dropped.length > 0 && say('join-drops-role', { roles: series('and', dropped) }),
    unproved !== '' && say('join-unproved', { addresses: unproved }),
    user.requiredTrust !== into.requiredTrust && say('join-needs-trust', { trust: user.requiredTrust }),
    user.addresses[0] !== undefined && say('join-mail-goes-to', { address: user.addresses[0] }),
    say('join-ends-sessions', { from: from.username }),
    ...grants.map(({ setting, written }) => say('join-grant', { setting, username: written })),
  ];
  return distinct(consequences.filter((sentence) => sentence !== false));
}

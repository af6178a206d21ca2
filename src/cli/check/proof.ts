import type { Config } from '../../config/load.js';
import { isTrusted, keysByUser } from '../../identity/keys.js';
import { trackerKeyFile } from '../../identity/key-files.js';
import { readTrackerKeys } from '../../identity/openpgp/tracker-key.js';
import { recipientKeys } from '../../identity/sealer.js';
import { english } from '../../language/voice.js';
import { ANONYMOUS } from '../../security/grant.js';
import { higherTrust, reaches, type Trust } from '../../security/trust.js';
import { staffRoles } from '../../tracker/readership.js';
import type { Rules, Tracker } from '../../tracker/tracker.js';
import { ADMIN } from '../../tracker/users/admin.js';
import { teamRightsOf } from '../../tracker/users/anonymous.js';
import { anonymousUser } from '../../tracker/users/users.js';
import { type CheckResult, okUnless } from './result.js';

const MOST_NAMED = 10;
const TOKEN_HINT = ', but only on items that staff are notified of: name them in tracker.announce_to';

interface Member {
  username: string;
  roles: string[];
  requiredTrust: Trust;
  hasKey: boolean;
}

/** Warns if the staff's grants ask for a trust that no mail of theirs can have here. */
export async function checkProof(tracker: Tracker): Promise<CheckResult> {
  const { config, db } = tracker;
  const roles = staffRoles(tracker);
  const staff = await db.query<Member>(
    `select username, roles, required_trust as "requiredTrust",
       exists (select from keys where keys.username = users.username and trust = 'admin-key') as "hasKey"
     from users where roles && $1 and not retired and username <> $2
       and exists (select from addresses where addresses.username = users.username) order by username`,
    [roles, ANONYMOUS],
  );
  const unsigned = bestKeylessTrust(config);
  const best = config.authentication.smime_ca?.length ? 'domain' : unsigned;
  const lacking = (member: Member): Trust | null => {
    const needs = neededTrust(tracker, member);
    return member.hasKey || reaches(best, needs) ? null : needs;
  };
  // If there is no staff yet, check an imagined member of each staff role.
  const future: Member[] = roles.map((role) => ({
    username: ADMIN,
    roles: [role],
    requiredTrust: 'address',
    hasKey: false,
  }));
  const unproved = (staff.length > 0 ? staff : future).filter(lacking);
  const who =
    staff.length > 0
      ? unproved
          .slice(0, MOST_NAMED)
          .map(({ username }) => username)
          .join(', ')
      : 'staff';
  const remedy = unproved.every((member) => lacking(member) === 'admin-key')
    ? 'add their OpenPGP keys or S/MIME certificates with "postern key add"'
    : 'set outgoing.reply_tokens, authentication.trusted_provider, authentication.trusted_authserv or authentication.smime_ca, or add their keys';
  const hint = unsigned === 'token' && !tellsAnyone(config) ? TOKEN_HINT : '';
  return okUnless(
    [
      unproved.length > 0 &&
        `${who} cannot prove themselves by mail, and will be refused whatever needs proof: ${remedy}`,
      await warningOnEncryption(tracker, staff),
    ],
    `staff can have the trust that they need; unsigned mail gets up to ${unsigned} trust${hint}`,
  );
}

/** Staff who have no key at all are left out: a team need not encrypt just because a reporter may. */
async function warningOnEncryption(tracker: Tracker, staff: Member[]): Promise<string | false> {
  const { config, db } = tracker;
  // A key file that cannot be read fails the check of keys.
  const own = await readTrackerKeys(trackerKeyFile(config)).catch(() => []);
  if (own.length === 0 && !config.smime.key) return false;
  const unfit: string[] = [];
  for (const { username } of staff) {
    const hasKey = (await keysByUser(db.facts, username))?.some(
      (key) => isTrusted(key) || key.trust === 'domain',
    );
    if (hasKey && (await recipientKeys(tracker, username)).length === 0) unfit.push(username);
  }
  return (
    unfit.length > 0 &&
    `nothing can be encrypted to the keys of ${unfit.slice(0, MOST_NAMED).join(', ')}, who will get only notices of confidential items: add keys that have a valid RSA or elliptic-curve subkey for encryption, or certificates for encryption`
  );
}

function tellsAnyone({ tracker, addresses }: Config): boolean {
  const ofAddresses = [...addresses.values()].some(
    ({ properties, announce_to: announced }) =>
      properties.has('nosy') || properties.has('assignedto') || announced?.length,
  );
  return tracker.announce_to.length > 0 || ofAddresses;
}

/** Whether mail can come from a client that is no trusted relay. Only such mail is checked through DNS. */
export function hearsUntrusted({ authentication, smtp }: Config): boolean {
  return (
    smtp.proxy_protocol ||
    authentication.trusted_relays.length === 0 ||
    [smtp.listen, smtp.tls_listen].some((place) => place && !/^(?:127\.|::1$|localhost$)/.test(place.host))
  );
}

function bestKeylessTrust(config: Config): Trust {
  const { trusted_authserv: authservs, trusted_provider: provider } = config.authentication;
  if (provider || authservs.length > 0 || hearsUntrusted(config)) return 'domain';
  return config.outgoing.reply_tokens ? 'token' : 'address';
}

/** The lowest trust at which a grant lets the member change any property. */
function neededTrust({ security, config }: Rules, member: Member): Trust {
  const grants = security
    .grantsOn(member, 'Edit', config.tracker.default_class)
    .filter(({ properties }) => !properties);
  const levels = grants.map(({ trust = 'address' }) => trust);
  const lowest = levels.find((level) => levels.every((other) => reaches(other, level))) ?? 'address';
  return higherTrust(lowest, member.requiredTrust);
}

/** Warns if `anonymous`, and so every visitor, holds rights that are meant for staff. */
export async function checkAnonymous(tracker: Tracker): Promise<CheckResult> {
  const { roles } = await anonymousUser(tracker.db.facts);
  const rights = teamRightsOf(tracker, roles);
  return okUnless(
    [
      rights.length > 0 &&
        `every visitor holds ${rights.map(english).join(', ')}: take that from anonymous, whose roles are ${roles.join(', ')}`,
    ],
    `visitors have the roles ${roles.join(', ') || '(none)'}, and no rights of staff`,
  );
}

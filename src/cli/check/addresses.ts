import { ConfigError } from '../../config/kinds.js';
import { ownAddresses } from '../../config/own-addresses.js';
import { aligns, domainOf } from '../../identity/domain/alignment.js';
import { isReachable, usersNamed } from '../../outgoing/recipients.js';
import { wouldBeItem } from '../../tracker/permissions.js';
import { readersOf, thePublic } from '../../tracker/readership.js';
import { Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { mentionsIn, namesRole } from '../../tracker/users/mentions.js';
import { findListedUser } from '../../tracker/users/users.js';
import { validOperatorValue } from '../operator-values.js';
import { type CheckResult, okUnless } from './result.js';

/** The values under `[addresses]` may name users and items, which only the database knows. */
export async function checkAddresses(tracker: Tracker): Promise<CheckResult> {
  const { addresses, tracker: settings } = tracker.config;
  for (const [address, { class: className = settings.default_class, properties }] of addresses) {
    for (const [property, text] of properties) {
      await validOperatorValue(tracker, { className, property, text }).catch((error: unknown) => {
        if (!(error instanceof Refused)) throw error;
        throw new ConfigError(
          `addresses."${address}".properties.${property} defers all new items: ${error.message}`,
        );
      });
    }
  }
  const warnings = [...(await warningsOnUsers(tracker)), ...(await warningsOnQueues(tracker))];
  for (const [address, { as_sender: isSender }] of addresses) {
    if (isSender && tracker.config.outgoing.dkim_key && !aligns(address, domainOf(settings.address)))
      warnings.push(
        `mail from ${address} is signed for the domain of tracker.address, which DMARC will not accept`,
      );
  }
  return okUnless(warnings, ownAddresses(tracker.config).join(', '));
}

/** A class that not everyone may see is easily set up so that nobody can report to it, or nobody hears of a report. */
async function warningsOnQueues(tracker: Tracker): Promise<(string | false)[]> {
  const { addresses, tracker: settings } = tracker.config;
  const queues = [...addresses].flatMap(([address, mapping]) =>
    mapping.class && mapping.class !== settings.default_class ? { address, className: mapping.class } : [],
  );
  const newcomer = { ...thePublic(tracker), username: 'a new user', trust: 'domain' } as const;
  const mayOpen = (className: string): boolean =>
    ['title', 'messages'].every((part) =>
      tracker.security.hasNodePermission(newcomer, 'Edit', wouldBeItem(className, newcomer.username), part),
    );
  const isRefusing = (className: string): boolean => mayOpen(settings.default_class) && !mayOpen(className);
  const warnings: (string | false)[] = [];
  for (const { address, className } of queues) {
    const names = addresses.get(address)?.announce_to ?? [];
    const told = await usersNamed(tracker, tracker.db.facts, names);
    const item = { class: className, values: {} };
    warnings.push(
      isRefusing(className) &&
        `new users' mail to ${address} is refused: their roles lack Edit on ${className}`,
      names.length > 0 &&
        !told.some((user) => isReachable(tracker, user, item)) &&
        `nobody in ${names.join(' or ')} can be told of mail to ${address}: it takes a user with an address who may see ${className}`,
    );
  }
  const { encrypted_class: ofEncrypted } = settings;
  if (ofEncrypted && readersOf(tracker, { class: ofEncrypted, values: {} }).isPublic())
    warnings.push(`tracker.encrypted_class is ${ofEncrypted}, which every new user may read`);
  return warnings;
}

const IF_RETIRED = {
  announcement: 'and is told nothing',
  default: 'and is passed over; mail is still taken',
  webhook: 'so the webhook gets no events',
};

async function warningsOnUsers(tracker: Tracker): Promise<string[]> {
  const warnings = new Set<string>();
  for (const mention of mentionsIn(tracker)) {
    const { kind, setting, written } = mention;
    if (kind === 'grant' || namesRole(tracker, mention)) continue;
    const user = await findListedUser(tracker.db.facts, written);
    if (user?.retired) warnings.add(`${setting} names ${user.username}, who is retired ${IF_RETIRED[kind]}`);
    if (!user && kind === 'announcement')
      warnings.add(`announce_to names "${written}", which is no role and no user`);
  }
  return [...warnings];
}

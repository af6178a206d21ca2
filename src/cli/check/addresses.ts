import { ConfigError } from '../../config/kinds.js';
import { aligns, domainOf } from '../../identity/domain/alignment.js';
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
  const warnings = await warningsOnUsers(tracker);
  for (const [address, { as_sender: isSender }] of addresses) {
    if (isSender && tracker.config.outgoing.dkim_key && !aligns(address, domainOf(settings.address)))
      warnings.push(
        `mail from ${address} is signed for the domain of tracker.address, which DMARC will not accept`,
      );
  }
  return okUnless(warnings, [...new Set([settings.address, ...addresses.keys()])].join(', '));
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

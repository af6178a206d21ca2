import { ConfigError } from '../../config/kinds.js';
import { aligns, domainOf } from '../../identity/domain/alignment.js';
import { Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { findUser } from '../../tracker/users/users.js';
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
  const announced = [
    ...settings.announce_to,
    ...[...addresses.values()].flatMap((each) => each.announce_to ?? []),
  ];
  const warnings: string[] = [];
  for (const name of new Set(announced)) {
    if (!tracker.security.roles.has(name) && !(await findUser(tracker.db.facts, name)))
      warnings.push(`announce_to names "${name}", which is no role and no user`);
  }
  for (const [address, { as_sender: isSender }] of addresses) {
    if (isSender && tracker.config.outgoing.dkim_key && !aligns(address, domainOf(settings.address)))
      warnings.push(
        `mail from ${address} is signed for the domain of tracker.address, which DMARC will not accept`,
      );
  }
  return okUnless(warnings, [...new Set([settings.address, ...addresses.keys()])].join(', '));
}

import { ConfigError } from '../../config/kinds.js';
import { Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { validOperatorValue } from '../operator-values.js';
import { ok, type CheckResult } from './result.js';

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
  return ok([...new Set([settings.address, ...addresses.keys()])].join(', '));
}

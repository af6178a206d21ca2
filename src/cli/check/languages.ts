import { gapsOf } from '../../language/gaps.js';
import { english } from '../../language/voice.js';
import { firstOf } from '../../language/words.js';
import type { Rules } from '../../tracker/tracker.js';
import { labelsOf } from '../../tracker/voices.js';
import { type CheckResult, okUnless } from './result.js';

const MOST_FAULTS = 3;
const MOST_KEYS = 5;

/** Those that are offered, and those that the operator has a file for. */
export function languagesToCheck({ languages: { offered, files } }: Rules): string[] {
  return [...new Set([...offered, ...files.flatMap(({ tag, isShipped }) => (isShipped ? [] : tag))])];
}

export function checkLanguage(rules: Rules, tag: string): CheckResult {
  const labels = labelsOf(rules).map(({ labelKey }) => labelKey);
  const { missing, faults } = gapsOf(rules.languages.files, tag, labels);
  return okUnless(
    [
      ...faults.slice(0, MOST_FAULTS),
      faults.length > MOST_FAULTS && `${faults.length - MOST_FAULTS} more are wrong`,
      missing.length > 0 &&
        `it lacks ${english(firstOf(missing, MOST_KEYS))}: "postern language missing ${tag}" prints them`,
    ],
    'it has every message',
  );
}

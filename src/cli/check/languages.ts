import { gapsOf } from '../../language/gaps.js';
import { english } from '../../language/voice.js';
import { firstOf } from '../../language/words.js';
import type { Rules } from '../../tracker/tracker.js';
import { labelsOf } from '../../tracker/voices.js';
import { type CheckResult, okUnless } from './result.js';

const MOST_NAMED = 10;

/** Checks the languages that are offered, and those that the operator has a file for. */
export function checkLanguages(rules: Rules): CheckResult {
  const { offered, files } = rules.languages;
  const own = files.flatMap(({ tag, isShipped }) => (isShipped ? [] : tag));
  const tags = [...new Set([...offered, ...own])];
  const warnings = tags.flatMap((tag) => {
    const { missing, faults } = gapsOf(
      files,
      tag,
      labelsOf(rules, tag).map(({ labelKey }) => labelKey),
    );
    const lacks = `${tag} lacks ${english(firstOf(missing, MOST_NAMED))}: "postern language missing ${tag}" prints them`;
    return [...faults, missing.length > 0 && lacks];
  });
  return okUnless([...new Set(warnings)], tags.join(', '));
}

/**
 * Our mail to staff says things that a customer may not see, and staff quote it when they answer. It is known again by
 * marks that stand in the template and in the code, where no translation reaches.
 */

import { trustLevels } from '../../security/trust.js';
import { type Classes, type ItemClass, parseDesignator } from '../../tracker/classes.js';

/** In the sender's name, between the author's name and ours. */
export const VIA_MARK = '(via ';

/** `notification.txt` begins each line of facts, and of its footer, with this. */
export const FACT_MARK = '::';

const FIELD = /^[^\p{L}\p{N}]{0,3}(\p{L}[^:：]{0,60}?)\s?(?::\s|：)\s*(.*)/u;

/**
 * An operator's template or an earlier release may have written the line without the mark, and under any label. It is
 * then known by the names in it, which are never translated: of a property, a choice, a trust level or an item.
 */
export function isLineOfFacts(classes: Classes, { properties }: ItemClass, line: string): boolean {
  const [, label = '', value = ''] = FIELD.exec(line) ?? [];
  if (line.trimStart().startsWith(`${FACT_MARK} `) || properties.has(label)) return true;
  const [first = ''] = value.split(/,| -> /, 1).map((word) => word.trim());
  return (
    trustLevels.some((trust) => trust === first) ||
    (!first.includes(' ') && parseDesignator(classes, first) !== null) ||
    [...properties.values()].some(({ values }) => values?.includes(first))
  );
}

/** Other programs print the mark too, so among someone's own lines it takes the form `:: LABEL: VALUE` as well. */
export const isSurelyOurs = (line: string): boolean =>
  line.trimStart().startsWith(`${FACT_MARK} `) && FIELD.test(line.trimStart());

const BLANKS = String.raw`[\p{Zs}\p{Cf}\t]{0,80}`;

/** A message must not pass a line of its own off as our word on its trust, however it is indented or spaced. */
export function withoutOurFooter(text: string, trustLabel: string): string {
  const spaced = (word: string): string =>
    Array.from(
      word.replace(/\s/g, ''),
      (sign) => `${BLANKS}\\u{${(sign.codePointAt(0) ?? 0).toString(16)}}`,
    ).join('');
  const labels = [...new Set(['Trust', trustLabel])].map((label) => spaced(`${label}:`));
  return text.replace(new RegExp(`^(?:${spaced(FACT_MARK)})?(?:${labels.join('|')})`, 'gimu'), '> $&');
}

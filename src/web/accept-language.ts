import { parseAccept } from 'hono/utils/accept';
import { serves } from '../language/files.js';
import type { Languages } from '../language/languages.js';
import type { Visit } from './visit.js';

/** Browsers send a handful. */
const MOST_READ = 30;

/** The offered language that the browser likes best. A quality of 0 rules a language out (RFC 9110, section 12.4.2). */
export function acceptedLanguage(visit: Visit, languages: Languages): string | undefined {
  const ranges = parseAccept(visit.req.header('Accept-Language') ?? '').slice(0, MOST_READ);
  const qualityOf = (tag: string): number | undefined =>
    ranges
      .filter(({ type }) => serves(type.toLowerCase(), tag.toLowerCase()))
      .sort((one, other) => other.type.length - one.type.length)[0]?.q;
  return ranges
    .filter(({ q }) => q > 0)
    .flatMap(({ type }) => (type === '*' ? languages.offered : (languages.match([type]) ?? [])))
    .find((tag) => qualityOf(tag) !== 0);
}

/** What mail gateways add to a subject: `[EXTERNAL]`, `***SPAM***`, `{Spam?}`, `EXT:`. */
import { anyOf } from './strings.js';

const KEYWORD = anyOf([
  'ext|extern|external|externe|externo|externa|esterno|esterna|externt|ekstern|ulkoinen|zewnętrzny|внешнее|外部|외부',
  'spam|junk|phish|phishing|suspicious|unverified|untrusted|unscanned',
]);
const FILLER = anyOf([
  'e-?mail|mail|message|sender|source|use|with|caution|warning|attachments?|suspected|possible|potential|probable',
  'probably|likely|maybe|low|medium|high|score|nachricht|absender|courriel|correo|メール|邮件',
]);
const GAP = String.raw`[\s:?!,.\d=/⚠\ufe0f-]`;
const WORDS = `${GAP}{0,4}(?:${FILLER}${GAP}{1,4}){0,3}${KEYWORD}(?:${GAP}{0,4}(?:${FILLER}|${KEYWORD})){0,4}(?:[\\s:?!,.=/⚠\\ufe0f-]${GAP}{0,10})?`;
const ENCLOSED = String.raw`\[{1,2}\*{0,5}${WORDS}\*{0,5}\]{1,2}|\{${WORDS}\}|\*{1,8}${WORDS}\*{1,8}|<{1,2}${WORDS}>{1,2}`;
const ANYWHERE = new RegExp(String.raw`(?:${ENCLOSED}):? ?`, 'giu');
/** Without brackets, or in round ones, only capitals set a tag apart from a title's own words. */
const IN_CAPITALS =
  /(?<=^|[:\]] )(?:(?:EXTERNAL|EXTERN|EXT|SPAM)(?: E?-?MAIL| SENDER)?(?::| -) |\((?:EXTERNAL|EXTERN|EXT|SPAM)\) ?|\[(?:BULK|MARKETING)\] ?)/g;
/** Most subjects have no tag, and compiling `ANYWHERE` would take a tenth of the time that `deliver` runs. */
const HAS_KEYWORD = new RegExp(KEYWORD, 'iu');
const LONGEST_SUBJECT = 2000;

export function withoutGatewayTags(subject: string): string {
  if (subject.length > LONGEST_SUBJECT) return subject;
  const untagged = HAS_KEYWORD.test(subject) ? subject.replace(ANYWHERE, '') : subject;
  return untagged.replace(IN_CAPITALS, '').trim();
}

export function isSameTitle(one: string, other: string): boolean {
  const essence = (title: string): string => withoutGatewayTags(title).toLowerCase().replace(/\s/g, '');
  return one === other || essence(one) === essence(other);
}

import { type Header, headerValues } from '../../mail/mime/headers.js';
import { parseResults } from './results-header.js';

/** A connector that an admin declared secure, through which mail from anywhere may come. */
const EXTERNALLY_SECURED = '10';

/**
 * Whether a signed-in user of the tenant sent the mail. Such mail passes no SPF or DKIM check. Exchange
 * marks it with a header that it strips from all mail that comes from outside.
 */
export function isInsideTenant(headers: Header[]): boolean {
  const values = (name: string): string[] => headerValues(headers, name).map((value) => value.toLowerCase());
  const cameFromOutside = values('authentication-results').some((value) =>
    parseResults(value).results.some(
      ({ method, verdict, comments }) =>
        method === 'compauth' || (method === 'spf' && (verdict !== 'none' || /ip is +\w/.test(comments))),
    ),
  );
  const wasPassedOn = ['resent-from', 'x-ms-exchange-inbox-rules-loop'].some(
    (name) => values(name).length > 0,
  );
  return (
    values('x-ms-exchange-organization-authas').join() === 'internal' &&
    !values('x-ms-exchange-organization-authmechanism').includes(EXTERNALLY_SECURED) &&
    !values('x-ms-exchange-crosstenant-authas').includes('anonymous') &&
    !cameFromOutside &&
    !wasPassedOn
  );
}

/** Remarks on a form reach the next page in a cookie. In its address, anyone could make a link that says anything. */

import type { Words } from '../language/words.js';
import { voiceOf } from '../tracker/voices.js';
import { readCookie, writeCookie } from './cookies.js';
import type { Visit } from './visit.js';

/** A cookie holds 4,096 bytes. */
const MOST_BYTES = 2800;
/** A browser asks for the next page at once. On any later page, a remark would be out of place. */
const MINUTE_IN_DAYS = 1 / (24 * 60);

export function leaveRemarks(visit: Visit, remarks: Words[]): void {
  const voice = voiceOf(visit.var.caller);
  const text = Buffer.from([...new Set(remarks.map((remark) => voice.say(remark)))].join('\n')).subarray(
    0,
    MOST_BYTES,
  );
  if (text.length > 0) writeCookie(visit, 'remarks', text.toString('base64url'), MINUTE_IN_DAYS);
}

export function takeRemarks(visit: Visit): string[] {
  const text = readCookie(visit, 'remarks');
  if (!text) return [];
  writeCookie(visit, 'remarks', '', 0);
  return Buffer.from(text, 'base64url').toString().split('\n');
}

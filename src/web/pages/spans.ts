/** How far a time is from now, in its largest whole unit. */

import type { Voice } from '../../language/voice.js';
import { say } from '../../language/words.js';

const UNITS = [
  ['year', 365 * 24 * 60],
  ['month', 30 * 24 * 60],
  ['day', 24 * 60],
  ['hour', 60],
  ['minute', 1],
] as const;

/** Making a format takes far longer than using it, and a list needs one for each row. */
const agoFormats = new Map<string, Intl.RelativeTimeFormat>();
const spanFormats = new Map<string, Intl.NumberFormat>();

/** Such as "3 days ago". */
export function ago(voice: Voice, time: string): string {
  const span = measure(time);
  if (!span) return voice.say(say('page-just-now'));
  const format = agoFormats.get(voice.tag) ?? new Intl.RelativeTimeFormat(voice.tag);
  agoFormats.set(voice.tag, format);
  return format.format(-span.count, span.unit);
}

/** Such as "3 days", whether the time lies behind or ahead. */
export function spanTo(voice: Voice, time: string | Date): string {
  const span = measure(time);
  if (!span) return voice.say(say('page-a-moment'));
  const key = `${voice.tag} ${span.unit}`;
  const format =
    spanFormats.get(key) ??
    new Intl.NumberFormat(voice.tag, { style: 'unit', unit: span.unit, unitDisplay: 'long' });
  spanFormats.set(key, format);
  return format.format(span.count);
}

/** Null for less than a minute. */
function measure(time: string | Date): { count: number; unit: (typeof UNITS)[number][0] } | null {
  const minutes = Math.abs(Date.now() - new Date(time).getTime()) / 60_000;
  const found = UNITS.find(([, length]) => minutes >= length);
  return found ? { count: Math.floor(minutes / found[1]), unit: found[0] } : null;
}

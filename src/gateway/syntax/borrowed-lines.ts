/**
 * Some mail programs quote without any mark, below a line in a language that we do not know. The text
 * alone does not show that, but the item does: who takes part in it, and what they have written.
 */
import { squeezed } from '../../mail/compare.js';
import { isGreeting } from '../../mail/reply/buried-answer.js';
import type { Item } from '../../tracker/items.js';
import type { Mail } from '../mail.js';
import { isStaff, participantsOf } from '../route/participants.js';

/** So many characters beside a command must be the same as in an earlier message. */
const CONTEXT = 16;
const MOST_MESSAGES = 20;
const LONGEST_TEXT = 200_000;
const LONGEST_ATTRIBUTION = 400;

/** Those of these `/set` lines of a reply that may be another's words. */
export async function borrowedLines(mail: Mail, lines: string[], item: Item | null): Promise<string[]> {
  const text = mail.message.text.slice(0, LONGEST_TEXT);
  const [names, earlier] = await Promise.all([namesOf(mail, item), item ? earlierTexts(mail, item) : []]);
  const rows = text.split('\n').map((row) => row.trim());
  const attribution = rows.findIndex((row, index) =>
    introducesUnmarkedText(row, rows.slice(index + 1, index + 4), names),
  );
  const own = squeezed(text);
  return lines.filter(
    (line) =>
      (attribution >= 0 && rows.indexOf(line) > attribution) ||
      earlier.some((other) => echoes(own, other, squeezed(line))),
  );
}

/** In every language an attribution names the person who is answered, and ends with a colon. */
function introducesUnmarkedText(line: string, below: string[], names: string[]): boolean {
  if (!/[:：]$/.test(line) || line.length > LONGEST_ATTRIBUTION || line.startsWith('>') || isGreeting(line))
    return false;
  const words = wordsOf(line);
  const isOnlyName = (name: string): boolean => words === name;
  const isMarked = below.find((row) => row !== '')?.startsWith('>');
  return !isMarked && !names.some(isOnlyName) && names.some((name) => words.includes(name));
}

/** With a space around each word, unless its script has none. */
function wordsOf(text: string): string {
  const spaced = text
    .toLowerCase()
    .replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/gu, ' $& ');
  return ` ${(spaced.match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join(' ')} `;
}

async function namesOf(mail: Mail, item: Item | null): Promise<string[]> {
  const { message, tracker, from } = mail;
  // "Over to Sue:" is how staff hand an item on, and the stored words of staff hold no command to quote.
  const participants = (item ? await participantsOf(mail, item) : []).filter(
    (user) => item && !isStaff(mail, user, item),
  );
  const people = [
    ...[...message.to, ...message.cc].slice(0, tracker.config.limits.recipients),
    ...participants.map(({ name, username }) => ({ name, address: username })),
  ].filter(({ address }) => address !== from.address && address !== tracker.config.tracker.address);
  const names = [
    tracker.config.tracker.name,
    ...people.flatMap(({ name, address }) => [name, address.replace(/@.*/, '')]),
  ];
  return names.map(wordsOf).filter((words) => words.trim().length > 1);
}

/** A message is stored without the commands that acted, so these hold only lines that are nobody's command. */
async function earlierTexts({ tracker }: Mail, item: Item): Promise<string[]> {
  const rows = await tracker.db.query<{ text: string }>(
    `select left(text, ${LONGEST_TEXT}) as text from journal
     where item = $1 and not internal and text ilike '%/set%' order by position desc limit ${MOST_MESSAGES}`,
    [item.key],
  );
  return rows.map(({ text }) => squeezed(text));
}

/** Whether the line stands in both texts with the same words before it or after it. */
function echoes(own: string, other: string, line: string): boolean {
  const start = own.indexOf(line);
  if (start <= 0 || !other.includes(line)) return false;
  const end = start + line.length;
  const [before, after] = [own.slice(Math.max(start - CONTEXT, 0), start), own.slice(end, end + CONTEXT)];
  return (
    own.includes(other) ||
    (before.length === CONTEXT && other.includes(before + line)) ||
    (after.length === CONTEXT && other.includes(line + after))
  );
}

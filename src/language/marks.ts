/**
 * A stored text has marks where Postern left something out or put something in. They are stored in one form, because
 * code finds them again, and are translated only where the text is shown.
 */

import type { Medium } from './catalogue.js';
import { ENGLISH, serves } from './files.js';
import type { Voice } from './voice.js';
import { say, type Sentence } from './words.js';

export const NO_SUBJECT = '(no subject)';
export const CUT_HERE = '[Cut here. The tracker has the whole text.]';

const FIXED = new Map<string, Sentence>([
  ['[removed]', say('mark-removed')],
  ['[image: removed]', say('mark-image-removed')],
  ['[Decrypted text]', say('mark-decrypted')],
  ['[End of decrypted text]', say('mark-decrypted-end')],
  [CUT_HERE, say('mark-cut')],
]);

const BRACKETED = /\[(?:(image|Decrypted file): )?([^[\]\n]{1,2300})\]/g;

export function withMarksIn(voice: Voice, text: string, medium?: Medium): string {
  if (text === NO_SUBJECT) return voice.say(say('mark-no-subject'), medium);
  return text.replace(BRACKETED, (mark, kind: string | undefined, name: string) => {
    const named = kind && say(kind === 'image' ? 'mark-image' : 'mark-decrypted-file', { name });
    const sentence = FIXED.get(mark) ?? named;
    return sentence ? `[${voice.say(sentence, medium)}]` : mark;
  });
}

/** By these signs, removal finds a title or a file's name in a quotation of our mail, whatever words stand around it. */
export const marked = (name: string): string => `«${name}»`;

/**
 * Replies quote our mail, and removal must find a message's lines there. So a mark within a line gets no other words,
 * only signs that removal reads as a gap in a quotation.
 */
export function withMarksInMail(voice: Voice, text: string): string {
  if (serves(ENGLISH, voice.tag)) return text;
  return text.replace(BRACKETED, (mark, kind: string | undefined, name: string) => {
    if (name === 'removed') return '[...]';
    return kind ? marked(name) : withMarksIn(voice, mark);
  });
}

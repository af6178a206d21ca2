/** Looks for words or files in a mail, through every encoding that we can undo. */

import { hash } from 'node:crypto';
import { squeezed } from '../mail/compare.js';
import { contentsOfMail } from '../mail/contents.js';

export interface Sought {
  texts: string[];
  sha256s: string[];
}

/** A form in which wrapping, quoting, case and the way of writing an accent make no difference. */
const essenceOf = (text: string): string =>
  squeezed(text.normalize('NFKC').replace(/[\0\p{Cf}]/gu, '')).toLowerCase();

/** True also if the mail is sealed, so that nobody can tell. */
export function mailHolds(raw: Buffer, { texts, sha256s }: Sought): boolean {
  const essences = texts.flatMap((text) => [text, encodeURIComponent(text.toWellFormed())]).map(essenceOf);
  const says = (essence: string): boolean => essences.some((each) => essence.includes(each));
  for (const piece of contentsOfMail(raw)) {
    if ('isOpaque' in piece) return true;
    if (
      'bytes' in piece
        ? sha256s.includes(hash('sha256', piece.bytes, 'hex'))
        : texts.length > 0 && says(essenceOf(piece.text))
    )
      return true;
  }
  return false;
}

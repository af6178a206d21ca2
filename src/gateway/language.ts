/** What a mail shows of its sender's language. */

import { readLanguageTag } from '../config/language-tag.js';
import { ENGLISH } from '../language/files.js';
import type { Languages } from '../language/languages.js';
import type { Message } from '../mail/message.js';

const READ_CHARACTERS = 1000;
/** Fewer are often a product's name or an error message. */
const LEAST_WORDS = 6;
const OPENING_WORDS = 10;
/** On the detector's scale from 0 to 1, the lead over every other offered language. A short text needs twice that. */
const LEAST_LEAD = 0.1;

/** One of the offered languages. Undefined if the mail leaves it open, or there is nothing to choose from. */
export async function languageOf(
  languages: Languages,
  { subject, authored }: Pick<Message, 'subject' | 'authored'>,
  contentLanguage = '',
): Promise<string | undefined> {
  if (languages.offered.length < 2) return undefined;
  const declared = languages.match(contentLanguage.slice(0, 200).split(/[\s,()]+/));
  // Outlook and Thunderbird declare English wherever nobody has changed their spelling checker.
  if (declared && declared !== languages.match([ENGLISH])) return declared;
  const words = wordsOf(`${subject}\n${authored.slice(0, READ_CHARACTERS)}`);
  const { francAll } = await import('franc-min');
  const ranked = (some: string[]): Guess[] =>
    francAll(some.join(' ')).map(([code, score]) => ({
      tag: languages.match([readLanguageTag(code) ?? code]),
      score,
    }));
  // The whole must lead among all the detector's languages, or Dutch would pass for German.
  const whole =
    words.length >= LEAST_WORDS
      ? leaderOf(ranked(words), words.length > OPENING_WORDS ? LEAST_LEAD : 2 * LEAST_LEAD)
      : undefined;
  // People paste errors and logs below their own words, so the opening must not point elsewhere.
  const opening = leaderOf(ranked(words.slice(0, OPENING_WORDS)).filter(({ tag }) => tag));
  return [whole, declared].find((tag) => tag !== undefined && (opening ?? tag) === tag);
}

/** Without addresses, paths and numbers, which are in no language. */
function wordsOf(written: string): string[] {
  const text = written.slice(0, READ_CHARACTERS).replace(/\S*[@/\\_\d]\S*/g, ' ');
  const pieces = [...new Intl.Segmenter(ENGLISH, { granularity: 'word' }).segment(text)];
  return pieces.flatMap(({ segment, isWordLike }) => (isWordLike ? segment : []));
}

interface Guess {
  /** Unset for a language that is not offered. */
  tag: string | undefined;
  score: number;
}

function leaderOf([best, ...others]: Guess[], leastLead = LEAST_LEAD): string | undefined {
  const rival = others.find(({ tag }) => tag !== undefined && tag !== best?.tag);
  return best && best.score - (rival?.score ?? 0) >= leastLead ? best.tag : undefined;
}

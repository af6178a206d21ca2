/** What a mail shows of its sender's language. */

import { readLanguageTag } from '../config/language-tag.js';
import { ENGLISH } from '../language/files.js';
import type { Languages } from '../language/languages.js';
import type { Message } from '../mail/message.js';

const READ_CHARACTERS = 1000;
/** Fewer are often a product's name or an error message. */
const LEAST_WORDS = 6;
/** On the detector's scale from 0 to 1, the lead over every other language that is offered. */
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
  return (await detect(languages, `${subject}\n${authored.slice(0, READ_CHARACTERS)}`)) ?? declared;
}

async function detect(languages: Languages, written: string): Promise<string | undefined> {
  const text = written.slice(0, READ_CHARACTERS).replace(/\S*[@/\\_\d]\S*/g, ' ');
  const words = [...new Intl.Segmenter(ENGLISH, { granularity: 'word' }).segment(text)];
  if (words.filter(({ isWordLike }) => isWordLike).length < LEAST_WORDS) return undefined;
  const { francAll } = await import('franc-min');
  // It is asked about all its languages, or Dutch would pass for German.
  const [best, ...others] = francAll(text).map(([code, score]) => ({
    tag: languages.match([readLanguageTag(code) ?? code]),
    score,
  }));
  const rival = others.find(({ tag }) => tag !== undefined && tag !== best?.tag);
  return best && best.score - (rival?.score ?? 0) >= LEAST_LEAD ? best.tag : undefined;
}

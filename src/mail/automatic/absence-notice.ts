/** An absence notice that no header marks, and that does not even refer to the mail that it answers. */
import { anyOf } from '../strings.js';
import { type Evidence, header } from './evidence.js';
import {
  ABSENCE_STATEMENTS,
  ABSENCE_SUBJECTS,
  ACKNOWLEDGEMENTS,
  HANDOVERS,
  REFERRALS,
  RETURNS,
  UNREAD_MAIL,
} from './phrases.js';

const MAX_LENGTH = 600;
const SIGNATURE_LINES = 6;

const pattern = (phrases: string[]): RegExp => new RegExp(anyOf(phrases), 'i');
const ABSENT = pattern(ABSENCE_STATEMENTS);
const THANKS = pattern(ACKNOWLEDGEMENTS);
const REFERS = pattern(REFERRALS);
const HANDS_OVER = pattern(HANDOVERS);
const UNREAD = pattern(UNREAD_MAIL);
const RETURN = pattern(RETURNS);

/** Nothing but the absence and its dates: "Out of office assistant fails" is the title of an issue. */
const TITLE = new RegExp(
  String.raw`^(?:\[[^\]\d]{0,40}\] ?){0,2}(?:[^:]{1,60} (?:is|ist|est) )?${anyOf(ABSENCE_SUBJECTS)}` +
    String.raw`(?: (?:notice|notification|message|reply))?(?:[.!]?$| ?[:：]|[ ,(–-]{1,3}(?:\S{1,10} ){0,2}\d| (?:until|till|bis|jusqu))`,
  'i',
);
const MAIL_CLIENT = /^(?:apple|iphone|ipad) mail|outlook/;
const CONTACT = /\S@[\w-]|\d(?:[ ()/-]{0,2}\d){6}/;
/** Signs that a person wrote the mail: a question, a command, an item, a reason, or a greeting to colleagues. */
const OWN_MATTER =
  /[?？]|^ {0,3}\/[a-z]|\b(?:tickets?|bugs?|(?:this|the|my) issues?|issue ?\d+|(?:re)?assign\w*|so please|because|but the|fyi)\b|^(?:hi|hello|hey|hallo|dear) (?:all|team|everyone|folks|zusammen)\b/im;
const SENTENCE_END = /(?<=[^\d\s][.!]|\d{4}\.)\s+(?![\da-z])|(?<=[。！])|\n\s*\n/;

/** Whether the subject says only that the sender is away, and the text says so in stock sentences and no others. */
export function isAbsenceNotice(mail: Evidence): boolean {
  const { subject, text } = mail;
  if (text.length > MAX_LENGTH || !TITLE.test(subject.slice(0, 200)) || OWN_MATTER.test(text)) return false;
  // An autoresponder sets no Cc, and does not name a desktop or phone mail client in X-Mailer.
  if (header(mail, 'cc') || MAIL_CLIENT.test(header(mail, 'x-mailer') ?? '')) return false;
  const pieces = text.split(SENTENCE_END).filter((piece) => piece.trim() !== '');
  const sentences = pieces.map((piece) => piece.replace(/\s+/g, ' '));
  // A person may also tell colleagues "I am away". An autoresponder adds a sentence meant for any sender.
  if (!sentences.some((sentence) => ABSENT.test(sentence)) || !sentences.some(speaksToStrangers))
    return false;
  return sentences.every(
    (sentence, index) =>
      ABSENT.test(sentence) ||
      RETURN.test(sentence) ||
      speaksToStrangers(sentence) ||
      isGreetingOrName(pieces[index] ?? ''),
  );
}

/** Whether a sentence thanks for a mail, says that it will lie unread, or names whom to ask instead. */
function speaksToStrangers(sentence: string): boolean {
  if (THANKS.test(sentence) || UNREAD.test(sentence)) return true;
  return [REFERS, HANDS_OVER, CONTACT].filter((sign) => sign.test(sentence)).length >= 2;
}

function isGreetingOrName(piece: string): boolean {
  const lines = piece.trim().split('\n');
  if (/^(?:many )?thanks?(?: you)?[.!]$/i.test(piece.trim())) return true;
  const isShort = (line: string): boolean => line.split(' ').length <= 4 && !/[.!。！]$/.test(line.trimEnd());
  return lines.length <= SIGNATURE_LINES && lines.every(isShort);
}

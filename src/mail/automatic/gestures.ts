import { squeezed } from '../compare.js';
import type { Gesture } from '../message.js';
import { headerValue } from '../mime/headers.js';
import type { Part } from '../mime/parse.js';
import { isRule } from '../reply/separators.js';
import { anyOf } from '../strings.js';
import { type Evidence, header } from './evidence.js';

/** Outlook's "Ann reacted to your message:" and Gmail's "Ann reacted via Gmail". */
const REACTED = new RegExp(
  anyOf([
    'reacted (?:to your message|via \\S+)|hat (?:auf ihre nachricht|über \\S+) reagiert|a réagi (?:à votre message|(?:via|depuis) \\S+)',
    '(?:ha reaccionado|reaccionó) (?:a [st]u mensaje|a través de \\S+)|ha reagito (?:al (?:tuo )?messaggio|tramite \\S+)',
    'reagiu (?:à sua mensagem|pelo \\S+)|heeft (?:gereageerd op (?:uw|je) bericht|op (?:uw|je) bericht gereageerd)',
    'reagerade på ditt meddelande|reagerede på din meddelelse|reagerte på meldingen din',
  ]) + String.raw` ?[:.]?(?: ?<https?:\S+>)?$`,
  'i',
);
/** Outlook keeps the picture's English name in every language. */
const OUTLOOK_PICTURE =
  /^\[(?:image: \S+ \()?(?:like|heart|love|celebrate|laugh|surprised|sad)\)?\]\s[^\n]{1,120}[:：]$/;
const EMOJI = /^(?:\p{Extended_Pictographic}|\p{Emoji_Modifier}|\u200d|\ufe0f){1,12}$/u;
/** A gateway's warning may stand above the reaction. */
const WARNING =
  /^\W{0,4}(?:caution|warning|external|achtung|attention|you don't often get|this (?:e-?mail|message) (?:originated|is from|was sent from|came from))/i;

const RECALL_LABELS = anyOf([
  'recall|message recall|recall request|retract|rückruf|rappel|recuperar|recuperación|richiama|richiamo|intrekken',
  'cancelar|återkalla|tilbagekald|tilbakekall|peruuta|odwołaj|odwołanie|отзыв|撤回|取り消し|회수',
]);
const RECALL_SUBJECT = new RegExp(`^${RECALL_LABELS} ?[:：] ?(.+)$`, 'i');
const RECALLS =
  /recall|retract|zurückrufen|rappeler|recuperar|richiamare|intrekken|cancelar|återkalla|tilbagekalde|tilbakekalle|peruuttaa|odwoła|отозвать|撤回|取り消|회수/i;
const LONGEST_GESTURE = 1500;
/** The sender's name, and "would like to recall the message". */
const LONGEST_FORMULA = 140;

export function readGesture(mail: Evidence): Gesture | null {
  if (hasReactionPart(mail.root) || isReactionDigest(mail)) return { kind: 'reaction' };
  if (mail.authored.length > LONGEST_GESTURE) return null;
  const paragraphs = mail.authored.split(/\n\s*\n/).filter((each) => !WARNING.test(each) && !isRule(each));
  if (isReaction(paragraphs)) return { kind: 'reaction' };
  const subject = recalledSubject(mail, paragraphs);
  return subject === null ? null : { kind: 'recall', subject };
}

/** Gmail's own type, or the disposition of RFC 9078 on all of the text. */
function hasReactionPart(part: Part): boolean {
  if (part.type === 'text/vnd.google.email-reaction+json') return true;
  if (part.children.length === 0)
    return /^reaction\b/i.test(headerValue(part.headers, 'content-disposition') ?? '');
  return part.type === 'multipart/alternative'
    ? part.children.some(hasReactionPart)
    : part.children.every(hasReactionPart);
}

function isReactionDigest({ from, subject }: Evidence): boolean {
  return from?.address === 'no-reply@outlook.mail.microsoft' && /^reaction daily digest\b/i.test(subject);
}

/** The formula beside a picture or an emoji, and no word of the sender's own. */
function isReaction(paragraphs: string[]): boolean {
  const lines = paragraphs
    .flatMap((each) => each.split('\n'))
    .map((line) => line.trim())
    .filter((line) => !isRule(line) && !/^<https?:\S+>$/.test(line));
  const formula = lines.at(-1) ?? '';
  const above = lines.slice(0, -1);
  if (
    above.length > 1 ||
    !above.every((line) => EMOJI.test(line) || /^\[?\w{1,12}\]?$|^\[image: [^\]]+\]$/.test(line))
  )
    return false;
  const isOneClause =
    formula.length <= LONGEST_FORMULA && !/[?!]|\. \S+ \S+ \S+ \S+ \S+ \S+/.test(formula.replace(/<.*/, ''));
  return OUTLOOK_PICTURE.test(lines.join(' ')) || (isOneClause && REACTED.test(formula));
}

/** The text of a recall is one sentence, which repeats the subject in quotation marks. */
function recalledSubject(mail: Evidence, [sentence = '', ...more]: string[]): string | null {
  // Exchange sends every recall with this header, in whatever language.
  const isByExchange = /^ipm\./.test(header(mail, 'x-callingtelephonenumber') ?? '');
  const recalled = (isByExchange ? /^[^:：]{1,30}[:：] ?(.+)$/ : RECALL_SUBJECT).exec(mail.subject)?.[1];
  if (recalled === undefined || more.length > 0) return null;
  const [before = '', after, ...again] = squeezed(sentence).split(squeezed(recalled));
  const isQuoted = after !== undefined && again.length === 0 && /["'“„«「]$/.test(before);
  if (!isQuoted || before.length > LONGEST_FORMULA || after.length > 24) return null;
  return isByExchange || RECALLS.test(before + after) ? recalled : null;
}

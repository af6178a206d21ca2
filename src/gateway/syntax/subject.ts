import { withoutGatewayTags } from '../../mail/gateway-tags.js';
import { NOTE } from '../../security/grant.js';
import type { Assignment } from '../../tracker/change/change.js';
import { type Classes, type Designator, parseDesignator } from '../../tracker/classes.js';
import type { Refusal } from '../../tracker/refusals.js';
import { misspellingIn, namesProperty, parseAssignments } from './assignments.js';

export interface Subject {
  title: string;
  isReply: boolean;
  /** A reply or forward prefix stands somewhere in it, so a mail program may have copied it from another mail. */
  copiedBy: 'reply' | 'forward' | null;
  /** A colon stands before the designator, or early in a subject without one: perhaps a prefix that we do not know. */
  hasOtherPrefix: boolean;
  designator: Designator | null;
  /** Every designator in the subject, other trackers' included. Only `designator` is taken out of the title. */
  designators: Designator[];
  /** The class that `[support]` asks for. */
  className: string | null;
  /** `[note]` follows the designator, as in our mail about an internal note. */
  isNote: boolean;
  assignments: Assignment[];
  /** A command that cannot be read. */
  fault: Refusal | null;
  /** A bracket that is left in the title, but is nearly a command. */
  misspelt: { bracket: string; refusal: Refusal } | null;
}

/** `Re:`, `AW :`, `Re[2]:`, `Re^3:`, `回复：` */
const PREFIX = String.raw`([\p{L}\p{M}]{1,12})\.?(?:\[\d{1,4}\]|\(\d{1,4}\)|[\^*]\d{1,4})? ?[:：]`;
const prefix = new RegExp(String.raw`\s*${PREFIX}`, 'uy');
const prefixAnywhere = new RegExp(String.raw`(?<![\p{L}\p{M}])${PREFIX}`, 'gu');
const bracket = /\s*\[([^[\]]*)\]/y;
const plain = /\s*\[?[^[]*/y;

/** `isMeant` picks the designator among several. Without it, that is the first. */
export function parseSubject(
  written: string,
  classes: Classes,
  isMeant: (designator: Designator) => boolean = () => true,
): Subject {
  const text = withoutGatewayTags(written);
  const subject: Subject = {
    title: '',
    isReply: false,
    copiedBy: copiedBy(text),
    hasOtherPrefix: false,
    designator: null,
    designators: [],
    className: null,
    isNote: false,
    assignments: [],
    fault: null,
    misspelt: null,
  };
  let position = 0;
  // Prefixes and a class count only before the first word of the title. A list's tag may stand among them.
  let isLeading = true;
  let isForward = false;
  let followsDesignator = false;
  const next = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    return pattern.exec(text);
  };

  while (position < text.length) {
    const marker = isLeading ? next(prefix) : null;
    const word = marker?.[1]?.toLowerCase() ?? '';
    if (marker && (replyPrefixes.has(word) || forwardPrefixes.has(word))) {
      isForward ||= forwardPrefixes.has(word);
      subject.isReply ||= !isForward;
      position += marker[0].length;
      continue;
    }
    const [piece = text.slice(position), inside] = next(bracket) ?? next(plain) ?? [];
    if (inside === undefined) {
      subject.hasOtherPrefix ||= isLeading && !subject.designator && /^[^:：]{1,80}[:：]/.test(piece);
      isLeading = false;
    }
    // A mail filter may put a tag such as [EXTERNAL] before the designator, or between that and [note].
    const isNoteMark = inside?.trim().toLowerCase() === NOTE && followsDesignator;
    const designator = inside === undefined ? null : parseDesignator(classes, inside);
    if (designator) subject.designators.push(designator);
    if (isNoteMark) subject.isNote = true;
    else if (designator && !subject.designator && isMeant(designator)) subject.designator = designator;
    else if (inside === undefined || !takeBracket(subject, inside.trim(), isLeading, classes))
      subject.title += piece;
    followsDesignator = inside !== undefined && (followsDesignator || designator !== null);
    position += piece.length;
  }
  return { ...subject, title: subject.title.trim() };
}

/** Looks for a prefix anywhere, because mail filters put tags before it. A one-letter prefix must come first. */
function copiedBy(text: string): Subject['copiedBy'] {
  const words = [...text.matchAll(prefixAnywhere)].flatMap(({ 1: word = '', index }) =>
    word.length > 1 || index === 0 ? word.toLowerCase() : [],
  );
  if (words.some((word) => forwardPrefixes.has(word)) || /\(fwd\)/i.test(text)) return 'forward';
  return words.some((word) => replyPrefixes.has(word)) ? 'reply' : null;
}

/**
 * Takes a bracket as syntax, or gives false if it is part of the title. Replies repeat our subjects, so any
 * syntax added here must also be disarmed by `inert` in outgoing/compose/subject.ts.
 */
function takeBracket(subject: Subject, inside: string, isLeading: boolean, classes: Classes): boolean {
  const name = inside.toLowerCase();
  if (classes.has(name) && isLeading && !subject.className) subject.className = name;
  else if (inside.includes('=') && namesProperty(inside, classes)) {
    const { assignments, fault } = parseAssignments(inside);
    for (const assignment of assignments) subject.assignments.push(assignment);
    subject.fault ??= fault;
  } else {
    const refusal = inside.includes('=') && !subject.misspelt && misspellingIn(inside, classes);
    if (refusal) subject.misspelt = { bracket: inside, refusal };
    return false;
  }
  return true;
}

const words = (text: string): Set<string> => new Set(text.split(' '));

const replyPrefixes = words(
  're aw sv ang antw antwort odp ynt res rif r vs vá válasz atb ats odg odpověď odpoveď bls ' +
    'απ σχετ отв ответ відп відповідь השב תשובה رد پاسخ ตอบกลับ 回复 回覆 答复 答覆 返信 회신 답장',
);

const forwardPrefixes = words(
  'fw fwd wg tr rv enc doorst vb vl fs pd ilt i̇lt továbbítás trs i πρθ пересл הועבר 转发 轉寄 轉發 転送 전달',
);

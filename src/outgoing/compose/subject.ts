import { NO_SUBJECT } from '../../language/marks.js';
import { isSameTitle } from '../../mail/gateway-tags.js';
import type { Thread } from '../addressing.js';
import type { About } from '../couriers/courier.js';

/** How desks mark their tickets: `[Acme #77]`, `[ ref:_00D1._5002:ref ]`, `(SUP-12)`, `##123##`, `INC0012345`. */
const TICKET_TAG =
  /\[[^[\]=]{1,80}\]|\([A-Z]{2,12}-\d{1,12}\)|##[\w-]{1,30}##|\bref:\S{1,80}:ref\b|#\d{2,12}\b|\b[A-Z]{2,12}-?\d{3,12}\b/g;
/** People write brackets too, as in `[PATCH 2/3]`. In their mail only these are taken for a desk's. */
const SURELY_TICKET = /#|ref:|\d{5}|[A-Z]-\d/;
const MOST_TAGS = 3;

/** Begins a subject of our own in every language, so that a reply's subject is not taken for a new title. */
const NOTICE_MARK = '(!)';
/** Earlier releases sent this one without the mark. */
const UNMARKED_NOTICE = 'Your mail was filed, with a remark';

export const noticeSubject = (thread: Thread, text: string): string =>
  `${tagOf(thread)} ${NOTICE_MARK} ${text}`;

export const isNoticeSubject = (title: string): boolean =>
  title.startsWith(`${NOTICE_MARK} `) || isSameTitle(UNMARKED_NOTICE, title);

export function tagOf({ designator, internal }: Thread): string {
  return `[${designator}]${internal ? ' [note]' : ''}`;
}

/** Our subject, with the tags by which the recipient's own desk finds its ticket. */
export function subjectOf(thread: Thread, title: string, theirs: About['theirs']): string {
  const ours = `${tagOf(thread)} ${title === NO_SUBJECT ? '' : inert(title)}`.trimEnd();
  const tags = (theirs?.subject.match(TICKET_TAG) ?? []).filter(
    (tag) => (SURELY_TICKET.test(tag) || (theirs?.automatic && /\d/.test(tag))) && !ours.includes(tag),
  );
  return [ours, ...[...new Set(tags)].slice(0, MOST_TAGS).map(inert)].join(' ');
}

/**
 * A reply inherits our subject, and acts with its own sender's rights. So nothing in a title may read
 * as a command there, not even after a mail client has decoded it as an encoded word.
 */
export function inert(title: string): string {
  const line = title.replace(/\p{Cc}+/gu, ' ').replaceAll('=?', '= ?');
  return /\[[^[\]]*=|\[\s*note\s*\]/i.test(line) ? line.replaceAll('[', '(').replaceAll(']', ')') : line;
}

/**
 * Breaks up a "/set" in a display name. A reply quotes the name in "On Monday, NAME wrote:", and if that line
 * is wrapped, the "/set" could start a line and read as a command.
 */
export function inertName(name: string): string {
  return inert(name).replace(/(?<=^|\s)\/(?=[a-z])/gi, '/ ');
}

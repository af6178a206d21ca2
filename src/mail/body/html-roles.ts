import { anyOf } from '../strings.js';
import type { Attributes } from './html-events.js';

/**
 * `quotation` is what a client marks as the mail being answered. A bare `blockquote` may as well be
 * the author's indentation. `history` starts a quoted mail that runs to the end without a container,
 * and `enclosed-history` holds one. People type into both.
 */
export type Role = 'hidden' | 'quotation' | 'blockquote' | 'history' | 'enclosed-history' | 'signature';

const HIDDEN_ELEMENTS = new Set(['script', 'style', 'title', 'template', 'xml']);

/** Matches an element that has one of these as a class or as its id. */
function labelled(...names: string[]): RegExp {
  return new RegExp(`(?:^| )${anyOf(names)}(?: |$)`);
}

const YAHOO_QUOTED = String.raw`(?:ydp\w{1,12})?yahoo_quoted`;
/** Also as part of a name: Outlook on the web puts `x_` before those of mail that it has shown. */
const QUOTATION_BLOCKQUOTE =
  /(?:^|[ _])(?:gmail_quote|protonmail_quote|iosymail|tutanota_quote|blockquote_zmail|replybody|isreplycontent|ydp\w{0,12}yahoo_quoted)/;
const QUOTATION_CONTAINER = labelled(
  YAHOO_QUOTED,
  'mail-quote-collapse',
  'isreplycontent',
  'zmail_extra_quote',
  'aolreplypart',
);
const HISTORY = labelled('divrplyfwdmsg', 'zwchr', 'origbody', 'originalmessage', '_origdivider');
const ENCLOSED_HISTORY = labelled('olk_src_body_section', 'mail-editor-reference-message-container');
const SIGNATURE = labelled(
  'signature',
  'gmail_signature',
  'moz-signature',
  'protonmail_signature_block',
  'ms-outlook-mobile-signature',
  'composer_signature',
  'ymail_android_signature',
);

/** Found in all HTML that has a quotation or history, and far cheaper to look for. */
export const QUOTATION_HINT = /quote|cite|reply|rply|olk_src|reference-message|zwchr|orig(?:body|inalm|div)/i;

export function roleOf(name: string, attributes: Attributes): Role | undefined {
  if (HIDDEN_ELEMENTS.has(name)) return 'hidden';
  if (attributes.size === 0) return name === 'blockquote' ? name : undefined;
  const style = attributes.get('style') ?? '';
  if (/(?:^|[; ])display: ?none/i.test(style)) return 'hidden';
  const labels = `${attributes.get('class') ?? ''} ${attributes.get('id') ?? ''}`.toLowerCase();
  if (attributes.get('type') === 'cite') return 'quotation';
  if (name === 'blockquote') return QUOTATION_BLOCKQUOTE.test(labels) ? 'quotation' : name;
  if (QUOTATION_CONTAINER.test(labels) || (name === 'div' && attributes.get('name') === 'quote'))
    return 'quotation';
  if (ENCLOSED_HISTORY.test(labels)) return 'enclosed-history';
  if (HISTORY.test(labels)) return 'history';
  return SIGNATURE.test(labels) ? 'signature' : undefined;
}

/** Writes the lines of one fate as HTML of our own. Nothing of the sender's markup is copied. */
import type { Attributes } from '../../mail/body/html-events.js';
import { isEmoji, isSpeck } from '../../mail/body/html-roles.js';
import { listTypeOf } from '../../mail/body/list-numbers.js';
import { escapeHtml } from '../../templates/escaping.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import { classesOf } from './looks.js';
import { BLOCK_ELEMENTS, type Fate, type HtmlElement, type HtmlText, type Tree } from './tree.js';

/** `missing`: the mail came without it. `withheld`: the reader may not see it, or it was deleted. */
export type PictureFinder = (
  source: string,
) => { address: string; isShowable: boolean } | 'missing' | 'withheld';

/** What stands for a picture, in the reader's language. */
export type PictureWords = Record<'shown' | 'notShown' | 'toDownload' | 'missing', string>;

/** Our pages wrap a message in none of these elements, so a stray end tag can close nothing of ours. */
const KEPT = new Set(
  'b blockquote caption code dd dl dt em i li ol p pre s small strong sub sup table td th tr u ul'.split(' '),
);
const RENAMED = new Map([
  ['del', 's'],
  ['strike', 's'],
  ['ins', 'u'],
  ['tt', 'code'],
  ['kbd', 'code'],
  ['samp', 'code'],
]);
const MOST_SPANNED = 64;
/** A cell with more characters than this is prose, which may wrap. A shorter one stays on its line. */
const LONGEST_DATUM = 30;

export function writeLines(
  { root }: Tree,
  fate: Fate,
  findPicture: PictureFinder,
  words: PictureWords,
): string {
  function write(node: HtmlElement | HtmlText, isInLink = false, isInTable = false): string {
    if ('text' in node) return node.line.fate === fate ? escapeText(node.text) : '';
    const { name, attributes, line } = node;
    if (name === 'br' || name === 'hr') return line.fate === fate ? `<${name}>` : '';
    if (name === 'img')
      return line.fate === fate ? writePicture(attributes, findPicture, words, isInLink) : '';
    const inner = node.children
      .map((child) => write(child, isInLink || name === 'a', isInTable || name === 'table'))
      .join('');
    // An empty cell keeps its column, in a row that is shown.
    if (name === 'tr' && !hasSubstance(inner)) return '';
    if (name !== 'td' && name !== 'th' && inner.trim() === '' && !inner.includes('\xa0')) return inner;
    if (name === 'a' && !isInLink) return writeLink(attributes.get('href') ?? '', inner);
    const element = writeElement(node, inner);
    // A wide table scrolls by itself, and the keyboard must be able to reach whatever scrolls.
    return name === 'table' && !isInTable ? `<span class="scrolls" tabindex="0">${element}</span>` : element;
  }
  const html = write(root);
  return hasSubstance(html) ? html : '';
}

function hasSubstance(html: string): boolean {
  return html.includes('<img') || /\S/.test(withoutTags(html));
}

const withoutTags = (html: string): string => html.replace(/<[^>]*>/g, '');

/** Also drops bidirectional controls, which could reverse the text around the message. */
function escapeText(text: string): string {
  return escapeHtml(text.replace(/[\u202a-\u202e\u2066-\u2069\0]/g, ''));
}

function writeElement(element: HtmlElement, inner: string): string {
  const { attributes, isQuotation, isStruck } = element;
  const renamed = isQuotation ? 'blockquote' : (RENAMED.get(element.name) ?? element.name);
  const name = KEPT.has(renamed) && (renamed !== 's' || isStruck) ? renamed : 'span';
  const isCell = name === 'td' || name === 'th';
  const classes = [
    ...classesOf(element),
    ...(name === 'span' && BLOCK_ELEMENTS.has(element.name) ? ['line'] : []),
    ...(/^h[1-6]$/.test(element.name) ? ['headline'] : []),
    ...(name === 'table' && isGrid(element) ? ['grid'] : []),
    ...(isCell && withoutTags(inner).trim().length > LONGEST_DATUM ? ['prose'] : []),
  ];
  const count = (key: string, most: number): string => {
    const value = parseInt(attributes.get(key) ?? '');
    return value > 1 ? ` ${key}="${Math.min(value, most)}"` : '';
  };
  const direction = /^(?:rtl|ltr)$/.exec(attributes.get('dir') ?? '')?.[0];
  const listType = name === 'ol' && listTypeOf(attributes);
  const extras = [
    classes.length > 0 ? ` class="${classes.join(' ')}"` : '',
    isCell ? count('colspan', MOST_SPANNED) + count('rowspan', MOST_SPANNED) : '',
    name === 'ol' ? count('start', 1_000_000) : '',
    listType ? ` type="${listType}"` : '',
    name === 'pre' ? ' tabindex="0"' : '',
    direction ? ` dir="${direction}"` : '',
  ].join('');
  return name === 'span' && extras === '' ? inner : `<${name}${extras}>${inner}</${name}>`;
}

/** A table of data gets lines. One that only lays out a mail or a signature does not. */
function isGrid(table: HtmlElement): boolean {
  const within = ({ children }: HtmlElement): HtmlElement[] =>
    children.flatMap((child) => ('text' in child ? [] : [child, ...within(child)]));
  const elements = within(table);
  if (table.attributes.get('role') === 'presentation' || elements.some(({ name }) => name === 'table'))
    return false;
  const count = (...names: string[]): number => elements.filter(({ name }) => names.includes(name)).length;
  return (
    parseInt(table.attributes.get('border') ?? '') > 0 ||
    (count('tr') > 1 && count('td', 'th') >= 2 * count('tr') - 1)
  );
}

/** A sender can give a link misleading words, so its real host is written behind them. */
function writeLink(target: string, inner: string): string {
  const url = URL.canParse(target.trim()) ? new URL(withoutTokens(target.trim())) : null;
  // A browser follows no link from a page to a file share, but the reader can copy it.
  if (url?.protocol === 'file:') return `${inner} <bdi class="target">(${escapeText(url.href)})</bdi>`;
  if (!url || !['http:', 'https:', 'mailto:'].includes(url.protocol)) return inner;
  const place = url.protocol === 'mailto:' ? url.pathname : url.host;
  const words = withoutTags(inner)
    .trim()
    .replace(/^https?:\/\//, '');
  const isPlain = words === place || words.startsWith(`${place}/`);
  const href = escapeText(url.href);
  const link = `<a href="${href}" title="${href}" rel="noopener noreferrer nofollow">${inner}</a>`;
  return isPlain ? link : `${link} <bdi class="target">(${escapeText(place)})</bdi>`;
}

/** A remote picture is never fetched. It is a link, which the reader may follow, unless it is part of one. */
function writePicture(
  attributes: Attributes,
  findPicture: PictureFinder,
  words: PictureWords,
  isInLink: boolean,
): string {
  const [source, alternative] = [attributes.get('src')?.trim() ?? '', attributes.get('alt')?.trim() ?? ''];
  if (isEmoji(alternative)) return escapeText(alternative);
  if (isSpeck(attributes)) return '';
  const notShown = escapeText(words.notShown);
  if (/^https?:/i.test(source)) return isInLink ? notShown : writeLink(source, notShown);
  const picture = source === '' ? 'withheld' : findPicture(source);
  if (picture === 'withheld') return '';
  if (picture === 'missing') return `<span class="absent">${escapeText(words.missing)}</span>`;
  const address = escapeText(picture.address);
  // Browsers cannot show TIFF or HEIC, and SVG is not served as a picture.
  if (!picture.isShowable)
    return isInLink ? notShown : `<a href="${address}">${escapeText(words.toDownload)}</a>`;
  const width = parseInt(attributes.get('width') ?? '');
  const size =
    width > 0 && !attributes.get('width')?.includes('%') ? ` width="${Math.min(width, 2000)}"` : '';
  return `<img src="${address}" alt="${escapeText(words.shown)}"${size} loading="lazy">`;
}

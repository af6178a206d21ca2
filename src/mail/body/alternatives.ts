import { decodeText } from '../charset/decode.js';
import { decodeBody, type Part } from '../mime/parse.js';
import { readHtml } from './html.js';
import { lettersOf } from './letters.js';
import { PICTURE_MARK } from './pictures.js';

const POINTS_TO_HTML = /html|browser|navigat|navegador|plain[ -]?text|\bonline\b|https?:\/\//i;
const SAYS_CANNOT_SHOW =
  /\b(?:(?:not|n't|cannot|unable to) (?:support|display|available)|to view this|view (?:this|it) |requires? an? |html[- ](?:capable|compatible|enabled)|html (?:version|format|only))/i;
/** A plain version longer than this many bytes is taken for the real text, and not for a stub. */
const LONGEST_STUB = 600;

/** Each is the list of leaves that make one version of the text. */
export interface Choice {
  chosen: Part[];
  skippedHtml: Part[];
}

/** Prefers the plain version, because the author's own client made it and it needs no HTML parsing. */
export function chooseVersion(versions: Part[][]): Choice {
  const html = versions.findLast((leaves) => leaves.some((leaf) => leaf.type === 'text/html'));
  const others = versions.filter((leaves) => leaves !== html && leaves.length > 0);
  const plain = others.find((leaves) => !leaves.every((leaf) => isPlaceholder(leaf, html)));
  return plain
    ? { chosen: plain, skippedHtml: html ?? [] }
    : { chosen: html ?? others[0] ?? [], skippedHtml: [] };
}

/** Whether a plain alternative is empty, is only a stub for the HTML one, or is HTML itself. */
function isPlaceholder(leaf: Part, html: Part[] | undefined): boolean {
  if (leaf.body.length > LONGEST_STUB)
    return html !== undefined && /^\s*<(?:!doctype|html)/i.test(leaf.body.toString('latin1', 0, 40));
  const text = decodeText(decodeBody(leaf), leaf.parameters.charset).trim();
  if (text === '' || !html) return text === '';
  if (
    /^<(?:!doctype|html)/i.test(text) ||
    (POINTS_TO_HTML.test(text) && SAYS_CANNOT_SHOW.test(text) && !isSaidIn(html, text))
  )
    return true;
  return isStub(text, html);
}

function lettersIn(html: Part[]): string {
  const texts = html.flatMap((leaf) =>
    leaf.type === 'text/html' ? readHtml(decodeBody(leaf), leaf.parameters.charset).text : [],
  );
  return lettersOf(
    texts
      .join('\n')
      .replace(PICTURE_MARK, '')
      .replace(/<\w+:[^\s<>]*>/g, ''),
  );
}

function isSaidIn(html: Part[], text: string): boolean {
  return lettersIn(html).startsWith(lettersOf(text));
}

/** In any language, a stub is far shorter than the HTML, and either says something else or breaks off. */
function isStub(text: string, html: Part[]): boolean {
  const breaksOff = /(?:\.\.\.|…)\W{0,2}$/.test(text);
  // Most plain versions start as the HTML does, and a byte search shows that without parsing the HTML.
  const startsAlike = html.some((leaf) => leaf.body.includes(text.slice(0, 20)));
  // Reports often have their table in the HTML alone.
  const hasTable = html.some((leaf) => leaf.body.includes('<table'));
  if ((startsAlike && !breaksOff && !hasTable) || /^ {0,3}[/>]/m.test(text)) return false;
  const [own, whole] = [lettersOf(text), lettersIn(html)];
  if ((breaksOff || hasTable) && whole.startsWith(own)) return whole.length > own.length;
  const words = text
    .replace(/\w+:\/\/\S+|\[[^\]]*\]/g, '')
    .split(/\s+/)
    .map(lettersOf)
    .filter((word) => word.length > 2);
  const isElsewhere = words.filter((word) => whole.includes(word)).length <= words.length / 2;
  const isFarShorter = POINTS_TO_HTML.test(text)
    ? whole.length > words.join('').length / 2
    : whole.length > 3 * own.length + 20;
  const namesHtml = /\bhtml\b/i.test(text.replace(/\S+\.html/gi, '')) && whole !== '';
  return isElsewhere && (isFarShorter || namesHtml) && !(own !== '' && whole.includes(own));
}

import { decodeText } from '../charset/decode.js';
import { decodeBody, type Part } from '../mime/parse.js';

const POINTS_TO_HTML = /\bhtml\b|\bbrowser\b|plain[ -]?text/i;
const SAYS_CANNOT_SHOW =
  /\b(?:(?:not|n't|cannot|unable to) (?:support|display|available)|to view this|view (?:this|it) |requires? an? |html[- ](?:capable|compatible|enabled)|html (?:version|format|only))/i;

/** Each is the list of leaves that make one version of the text. */
export interface Choice {
  chosen: Part[];
  skippedHtml: Part[];
}

/** Plain text is what the author's own client made of the mail, and costs nothing to read. */
export function chooseVersion(versions: Part[][]): Choice {
  const html = versions.findLast((leaves) => leaves.some((leaf) => leaf.type === 'text/html'));
  const others = versions.filter((leaves) => leaves !== html && leaves.length > 0);
  const plain = others.find((leaves) => !leaves.every((leaf) => isPlaceholder(leaf, html !== undefined)));
  return plain
    ? { chosen: plain, skippedHtml: html ?? [] }
    : { chosen: html ?? others[0] ?? [], skippedHtml: [] };
}

/** Whether a plain alternative is empty, only points to the HTML one, or is HTML itself. */
function isPlaceholder(leaf: Part, besideHtml: boolean): boolean {
  if (leaf.body.length > 400)
    return besideHtml && /^\s*<(?:!doctype|html)/i.test(leaf.body.toString('latin1', 0, 40));
  const text = decodeText(decodeBody(leaf), leaf.parameters.charset).trim();
  if (besideHtml && /^<(?:!doctype|html)/i.test(text)) return true;
  return text === '' || (besideHtml && POINTS_TO_HTML.test(text) && SAYS_CANNOT_SHOW.test(text));
}

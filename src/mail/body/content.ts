import { decodeText } from '../charset.js';
import { decodeWords } from '../encoded-words.js';
import { headerValue } from '../headers.js';
import type { Attachment } from '../message.js';
import { decodeBody, type Part } from '../mime.js';
import { parseParameterized } from '../parameters.js';
import { extractUuencoded } from '../uuencode.js';
import { type Body, joinBodies, plainBody } from './body.js';
import { describeEvent } from './calendar.js';
import { type CarriedFile, toAttachment } from './files.js';
import { unflow } from './flowed.js';
import { readHtml } from './html.js';
import { unwrapSignedData } from './smime.js';
import { unpackTnef } from './tnef.js';

export interface Content {
  body: Body;
  /** The HTML alternative that `body` was preferred to. Converted only when asked for. */
  htmlVersion: (() => Body) | null;
  attachments: Attachment[];
}

/** What a walk through the parts gathers besides the text. */
interface Walk {
  files: CarriedFile[];
  /** Stand-ins for the text of a mail that has none. */
  fallbacks: (() => Body)[];
  /** Parts with HTML that a plain alternative was preferred to. */
  skippedHtml: Part[];
  /** Each unwrapping copies its content, so a mail gets only so many. */
  unwrapsLeft: number;
}

const SIGNATURE_TYPE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
const READABLE_TYPE = /^text\/(?:plain|html|enriched|richtext|(?:x-)?markdown)$|^multipart\//;
const POINTS_TO_HTML = /\bhtml\b|\bbrowser\b|plain[ -]?text/i;
const SAYS_CANNOT_SHOW =
  /\b(?:(?:not|n't|cannot|unable to) (?:support|display|available)|to view this|view (?:this|it) |requires? an? |html[- ](?:capable|compatible|enabled)|html (?:version|format|only))/i;

export function readContent(root: Part): Content {
  const walk: Walk = { files: [], fallbacks: [], skippedHtml: [], unwrapsLeft: 3 };
  let body = render(collect(root, walk), walk);
  for (const fallback of walk.fallbacks) if (body.text === '') body = fallback();
  const { skippedHtml } = walk;
  return {
    body,
    htmlVersion: skippedHtml.length > 0 ? () => render(skippedHtml, walk) : null,
    attachments: walk.files.map(toAttachment),
  };
}

/** Gathers the files of a part, and returns the leaves that make its text. */
function collect(part: Part, walk: Walk): Part[] {
  if (part.children.length === 0) return collectLeaf(part, walk);
  const children = part.type === 'multipart/signed' ? part.children.filter(isNoSignature) : part.children;
  const versions = children.map((child) => collect(child, walk));
  return part.type === 'multipart/alternative' ? chooseVersion(versions, walk) : versions.flat();
}

function isNoSignature(part: Part): boolean {
  return !SIGNATURE_TYPE.test(part.type);
}

/** Plain text is what the author's own client made of the mail, and costs nothing to read. */
function chooseVersion(versions: Part[][], walk: Walk): Part[] {
  const html = versions.findLast((leaves) => leaves.some((leaf) => leaf.type === 'text/html'));
  const others = versions.filter((leaves) => leaves !== html && leaves.length > 0);
  const plain = others.find((leaves) => !leaves.every((leaf) => isPlaceholder(leaf, html !== undefined)));
  if (!plain) return html ?? others[0] ?? [];
  for (const leaf of html ?? []) walk.skippedHtml.push(leaf);
  return plain;
}

/** Whether a plain alternative is empty, only points to the HTML one, or is HTML itself. */
function isPlaceholder(leaf: Part, besideHtml: boolean): boolean {
  if (leaf.body.length > 400)
    return besideHtml && /^\s*<(?:!doctype|html)/i.test(leaf.body.toString('latin1', 0, 40));
  const text = decodeText(decodeBody(leaf), leaf.parameters.charset).trim();
  return text === '' || (besideHtml && POINTS_TO_HTML.test(text) && SAYS_CANNOT_SHOW.test(text));
}

function collectLeaf(part: Part, walk: Walk): Part[] {
  const disposition = parseParameterized(headerValue(part.headers, 'content-disposition') ?? '');
  const name = decodeWords(disposition.parameters.filename || (part.parameters.name ?? ''));
  const shown = READABLE_TYPE.test(part.type) && disposition.value !== 'attachment';
  if (shown && name === '') return [part];

  const content = decodeBody(part);
  if (/^application\/(?:x-)?pkcs7-mime$/.test(part.type) || name === 'smime.p7m') {
    const signed = walk.unwrapsLeft-- > 0 ? unwrapSignedData(content) : null;
    if (signed) return collect(signed, walk);
  }
  const tnef = /ms-tnef$/.test(part.type) || /^win(?:mail)?\.dat$/i.test(name) ? unpackTnef(content) : null;
  if (tnef) {
    for (const file of tnef.files) walk.files.push(file);
    walk.fallbacks.push(tnef.body);
    if (tnef.complete) return [];
  }
  if (part.type === 'text/calendar') {
    walk.fallbacks.push(() => plainBody(describeEvent(decodeText(content, part.parameters.charset))));
  } else if (shown || (name === '' && READABLE_TYPE.test(part.type))) {
    walk.fallbacks.push(() => markedAsFile(readLeaf(part, walk)));
  }
  walk.files.push({ name, type: part.type, content });
  return [];
}

/** A file that stands in for the text is shown, but its lines are not the author's commands. */
function markedAsFile({ text }: Body): Body {
  return { text, marks: new Map([[0, 'file']]) };
}

function render(leaves: Part[], walk: Walk): Body {
  return joinBodies(leaves.map((leaf) => readLeaf(leaf, walk)));
}

function readLeaf(part: Part, walk: Walk): Body {
  const { charset, format, delsp } = part.parameters;
  if (part.type === 'text/html') return readHtml(decodeBody(part), charset);
  const { text, files } = extractUuencoded(decodeText(decodeBody(part), charset));
  for (const file of files) {
    const tnef = unpackTnef(file.content);
    for (const unpacked of tnef?.complete ? tnef.files : [file]) walk.files.push(unpacked);
  }
  return plainBody(format?.toLowerCase() === 'flowed' ? unflow(text, delsp?.toLowerCase() === 'yes') : text);
}

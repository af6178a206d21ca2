import { decodeText } from '../charset/decode.js';
import type { Attachment } from '../message.js';
import { decodeWords } from '../mime/encoded-words.js';
import { headerValue } from '../mime/headers.js';
import { parseParameterized } from '../mime/parameters.js';
import { decodeBody, type Part } from '../mime/parse.js';
import { chooseVersion } from './alternatives.js';
import { type Body, joinBodies, plainBody } from './body.js';
import { describeEvent } from './calendar.js';
import { type CarriedFile, toAttachment } from './files.js';
import { unflow } from './flowed.js';
import { readHtml } from './html.js';
import { QUOTATION_HINT } from './html-roles.js';
import { unwrapSignedData } from './smime.js';
import { unpackTnef } from './tnef.js';
import { extractUuencoded } from './uuencode.js';

export interface Content {
  body: Body;
  /** The HTML alternative that `body` was preferred to. Null unless it has the markup of a quotation. */
  htmlVersion: () => Body | null;
  attachments: Attachment[];
}

/** What a walk through the parts gathers besides the text. */
interface Walk {
  files: CarriedFile[];
  /** Stand-ins for the text of a mail that has none. */
  fallbacks: (() => Body)[];
  /** Parts with HTML that a plain alternative was preferred to. */
  skippedHtml: Part[];
  /** How many more containers may be unpacked. Each unpacking copies its content, so their number is limited. */
  unwrapsLeft: number;
}

/** Past this, packed files stay packed: the limit on parts does not count them. */
const MAX_UNPACKED_FILES = 1000;
const SIGNATURE_TYPE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
const READABLE_TYPE = /^text\/(?:plain|html|enriched|richtext|(?:x-)?markdown)$|^multipart\//;

export function readContent(root: Part): Content {
  const walk: Walk = { files: [], fallbacks: [], skippedHtml: [], unwrapsLeft: 3 };
  let body = render(collect(root, walk), walk);
  if (root.type === 'multipart/mixed') walk.fallbacks.push(() => markedAsFile(readPreamble(root)));
  for (const fallback of walk.fallbacks) if (body.text === '') body = fallback();

  return {
    body,
    htmlVersion: () => (walk.skippedHtml.some(mayQuote) ? render(walk.skippedHtml, walk) : null),
    attachments: walk.files.map(toAttachment),
  };
}

function mayQuote(part: Part): boolean {
  return QUOTATION_HINT.test(decodeBody(part).toString('latin1'));
}

/** Gathers the files of a part, and returns the leaves that make its text. */
function collect(part: Part, walk: Walk): Part[] {
  if (part.children.length === 0) return collectLeaf(part, walk);
  const children = part.type === 'multipart/signed' ? part.children.filter(isNoSignature) : part.children;
  const versions = children.map((child) => collect(child, walk));
  if (part.type !== 'multipart/alternative') return versions.flat();
  const { chosen, skippedHtml } = chooseVersion(versions);
  for (const leaf of skippedHtml) walk.skippedHtml.push(leaf);
  return chosen;
}

/** The text before the first part. It is mostly a note on MIME, but some scripts put their message there. */
function readPreamble({ body, children }: Part): Body {
  const length = (children[0]?.raw ?? body).byteOffset - body.byteOffset;
  const withDelimiter = decodeText(body.subarray(0, length), undefined).trimEnd();
  const text = withDelimiter.slice(0, withDelimiter.lastIndexOf('\n') + 1);
  return plainBody(/mime|multi-?part/i.test(text) ? '' : text);
}

function isNoSignature(part: Part): boolean {
  return !SIGNATURE_TYPE.test(part.type);
}

function collectLeaf(part: Part, walk: Walk): Part[] {
  const header = headerValue(part.headers, 'content-disposition') ?? '';
  // PHP scripts encode the whole header rather than the name in it.
  const disposition = parseParameterized(header.startsWith('=?') ? decodeWords(header) : header);
  const name = decodeWords(disposition.parameters.filename || (part.parameters.name ?? ''));
  const shown = READABLE_TYPE.test(part.type) && disposition.value !== 'attachment';
  if (shown && name === '') return [part];

  const content = decodeBody(part);
  if (/^application\/(?:x-)?pkcs7-mime$/.test(part.type) || name === 'smime.p7m') {
    const signed = walk.unwrapsLeft-- > 0 ? unwrapSignedData(content) : null;
    if (signed) return collect(signed, walk);
  }
  const packed = part.type.endsWith('ms-tnef') || /^win(?:mail)?\.dat$/i.test(name);
  const tnef = packed && walk.files.length < MAX_UNPACKED_FILES ? unpackTnef(content) : null;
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
  // Phones name their pictures only in Content-Location (RFC 2557).
  walk.files.push({ name: name || headerValue(part.headers, 'content-location'), type: part.type, content });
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
  if (part.type === 'text/html' || isUndeclaredHtml(part)) return readHtml(decodeBody(part), charset);
  const text = withoutUuencoded(decodeText(decodeBody(part), charset), walk);
  return plainBody(format?.toLowerCase() === 'flowed' ? unflow(text, delsp?.toLowerCase() === 'yes') : text);
}

function isUndeclaredHtml({ headers, body }: Part): boolean {
  return (
    headerValue(headers, 'content-type') === undefined &&
    /^\s*<(?:!doctype html|html)/i.test(body.toString('latin1', 0, 40)) &&
    /<\/html>\s*$/i.test(body.subarray(-40).toString('latin1'))
  );
}

function withoutUuencoded(text: string, walk: Walk): string {
  if (walk.files.length >= MAX_UNPACKED_FILES) return text;
  const extracted = extractUuencoded(text);
  for (const file of extracted.files) {
    const tnef = walk.files.length < MAX_UNPACKED_FILES ? unpackTnef(file.content) : null;
    walk.files.push(...(tnef?.complete ? tnef.files : [file]));
  }
  return extracted.text;
}

import { decodeText, wideCharset } from '../charset/decode.js';
import type { Attachment } from '../message.js';
import { decodeWords } from '../mime/encoded-words.js';
import { headerValue } from '../mime/headers.js';
import { parseParameterized } from '../mime/parameters.js';
import { decodeBody, type Part } from '../mime/parse.js';
import { chooseVersion } from './alternatives.js';
import { type Body, joinBodies, plainBody } from './body.js';
import { describeEvent } from './calendar.js';
import { enrichedToHtml } from './enriched.js';
import { findExtras, withEdits } from './extras.js';
import type { CarriedFile } from './files.js';
import { unflow } from './flowed.js';
import { htmlToBody, readHtml } from './html.js';
import { QUOTATION_HINT } from './html-roles.js';
import { findMeaning, MEANING_HINT, STRIKE_HINT, withoutStruck } from './meaning.js';
import { Pictures } from './pictures.js';
import { isSmimeLayer, isSmimeSignature, unwrapSignedData } from './smime.js';
import { unpackTnef } from './tnef.js';
import { extractUuencoded } from './uuencode.js';

export interface Content {
  body: Body;
  /** The HTML alternative that `body` was preferred to. Null unless it has the markup of a quotation. */
  htmlVersion: () => Body | null;
  /** Adds the HTML version's pictures, links and marks to the text of `body`, or to a start of it. */
  complete: (text: string) => string;
  /** Leaves out the commands that the HTML version strikes out. */
  unstruck: (commands: string[]) => string[];
  hasHtml: boolean;
  attachments: Attachment[];
}

interface Walk {
  files: CarriedFile[];
  pictures: Pictures;
  /** The files that stand between two texts, by their parts. */
  between: Map<Part, CarriedFile>;
  /** Stand-ins for the text of a mail that has none. */
  fallbacks: (() => Body)[];
  /** Parts with HTML that a plain alternative was preferred to. */
  skippedHtml: Part[];
  /** How many more containers may be unpacked. Each unpacking copies its content, so their number is limited. */
  unwrapsLeft: number;
}

/** Past this, packed files stay packed: the limit on parts does not count them. */
const MAX_UNPACKED_FILES = 1000;
const MOST_IDS = 300;
const LONG_TEXT_BYTES = 1_000_000;
const [CR, LF] = [0x0d, 0x0a];
const SIGNATURE_TYPE = /^application\/(?:x-)?pgp-signature$/;
const READABLE_TYPE = /^text\/(?:plain|html|enriched|richtext|(?:x-)?markdown)$|^multipart\//;

export function readContent(root: Part): Content {
  const files: CarriedFile[] = [];
  const walk: Walk = {
    files,
    pictures: new Pictures(files),
    between: new Map(),
    fallbacks: [],
    skippedHtml: [],
    unwrapsLeft: 3,
  };
  const leaves = collect(root, walk).filter((leaf) => leaf !== root || !walk.between.has(leaf));
  let body = render(leaves, walk);
  if (root.type === 'multipart/mixed') walk.fallbacks.push(() => markedAsFile(readPreamble(root)));
  for (const fallback of walk.fallbacks) if (body.text === '') body = fallback();

  let version: Body | undefined;
  const sources = walk.skippedHtml.map((part) => decodeBody(part).toString('latin1'));
  const htmlIf = (hint: RegExp): Body | null =>
    sources.some((source) => hint.test(source)) ? (version ??= render(walk.skippedHtml, walk)) : null;
  const edits = [
    ...findMeaning(body.text, htmlIf(MEANING_HINT)?.text ?? ''),
    ...findExtras(body.text, htmlIf(/<img|href/i)?.text ?? ''),
  ];
  const complete = (text: string): string => withMarksForIds(withEdits(text, edits), walk.pictures);
  // `complete` names the pictures, so it must run before the attachments are listed.
  const whole = complete(body.text);
  return {
    body,
    htmlVersion: () => htmlIf(QUOTATION_HINT),
    complete: (text) => (text === body.text ? whole : body.text.startsWith(text) ? complete(text) : text),
    unstruck(commands) {
      const html = commands.length > 0 ? htmlIf(STRIKE_HINT) : null;
      return html ? withoutStruck(commands, html.text) : commands;
    },
    hasHtml: [...leaves, ...walk.skippedHtml].some(({ type }) => type === 'text/html'),
    attachments: walk.pictures.attachments(),
  };
}

/** Outlook writes `[cid:…]` where a picture stood. */
function withMarksForIds(text: string, pictures: Pictures): string {
  let left = MOST_IDS;
  return text.replace(
    /\[(cid:[^[\]\s]{1,300})\]/g,
    (written, source: string) => (left-- > 0 && pictures.markFor(source, '')) || written,
  );
}

/** Gathers the files of a part, and returns the leaves that make its text. */
function collect(part: Part, walk: Walk): Part[] {
  if (part.children.length === 0) return collectLeaf(part, walk);
  const children = part.type === 'multipart/signed' ? part.children.filter(isNoSignature) : part.children;
  const versions = children.map((child) => collect(child, walk));
  if (part.type !== 'multipart/alternative') {
    const isText = (leaves: Part[]): boolean => leaves.some((leaf) => !walk.between.has(leaf));
    const [first, last] = [versions.findIndex(isText), versions.findLastIndex(isText)];
    return versions.slice(Math.max(first, 0), last + 1).flat();
  }
  const { chosen, skippedHtml } = chooseVersion(
    versions.map((leaves) => (leaves.every((leaf) => walk.between.has(leaf)) ? [] : leaves)),
  );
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
  return !SIGNATURE_TYPE.test(part.type) && !isSmimeSignature(part);
}

function collectLeaf(part: Part, walk: Walk): Part[] {
  const header = headerValue(part.headers, 'content-disposition') ?? '';
  // PHP scripts encode the whole header rather than the name in it.
  const disposition = parseParameterized(header.startsWith('=?') ? decodeWords(header) : header);
  const name = decodeWords(disposition.parameters.filename || (part.parameters.name ?? ''));
  const shown = READABLE_TYPE.test(part.type) && disposition.value !== 'attachment';
  if (shown && name === '') return [part];

  const content = decodeBody(part);
  if (isSmimeLayer(part)) {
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
  const location = headerValue(part.headers, 'content-location');
  const contentId = headerValue(part.headers, 'content-id')?.replace(/^<|>$/g, '');
  // Phones name their pictures only in Content-Location (RFC 2557).
  const file = { name: name || location, type: part.type, content, contentId, location };
  walk.files.push(file);
  // Apple Mail cuts the text in two around a picture.
  if (!part.type.startsWith('image/') || disposition.value !== 'inline') return [];
  walk.between.set(part, file);
  return [part];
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
  const picture = walk.between.get(part);
  if (picture) return plainBody(walk.pictures.markOfFile(picture));
  if (part.type === 'text/html' || isUndeclaredHtml(part))
    return readHtml(decodeBody(part), charset, walk.pictures);
  if (/^text\/(?:enriched|richtext)$/.test(part.type))
    return htmlToBody(enrichedToHtml(decodeText(decodeBody(part), charset)));
  const text = withoutUuencoded(decodeText(leanBytesOf(part), charset), walk);
  return plainBody(format?.toLowerCase() === 'flowed' ? unflow(text, delsp?.toLowerCase() === 'yes') : text);
}

/** A long text loses its carriage returns as bytes, since doing that to a string makes two more copies of it. */
function leanBytesOf(part: Part): Buffer {
  const bytes = decodeBody(part);
  if (
    bytes.length < LONG_TEXT_BYTES ||
    bytes.includes(0) ||
    wideCharset(bytes, part.parameters.charset?.toLowerCase())
  )
    return bytes;
  const lean = bytes === part.body ? Buffer.allocUnsafeSlow(bytes.length) : bytes;
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte !== CR || bytes[index + 1] !== LF || bytes[index - 1] === CR) lean[length++] = byte;
  }
  return lean.subarray(0, length);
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

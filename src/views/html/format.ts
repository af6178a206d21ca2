import { hash } from 'node:crypto';
import { simpleParser } from 'mailparser';
import xss, { type IFilterXSSOptions } from 'xss';
import { sniffPicture } from '../../mail/body/files.js';
import { contentIdIn, readDataUrl } from '../../mail/body/pictures.js';
import { tokenRanges } from '../../tracker/users/reply-tokens.js';
import { cutAcross } from '../cut-across.js';
import { align, showAll, type Texts } from './align.js';
import { buildTree, type Fate, type Tree } from './tree.js';
import { type PictureFinder, type PictureWords, writeLines } from './write.js';

/** What a reader may be shown of a mail. Plain data, because it crosses to the worker thread. */
export interface Terms extends Texts {
  /** The address on our pages of each picture that they may see, by its SHA-256. */
  pictures: Record<string, string>;
  /** If set, other pictures of the mail are shown too, at this address with the SHA-256 behind it. */
  partsAt: string | null;
  banners: string[];
  words: PictureWords;
}

/** Sanitised HTML. */
export interface Formatted {
  message: string;
  history: string;
  /** The end of the text, as text, if the HTML lacks it. */
  rest: string;
  /** The addresses of the pictures in the message, and of those in its history that are no file. */
  pictures: string[];
}

const LONGEST_HTML = 600_000;

/** Null if the mail has no HTML. */
export type Written = Formatted | 'too heavy' | null;

export async function formatMail(raw: Buffer, terms: Terms): Promise<Written | 'differs'> {
  const source = await readSource(raw);
  if (!source) return null;
  const { rest, differs } = align(source.tree.lines, terms, terms.banners);
  return differs ? 'differs' : write(source, terms, rest);
}

export async function formatAsSent(raw: Buffer, terms: Terms): Promise<Written> {
  const source = await readSource(raw);
  if (source) showAll(source.tree.lines, terms.banners);
  return source && write(source, terms, '');
}

interface Source {
  tree: Tree;
  /** Each part that HTML can refer to, by its Content-ID or its location. */
  parts: Map<string, Part>;
}

interface Part {
  sha256: string;
  isShowable: boolean;
}

const partOf = (content: Buffer): Part => ({
  sha256: hash('sha256', content, 'hex'),
  isShowable: sniffPicture(content) !== undefined,
});

async function readSource(raw: Buffer): Promise<Source | null> {
  const { html, attachments } = await simpleParser(raw, {
    keepCidLinks: true,
    skipHtmlToText: true,
    skipTextToHtml: true,
    skipTextLinks: true,
  });
  if (!html) return null;
  const parts = attachments.flatMap(({ cid, filename, headers, content }) => {
    const part = partOf(content);
    return [filename, headers.get('content-location'), cid].flatMap((name) =>
      typeof name === 'string' ? [[name, part] as const] : [],
    );
  });
  const tree = buildTree(html);
  cutAcross(
    tree.lines.flatMap(({ pieces }) => (pieces.length > 0 ? [...pieces, { text: '\n' }] : [])),
    tokenRanges,
  );
  return { tree, parts: new Map(parts) };
}

function write({ tree, parts }: Source, { pictures, partsAt, words }: Terms, rest: string): Written {
  const shown = new Set<string>();
  function writePart(fate: Fate): string {
    const findPicture: PictureFinder = (source) => {
      const embedded = readDataUrl(source)?.content;
      const part = embedded ? partOf(embedded) : parts.get(contentIdIn(source) ?? source);
      if (!part) return 'missing';
      const file = pictures[part.sha256];
      const address = file ?? (partsAt && partsAt + part.sha256);
      if (!address) return 'withheld';
      // A file that only the folded history shows may be a new photo, so the list of files shows it too.
      if (fate === 'message' || !file) shown.add(address);
      return { address, isShowable: part.isShowable };
    };
    return writeLines(tree, fate, findPicture, words);
  }
  const [message, history] = [writePart('message'), writePart('history')];
  if (message === '') return null;
  if (message.length > LONGEST_HTML) return 'too heavy';
  const fits = message.length + history.length <= LONGEST_HTML;
  return { message: sanitise(message), history: fits ? sanitise(history) : '', rest, pictures: [...shown] };
}

const TEXT = ['class', 'dir'];
const SCROLLING = [...TEXT, 'tabindex'];
const CELL = [...TEXT, 'colspan', 'rowspan'];

const options: IFilterXSSOptions = {
  allowList: {
    ...Object.fromEntries(
      'b bdi blockquote br caption code dd dl dt em hr i li p s small strong sub sup table tr u ul'
        .split(' ')
        .map((name) => [name, TEXT]),
    ),
    a: ['href', 'title', 'rel'],
    img: ['src', 'alt', 'width', 'loading'],
    ol: [...TEXT, 'start', 'type'],
    pre: SCROLLING,
    span: SCROLLING,
    td: CELL,
    th: CELL,
  },
  stripIgnoreTag: true,
  css: false,
};

/** Defence in depth: an allow-list filter that holds even if the code that wrote the HTML has a fault. */
function sanitise(html: string): string {
  return xss(html, options);
}

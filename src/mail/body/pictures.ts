/** Pictures that stand in a mail's text. Each leaves a mark there that names its file, or its address. */

import { unescape } from 'node:querystring';
import type { Attachment } from '../message.js';
import { oneLine } from '../strings.js';
import { type CarriedFile, nameOf, toAttachment } from './files.js';

/** Past this, further `data:` pictures stay in the raw mail. The limit on parts does not count them. */
const MOST_EMBEDDED = 200;
const DATA_URL = /^data:(image\/[\w.+-]{1,60})[^,]{0,200}?(;base64)?,/i;

export const PICTURE_MARK = /\[image: ([^[\]\n]{1,2300})\]/g;

export function markOf(name: string, alternative = ''): string {
  // Word adds a paragraph about itself to the description that it makes up.
  const said = oneLine(alternative.replace(/\n[^]*/, ''))
    .replace(/[[\]]/g, '')
    .slice(0, 200)
    .toWellFormed();
  const saysMore =
    /[\p{L}\d]/u.test(said) &&
    !name.includes(said) &&
    !/^(?:image|cid:.*|.*\.(?:png|jpe?g|gif))$/i.test(said);
  return `[image: ${name}${saysMore ? ` (${said})` : ''}]`;
}

export function isMarkedIn(text: string, name: string): boolean {
  return text.includes(`[image: ${name}]`) || text.includes(`[image: ${name} (`);
}

export function withRenamedMarks(text: string, names: Map<string, string>): string {
  if (names.size === 0) return text;
  return text.replace(PICTURE_MARK, (mark, inside: string) => {
    const [from, to] = [...names].find(([name]) => inside === name || inside.startsWith(`${name} (`)) ?? [];
    return from && to ? `[image: ${to}${inside.slice(from.length)}]` : mark;
  });
}

/** Gives each picture of one mail a name of its own, in the order in which the text shows them. */
export class Pictures {
  readonly #files: CarriedFile[];
  readonly #marked = new Set<CarriedFile>();
  readonly #names = new Set<string>();
  readonly #embedded = new Map<string, CarriedFile>();

  constructor(files: CarriedFile[]) {
    this.#files = files;
  }

  /** The mark for an `img` element. Null if its source is nothing that a reader could get. */
  markFor(source: string, alternative: string): string | null {
    const file = this.#find(source);
    if (file) return this.markOfFile(file, alternative);
    const address = source.slice(0, 2000).replace(/[\s[\]]/g, encodeURIComponent);
    return /^https?:\/\//i.test(source) ? markOf(address, alternative) : null;
  }

  markOfFile(file: CarriedFile, alternative = ''): string {
    if (!this.#marked.has(file)) {
      this.#marked.add(file);
      file.name = this.#unique(
        nameOf(file, this.#files.indexOf(file)).replaceAll('[', '(').replaceAll(']', ')'),
      );
    }
    return markOf(file.name ?? '', alternative);
  }

  /** All files of the mail. No other keeps a name that a mark has. */
  attachments(): Attachment[] {
    const marked = new Set(this.#names);
    return this.#files.map((file, index) => {
      const attachment = toAttachment(file, index);
      if (this.#marked.has(file)) return { ...attachment, isInline: true };
      return marked.has(attachment.name)
        ? { ...attachment, name: this.#unique(attachment.name) }
        : attachment;
    });
  }

  #find(source: string): CarriedFile | undefined {
    if (DATA_URL.test(source)) return this.#embed(source);
    const id = contentIdIn(source);
    if (id === null) return this.#files.find(({ location }) => location === source);
    return (
      this.#files.find(({ contentId }) => contentId === id) ?? this.#files.find(({ name }) => name === id)
    );
  }

  #embed(source: string): CarriedFile | undefined {
    if (this.#embedded.has(source) || this.#embedded.size >= MOST_EMBEDDED) return this.#embedded.get(source);
    const file = readDataUrl(source);
    if (!file) return undefined;
    this.#embedded.set(source, file);
    this.#files.push(file);
    return file;
  }

  #unique(name: string): string {
    let unique = name;
    for (let number = 2; this.#names.has(unique); number++)
      unique = name.replace(/(?:\.\w{1,10})?$/, `-${number}$&`);
    this.#names.add(unique);
    return unique;
  }
}

/** RFC 2392 */
export function contentIdIn(source: string): string | null {
  return /^cid:/i.test(source) ? unescape(source.slice(4, 1000)).replace(/^<|>$/g, '') : null;
}

/** RFC 2397 */
export function readDataUrl(source: string): CarriedFile | null {
  const [start, type, base64] = DATA_URL.exec(source) ?? [];
  if (!start || !type) return null;
  const data = unescape(source.slice(start.length));
  const content = Buffer.from(data, base64 ? 'base64' : 'utf8');
  return content.length > 0 ? { type: type.toLowerCase(), content } : null;
}

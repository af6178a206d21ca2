import { hash } from 'node:crypto';
import { say, type Sentence } from '../../language/words.js';
import { aligns, parseTags } from './alignment.js';

/** Each DKIM signature may cost a DNS query and a pass over the body. */
const MOST_SIGNATURES = 10;
const [CR, LF] = [0x0d, 0x0a];

/** A header as it stands in the mail: folded, and with each byte as one character. */
export interface Field {
  /** Lower case. Empty for a line that is no header. */
  name: string;
  text: string;
}

export interface RawMail {
  fields: Field[];
  body: Buffer;
}

export interface DkimSignature {
  field: Field;
  tags: Map<string, string>;
  /** The header names in `h=`. */
  names: string[];
}

export interface Coverage extends RawMail {
  /** The headers that the signature lists. One that is listed and absent is known to be absent. */
  names: string[];
  /** Relaxed body canonicalization: anyone can change the white space without breaking the DKIM signature. */
  isRelaxed: boolean;
}

/** Strict, unlike `readHeaderBlock`, which mends broken headers. */
export function splitRaw(raw: Buffer): RawMail {
  const { at, length } = findEmptyLine(raw);
  const fields = raw
    .toString('latin1', 0, at)
    .replace(/\r?\n?$/, '')
    .split(/\r?\n(?![ \t])/)
    .map((text) => ({ name: /^([!-9;-~]+)[ \t]*:/.exec(text)?.[1]?.toLowerCase() ?? '', text }));
  return { fields, body: raw.subarray(at + length) };
}

/** `at` is the line feed before the empty line. */
function findEmptyLine(raw: Buffer): { at: number; length: number } {
  for (let at = raw.indexOf(LF); at >= 0; at = raw.indexOf(LF, at + 1)) {
    if (raw[at + 1] === LF) return { at, length: 2 };
    if (raw[at + 1] === CR && raw[at + 2] === LF) return { at, length: 3 };
  }
  return { at: raw.length, length: 0 };
}

/** The signatures that claim to be by the domain, with those that cover the most first. */
export function signaturesOf({ fields }: RawMail, domain: string): DkimSignature[] {
  return fields
    .filter(({ name }) => name === 'dkim-signature')
    .map((field) => {
      const tags = parseTags(field.text.slice(field.text.indexOf(':') + 1));
      return { field, tags, names: tags.get('h')?.toLowerCase().split(':') ?? [] };
    })
    .filter(({ tags }) => aligns(tags.get('d'), domain))
    .sort((one, other) => other.names.length - one.names.length);
}

export function affordable(signatures: DkimSignature[]): DkimSignature[] {
  return signatures.slice(0, MOST_SIGNATURES);
}

/** Each name in `h=` takes the lowest header that is not taken yet (RFC 6376, section 5.4.2). */
function pickFields({ fields }: RawMail, names: string[]): Field[] {
  const wanted = new Map<string, number>();
  for (const name of names) wanted.set(name, (wanted.get(name) ?? 0) + 1);
  const isPicked = ({ name }: Field): boolean => {
    const left = wanted.get(name) ?? 0;
    wanted.set(name, left - 1);
    return name !== '' && left > 0;
  };
  return fields.toReversed().filter(isPicked).reverse();
}

/** The headers and body that all of these DKIM signatures cover (RFC 6376). */
export function coverageOf(mail: RawMail, signatures: DkimSignature[]): Coverage {
  const lists = signatures.map(({ names }) => new Set(names));
  const names = [...(lists[0] ?? [])].filter((name) => lists.every((list) => list.has(name)));
  return {
    fields: pickFields(mail, names),
    body: mail.body,
    names,
    isRelaxed: signatures.some(({ tags }) => /\/relaxed/i.test(tags.get('c') ?? '')),
  };
}

/** Why a valid DKIM signature would still let an attacker put words in the author's mouth. */
export function weaknessOf({ tags, names }: DkimSignature): Sentence | null {
  if (tags.has('l')) return say('dkim-length-limit');
  if (!names.includes('subject') || !names.includes('from')) return say('dkim-few-headers');
  return tags.get('a')?.toLowerCase() === 'rsa-sha1' ? say('dkim-sha1') : null;
}

export function withSingleSpaces(text: string): string {
  return text.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, ' ');
}

/** Parsers disagree on whether these control characters end a line, are white space, or are text. */
export function hasControls({ text }: Field): boolean {
  return /\r(?!\n)|[\v\f\0]/.test(text);
}

/** An attacker can replay a mail under a new Message-ID if DKIM omits that, so the DKIM signature's hash is an id. */
export function standInIds(raw: Buffer, domain: string): string[] {
  return affordable(signaturesOf(splitRaw(raw), domain))
    .filter(({ names }) => !names.includes('message-id'))
    .map(({ tags }) => `dkim ${hash('sha256', Buffer.from(tags.get('b') ?? '', 'base64'), 'base64')}`);
}

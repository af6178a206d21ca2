import { decodeText } from '../charset/decode.js';
import { unescapeBytes } from './transfer-encodings.js';

export interface ParameterizedValue {
  /** Lower case. */
  value: string;
  parameters: Record<string, string>;
}

interface Section {
  number: number;
  escaped: boolean;
  text: string;
}

/** Tolerates a missing value, semicolon or closing quote, and spaces in a value without quotes. */
const PARAMETER =
  /[;\s]([\w.-]{1,64})(?:\*(\d{1,4}))?(\*)?\s{0,8}=\s*(?:"([^"\\]*(?:\\.[^"\\]*){0,999})"?|([^;]*))/g;

/** No header at all, or a type with at most a charset. */
const COMMON = /^([a-z/]*)(?:; charset=([\w-]+))?$/;

/** Reads Content-Type and Content-Disposition (RFC 2045 §5.1, RFC 2231). */
export function parseParameterized(header: string): ParameterizedValue {
  const [, type, charset] = COMMON.exec(header) ?? [];
  if (type !== undefined) return { value: type, parameters: charset ? { charset } : {} };
  const value = (/^[\s"]*([^\s;("]*)/.exec(header)?.[1] ?? '').toLowerCase();
  const plain = new Map<string, string>();
  const extended = new Map<string, Section[]>();
  for (const [, key = '', number, star, quoted, bare = ''] of `;${header}`.matchAll(PARAMETER)) {
    const name = key.toLowerCase();
    // Windows paths come with their backslashes unescaped.
    const text = quoted?.replace(/\\(["\\])/g, '$1') ?? bare.trim();
    if (number === undefined && star === undefined) {
      if (!plain.has(name)) plain.set(name, text);
      continue;
    }
    const sections = extended.get(name) ?? [];
    sections.push({ number: Number(number ?? 0), escaped: star !== undefined, text });
    extended.set(name, sections);
  }
  for (const [name, sections] of extended) plain.set(name, joinSections(sections));
  return { value, parameters: Object.fromEntries(plain) };
}

function joinSections(sections: Section[]): string {
  sections.sort((a, b) => a.number - b.number);
  if (!sections.some((section) => section.escaped)) return sections.map((section) => section.text).join('');
  const label = sections[0]?.escaped ? /^([^']*)'[^']*'/.exec(sections[0].text) : null;
  const bytes = sections.map(({ escaped, text }, index) => {
    const content = index === 0 && label ? text.slice(label[0].length) : text;
    return escaped ? unescapeBytes(content, /%([\da-f]{2})/gi) : Buffer.from(content);
  });
  return decodeText(Buffer.concat(bytes), label?.[1]);
}

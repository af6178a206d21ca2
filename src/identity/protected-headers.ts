import { type Header, headerValue } from '../mail/mime/headers.js';
import { findPart, type Part } from '../mail/mime/parse.js';
import { replacePart, textOf, textPart } from './parts.js';

/** RFC 9788 marks a payload that carries the mail's headers with `hp`; its drafts used the other form. */
function isMarked({ parameters }: Part): boolean {
  return parameters['protected-headers'] === 'v1' || parameters.hp === 'clear' || parameters.hp === 'cipher';
}

export function hasHeader({ headers }: { headers: Header[] }, ...names: string[]): boolean {
  return names.some((name) => headerValue(headers, name) !== undefined);
}

/** The mail with a decrypted payload's headers in place of its own, except those that name the author. HP-Outer only says what was outside. */
export function withDecryptedHeaders(root: Part, payload: Part): Part {
  const inner = payload.headers.filter(({ name }) => !/^(?:content-|from$|sender$|hp-outer$)/.test(name));
  const replaced = new Set(inner.map(({ name }) => name));
  // If the payload names its recipients, the outer ones and the outer thread are dropped. Anyone on the
  // way could have changed them.
  if (hasHeader(payload, 'to', 'cc'))
    for (const name of ['to', 'cc', 'in-reply-to', 'references']) replaced.add(name);
  return { ...root, headers: [...root.headers.filter(({ name }) => !replaced.has(name)), ...inner] };
}

const hasLegacyDisplay = (type: string) => (part: Part) =>
  part.type === type && part.parameters['hp-legacy-display'] === '1';

/** RFC 9788, section 4.5.3.3. */
function withoutDisplayElement(html: string): string {
  const start = html.search(/<div\s{1,9}class=["']?header-protection-legacy-display\b/i);
  const length = start < 0 ? -1 : html.slice(start).search(/(?<=<\/div>)/i);
  return length < 0 ? html : html.slice(0, start) + html.slice(start + length);
}

/** Takes out the copy of the subject that senders put in the body for older mail programs. */
export function withoutLegacyDisplay(shown: Part): Part {
  const inHtml = findPart(shown, hasLegacyDisplay('text/html'));
  const root = inHtml
    ? replacePart(shown, inHtml, textPart(withoutDisplayElement(textOf(inHtml)), 'text/html'))
    : shown;
  const inText = findPart(root, hasLegacyDisplay('text/plain'));
  if (inText)
    return replacePart(root, inText, textPart(textOf(inText).replace(/^(?:[^\r\n]+\r?\n){1,20}\r?\n/, '')));
  const [first, ...rest] = root.children;
  const isDisplay = first?.type.startsWith('text/') && isMarked(first) && isMarked(root) && rest.length === 1;
  return isDisplay ? { ...root, children: rest } : root;
}

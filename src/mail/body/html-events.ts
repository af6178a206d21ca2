import { htmlparser2 } from '../libraries.js';

export type Attributes = Map<string, string>;

export interface HtmlListener {
  /** Returns what to do when the element ends. */
  open(name: string, attributes: Attributes): (() => void) | undefined;
  text(text: string): void;
}

/** Deeper elements are opened and closed at once, which keeps every search of the stack short. */
const MAX_DEPTH = 256;
const VOID = new Set('area base br col embed hr img input link meta param source track wbr'.split(' '));
/** The open elements that a start tag ends, as far as mail relies on it. */
const IMPLIED_ENDS = new Map([
  ['li', ['li']],
  ['td', ['td', 'th']],
  ['th', ['td', 'th']],
  ['tr', ['td', 'th', 'tr']],
  ['p', ['p']],
  ['a', ['a']],
]);

/**
 * Walks HTML as balanced elements. This drives htmlparser2's tokenizer directly, because its parser
 * takes quadratic time on deep nesting.
 */
export function walkHtml(html: string, listener: HtmlListener): void {
  const stack: { name: string; close: (() => void) | undefined }[] = [];
  let tag = '';
  let attributes: Attributes = new Map();
  let attribute = { name: '', value: '' };

  const closeDownTo = (depth: number): void => {
    while (stack.length > depth) stack.pop()?.close?.();
  };
  const open = (selfClosing: boolean): void => {
    while (IMPLIED_ENDS.get(tag)?.includes(stack.at(-1)?.name ?? '')) closeDownTo(stack.length - 1);
    const close = listener.open(tag, attributes);
    if (selfClosing || VOID.has(tag) || stack.length >= MAX_DEPTH) close?.();
    else stack.push({ name: tag, close });
  };
  const ignore = (): void => undefined;

  const tokenizer = new (htmlparser2().Tokenizer)(
    { decodeEntities: true },
    {
      ontext: (start, end) => listener.text(html.slice(start, end)),
      ontextentity: (codePoint) => listener.text(String.fromCodePoint(codePoint)),
      onopentagname(start, end) {
        tag = html.slice(start, end).toLowerCase();
        attributes = new Map();
      },
      onattribname: (start, end) => (attribute = { name: html.slice(start, end).toLowerCase(), value: '' }),
      onattribdata: (start, end) => (attribute.value += html.slice(start, end)),
      onattribentity: (codePoint) => (attribute.value += String.fromCodePoint(codePoint)),
      onattribend: () => attributes.set(attribute.name, attribute.value),
      onopentagend: () => open(false),
      onselfclosingtag: () => open(tag !== 'blockquote'),
      onclosetag(start, end) {
        const name = html.slice(start, end).toLowerCase();
        const depth = stack.findLastIndex((element) => element.name === name);
        if (name === 'br') listener.open(name, new Map());
        else if (depth >= 0 && !crossesQuotation(stack, depth)) closeDownTo(depth);
      },
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: () => closeDownTo(0),
    },
  );
  tokenizer.write(html);
  tokenizer.end();
}

/** As in a browser, the end of an inline element or of a paragraph does not end a blockquote inside it. */
function crossesQuotation(stack: { name: string }[], depth: number): boolean {
  if (/^(?:blockquote|div|td|th|tr|table|li|ul|ol)$/.test(stack[depth]?.name ?? '')) return false;
  return stack.some((element, index) => index > depth && element.name === 'blockquote');
}

import { inSlices, trimLines } from '../strings.js';

/**
 * What the mail's structure says about a line. `history` and `file` hold from that line on. `resumed` is
 * the first line after an element that holds all the history. An `inset` line is only styled like a quotation.
 */
export type Mark = 'blockquote' | 'inset' | 'signature' | 'history' | 'resumed' | 'file';

/** By line number, from 0. */
export type Marks = Map<number, Mark>;

export interface Body {
  /** With LF line ends, and no empty lines at either end. */
  text: string;
  marks: Marks;
}

export function plainBody(text: string): Body {
  // In a text that has LF line ends, a lone CR becomes a space. As a line break, it would end a quoted line early.
  const loneCr = text.includes('\n') ? ' ' : '\n';
  const withLineFeeds = (slice: string): string =>
    slice
      .replace(/\r{1,2}\n/g, '\n')
      .split('\r')
      .join(loneCr);
  return { text: trimLines(text.includes('\r') ? inSlices(text, withLineFeeds) : text), marks: new Map() };
}

export function joinBodies(bodies: Body[]): Body {
  const filled = bodies.filter((body) => body.text !== '');
  if (filled.length === 1 && filled[0]) return filled[0];
  const marks = new Map<number, Mark>();
  let offset = 0;
  for (const { text, marks: own } of filled) {
    for (const [line, mark] of own) marks.set(offset + line, mark);
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) offset++;
    offset += 2;
  }
  return { text: filled.map((body) => body.text).join('\n\n'), marks };
}

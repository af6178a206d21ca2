import { inSlices } from '../strings.js';

/** Joins the soft line breaks of format=flowed (RFC 3676 §4). */
export function unflow(text: string, deleteSpace: boolean): string {
  /** The quote marks of the paragraph that the previous line left open. */
  let open: string | null = null;

  function append(line: string): string {
    const quote = /^>*/.exec(line)?.[0] ?? '';
    const content = line.slice(line[quote.length] === ' ' ? quote.length + 1 : quote.length);
    const signature = content === '-- ';
    const continues = open === quote && !signature && content !== '';
    const start = continues ? '' : quote && content ? `\n${quote} ` : `\n${quote}`;
    const soft = content.endsWith(' ') && !signature;
    open = soft ? quote : null;
    return start + (soft && deleteSpace ? content.slice(0, -1) : content);
  }

  const linesOf = (slice: string): string[] =>
    slice.split(/\r?\n/).slice(0, slice.endsWith('\n') ? -1 : undefined);
  return inSlices(text, (slice) => linesOf(slice).map(append).join('')).slice(1);
}

/** Joins the soft line breaks of format=flowed (RFC 3676 §4). */
export function unflow(text: string, deleteSpace: boolean): string {
  const pieces: string[] = [];
  /** The quote marks of the paragraph that the previous line left open. */
  let open: string | null = null;
  for (const line of text.split(/\r?\n/)) {
    const quote = /^>*/.exec(line)?.[0] ?? '';
    const content = line.slice(line[quote.length] === ' ' ? quote.length + 1 : quote.length);
    const signature = content === '-- ';
    if (open !== quote || signature || content === '')
      pieces.push(quote && content ? `\n${quote} ` : `\n${quote}`);
    const soft = content.endsWith(' ') && !signature;
    pieces.push(soft && deleteSpace ? content.slice(0, -1) : content);
    open = soft ? quote : null;
  }
  return pieces.join('').slice(1);
}

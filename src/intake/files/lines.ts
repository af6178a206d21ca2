/** A longer line comes in pieces, so that a file without line ends takes no more memory than another. */
const LONGEST_LINE = 64 * 1024;

/** The lines of a stream, each with its line end, a chunk's worth at a time. */
export async function* linesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  let rest = '';
  for await (const chunk of chunks) {
    // In Latin-1 a character is a byte, and every byte comes back as it was.
    const text = rest + chunk.toString('latin1');
    const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    rest = text.endsWith('\n') || (lines.at(-1)?.length ?? 0) > LONGEST_LINE ? '' : (lines.pop() ?? '');
    yield lines;
  }
  if (rest) yield [rest];
}

export type Span = [start: number, end: number];

/**
 * Markup can part a word anywhere. This finds ranges in the pieces' texts as a reader sees them, run together, and
 * puts `standIn` in the place of each. The ranges must come in order.
 */
export function cutAcross(pieces: { text: string }[], find: (whole: string) => Span[], standIn = ''): void {
  const ranges = find(pieces.map(({ text }) => text).join(''));
  let [offset, next] = [0, 0];
  for (const piece of pieces) {
    const { text } = piece;
    let [kept, read] = ['', 0];
    for (let range = ranges[next]; range && range[0] < offset + text.length; range = ranges[++next]) {
      const [start, end] = [range[0] - offset, range[1] - offset];
      kept += start < 0 ? '' : text.slice(read, start) + standIn;
      read = end;
      if (end > text.length) break;
    }
    piece.text = kept + text.slice(read);
    offset += text.length;
  }
}

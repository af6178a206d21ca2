export interface UuencodedFile {
  name: string;
  content: Buffer;
}

/** Takes the files from `begin 644 name` to `end` out of a text. A damaged block stays text. */
export function extractUuencoded(text: string): { text: string; files: UuencodedFile[] } {
  const files: UuencodedFile[] = [];
  if (!text.includes('begin ')) return { text, files };
  const begin = /^begin [0-7]{3,4} ([^\r\n]+)\r?\n/gm;
  let remaining = '';
  let position = 0;
  for (let match = begin.exec(text); match; match = begin.exec(text)) {
    const block = readBlock(text, begin.lastIndex);
    if (!block) continue;
    files.push({ name: match[1] ?? '', content: block.content });
    remaining += text.slice(position, match.index);
    position = begin.lastIndex = block.end;
  }
  return { text: remaining + text.slice(position), files };
}

function readBlock(text: string, start: number): { content: Buffer; end: number } | null {
  const line = /(end[ \t]*|[ -`]*)(?:\r?\n|$)/y;
  const chunks: Buffer[] = [];
  line.lastIndex = start;
  while (line.lastIndex < text.length) {
    const digits = line.exec(text)?.[1];
    if (digits === undefined) return null;
    if (digits.startsWith('end')) {
      return chunks.length > 0 ? { content: Buffer.concat(chunks), end: line.lastIndex } : null;
    }
    if (digits === '') continue;
    const bytes = decodeLine(digits);
    // A line may have lost trailing spaces on its way, but it cannot have grown.
    if (digits.length > Math.ceil(bytes.length / 3) * 4 + 2) return null;
    chunks.push(bytes);
  }
  return null;
}

function decodeLine(line: string): Buffer {
  const digit = (index: number): number => ((line.charCodeAt(index) || 0x20) - 0x20) & 0x3f;
  const bytes = Buffer.allocUnsafe(digit(0));
  for (let index = 0; index < bytes.length; index++) {
    const first = 1 + Math.floor((index * 4) / 3);
    bytes[index] = ((digit(first) << 6) | digit(first + 1)) >> (4 - (index % 3) * 2);
  }
  return bytes;
}

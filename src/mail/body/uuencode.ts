export interface UuencodedFile {
  name: string;
  content: Buffer;
}

const LINE = /(end[ \t]*|[ -`]*)(?:\r?\n|$)/y;
const MAX_FILES = 100;

/** Takes the files from `begin 644 name` to `end` out of a text. A damaged block stays text. */
export function extractUuencoded(text: string): { text: string; files: UuencodedFile[] } {
  const files: UuencodedFile[] = [];
  if (!text.includes('begin ')) return { text, files };
  const begin = /^begin [0-7]{3,4} ([^\r\n]+)\r?\n/gm;
  let remaining = '';
  let position = 0;
  for (let match = begin.exec(text); match && files.length < MAX_FILES; match = begin.exec(text)) {
    const block = findBlock(text, begin.lastIndex);
    if (!block) continue;
    files.push({ name: match[1] ?? '', content: decodeBlock(text, begin.lastIndex, block.size) });
    remaining += text.slice(position, match.index);
    position = begin.lastIndex = block.end;
  }
  return { text: remaining + text.slice(position), files };
}

/** The lines of digits from `start` on, and where the `end` line below them ends. */
function findBlock(text: string, start: number): { size: number; end: number } | null {
  let size = 0;
  for (LINE.lastIndex = start; LINE.lastIndex < text.length;) {
    const line = LINE.exec(text)?.[1];
    if (line === undefined) return null;
    if (line.startsWith('end')) return size > 0 ? { size, end: LINE.lastIndex } : null;
    // A line may have lost trailing spaces on its way, but it cannot have grown.
    if (line.length > Math.ceil(digit(line, 0) / 3) * 4 + 2) return null;
    size += digit(line, 0);
    // Lost spaces are restored, so a block that would consist mostly of them could blow
    // up to any size. It stays text.
    if (size > 4 * (LINE.lastIndex - start) + 1024) return null;
  }
  return null;
}

function decodeBlock(text: string, start: number, size: number): Buffer {
  const content = Buffer.alloc(size);
  LINE.lastIndex = start;
  for (let length = 0; length < size;) {
    const line = LINE.exec(text)?.[1] ?? '';
    for (let index = 0; index < digit(line, 0); index++) {
      const first = 1 + Math.floor((index * 4) / 3);
      content[length++] = ((digit(line, first) << 6) | digit(line, first + 1)) >> (4 - (index % 3) * 2);
    }
  }
  return content;
}

function digit(line: string, index: number): number {
  return index < line.length ? (line.charCodeAt(index) - 0x20) & 0x3f : 0;
}

const COMPRESSED = 'LZFu';
const HEADER_BYTES = 16;
const WINDOW_BYTES = 4096;
const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

/** What the window holds at the start ([MS-OXRTFCP] §2.1.2.1). */
const DICTIONARY =
  String.raw`{\rtf1\ansi\mac\deff0\deftab720{\fonttbl;}{\f0\fnil \froman \fswiss \fmodern \fscript ` +
  String.raw`\fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\colortbl\red0\green0\blue0` +
  '\r\n\\par \\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx';

/** Undoes Outlook's LZ77 variant. The sizes that the header claims are only upper bounds. */
export function decompressRtf(input: Buffer): Buffer {
  if (input.toString('latin1', 8, 12) !== COMPRESSED) return input.subarray(HEADER_BYTES);
  const size = Math.min(input.readUInt32LE(4), input.length * 9, MAX_OUTPUT_BYTES);
  const output = Buffer.alloc(DICTIONARY.length + size);
  let length = output.write(DICTIONARY, 'latin1');
  // Eight flags, above which a marker bit shows when they are used up.
  let flags = 1;
  for (let at = HEADER_BYTES; at < input.length && length < output.length; flags >>= 1) {
    if (flags === 1) flags = 0x100 | (input[at++] ?? 0);
    if (!(flags & 1)) {
      output[length++] = input[at++] ?? 0;
      continue;
    }
    const reference = ((input[at++] ?? 0) << 8) | (input[at++] ?? 0);
    const distance = (length - (reference >> 4)) & (WINDOW_BYTES - 1);
    if (distance === 0) break;
    for (let left = (reference & 0xf) + 2; left > 0; left--, length++)
      output[length] = output[length - distance] ?? 0;
  }
  return output.subarray(DICTIONARY.length, length);
}

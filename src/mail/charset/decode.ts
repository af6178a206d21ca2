import { isAscii, isUtf8 } from 'node:buffer';
import { iconv } from '../libraries.js';
import { inSlices, storable } from '../strings.js';
import { guessCharset, looksMisread } from './guess.js';
import { canonicalCharset } from './labels.js';
import { decodeIso2022Jp, decodeIso2022Kr, decodeHz } from './shifting.js';

const ESCAPE = 0x1b;
const DOUBLE_BYTE = new Set(['gb18030', 'big5', 'shift_jis', 'euc-jp', 'euc-kr']);

/** Decodes text whose charset label may be missing, unknown or wrong. If the bytes contradict the label, they win. */
export function decodeText(bytes: Buffer, label: string | undefined): string {
  const text = decode(bytes, canonicalCharset(label));
  return storable(text.startsWith('\ufeff') ? text.slice(1) : text);
}

function decode(bytes: Buffer, charset: string | undefined): string {
  const wide = wideCharset(bytes, charset);
  if (wide) return iconv().decode(bytes, wide);
  if (isAscii(bytes)) return decodeSevenBit(bytes, charset);
  const label = charset && !/^(?:utf-|iso-2022|hz)/.test(charset) ? charset : undefined;
  if (isUtf8(bytes)) return utf8ByChance(bytes, label) ?? bytes.toString();
  return decodeLegacy(bytes, label);
}

/** UTF-16 or UTF-32, by byte-order mark or by the zero bytes that go with each ASCII character. */
export function wideCharset(bytes: Buffer, charset?: string): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe)
    return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[2] === 0xfe && bytes[3] === 0xff) return 'utf-32be';
  if (charset?.startsWith('utf-16') || charset?.startsWith('utf-32')) {
    const readableAsItIs = bytes.includes(' ') && !bytes.includes(0) && isUtf8(bytes);
    return readableAsItIs ? undefined : charset;
  }
  if (bytes.length < 8 || (bytes[0] !== 0 && bytes[1] !== 0)) return undefined;
  const zeros = [...bytes.subarray(0, 8)].map((byte) => (byte === 0 ? '0' : 'x')).join('');
  return zeros === 'x0x0x0x0' ? 'utf-16le' : zeros === '0x0x0x0x' ? 'utf-16be' : undefined;
}

function decodeSevenBit(bytes: Buffer, charset: string | undefined): string {
  if (charset === 'utf-7') return iconv().decode(bytes, charset);
  const text = bytes.toString('latin1');
  if (charset === 'hz-gb-2312') return inSlices(text, decodeHz);
  if (charset === 'iso-2022-kr' || text.startsWith('\x1b$)C')) return inSlices(text, decodeIso2022Kr);
  if (!bytes.includes(ESCAPE)) return text;
  const japanese = charset === 'iso-2022-jp' || text.includes('\x1b$B') || text.includes('\x1b$@');
  return japanese ? inSlices(text, decodeIso2022Jp) : text;
}

/** A word or two of Chinese or Korean can happen to be valid UTF-8, and then decodes to nonsense. */
function utf8ByChance(bytes: Buffer, label: string | undefined): string | undefined {
  if (!label || !DOUBLE_BYTE.has(label)) return undefined;
  if (/[\u0800-\uffff]|[a-z][À-ſ]|[À-ſ][a-z]|[а-я]{3}/.test(bytes.toString())) return undefined;
  const text = iconv().decode(bytes, label);
  return text.includes('\ufffd') ? undefined : text;
}

function decodeLegacy(bytes: Buffer, label: string | undefined): string {
  const known = label !== undefined && iconv().encodingExists(label) ? label : undefined;
  if (known) {
    const text = iconv().decode(bytes, known);
    if (!looksMisread(text, known)) return text;
  }
  return decodeDamagedUtf8(bytes) ?? iconv().decode(bytes, guessCharset(bytes, known));
}

const UTF8_SEQUENCE_OR_STRAY_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** UTF-8 that was cut short, or to which a footer in a Western code page was added. */
function decodeDamagedUtf8(bytes: Buffer): string | undefined {
  const sample = bytes.toString('latin1', 0, 65536).match(UTF8_SEQUENCE_OR_STRAY_BYTE) ?? [];
  const strays = sample.filter((sequence) => sequence.length === 1).length;
  if (strays * 2 > sample.length) return undefined;
  const western = iconv().decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'windows-1252');
  const strayAsUtf8 = (sequence: string): string =>
    sequence.length > 1 ? sequence : Buffer.from(western.charAt(sequence.charCodeAt(0))).toString('latin1');
  const text = inSlices(bytes.toString('latin1'), (slice) =>
    slice.replace(UTF8_SEQUENCE_OR_STRAY_BYTE, strayAsUtf8),
  );
  const repaired = Buffer.from(text, 'latin1').toString();
  // Double-byte text holds many sequences that are UTF-8 by chance, but they fall in rare blocks.
  return strays * 8 > sample.length && /[\u0180-\u036f\u0500-\u05cf\u0700-\u08ff]/.test(repaired)
    ? undefined
    : repaired;
}

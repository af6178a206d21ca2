/* eslint-disable no-control-regex -- these charsets are made of escape sequences */
/**
 * The 7-bit charsets that shift between ASCII and two-byte characters. iconv-lite has none of them,
 * but each is an EUC charset without its high bits.
 */
import { iconv } from '../libraries.js';

function decodeWithHighBits(run: string, charset: string): string {
  if (run === '') return run;
  const bytes = Buffer.from(run, 'latin1').map((byte) => (byte > 0x20 ? byte | 0x80 : byte));
  return iconv().decode(Buffer.from(bytes), charset);
}

/** RFC 1468, with the half-width katakana and the JIS X 0212 that Windows and RFC 2237 add. */
export function decodeIso2022Jp(text: string): string {
  return text.replace(/\x1b(\$[@B]|\$\([BDOQ]|\([BJHI]|&@)([^\x1b]*)/g, (_, set: string, run: string) => {
    if (set === '(I') return decodeWithHighBits(run, 'shift_jis');
    if (set === '$(D') return decodeWithHighBits(run.replace(/[!-~]{2}/g, '\x8f$&'), 'euc-jp');
    return set.startsWith('$') ? decodeWithHighBits(run, 'euc-jp') : run;
  });
}

/** RFC 1557. */
export function decodeIso2022Kr(text: string): string {
  return text
    .replaceAll('\x1b$)C', '')
    .replace(/\x0e([^\x0f\n]*)\x0f?/g, (_, run: string) => decodeWithHighBits(run, 'euc-kr'));
}

/** RFC 1843. */
export function decodeHz(text: string): string {
  return text.replace(/~\{((?:[!-}][!-~]){0,500})(?:~\})?|~~|~\r?\n/g, (escape, run: string | undefined) => {
    if (run !== undefined) return decodeWithHighBits(run, 'gb18030');
    return escape === '~~' ? '~' : '';
  });
}

/** A visitor gets no address with a patch, but its diff must stay exact. */

import type { OurAddresses } from '../../gateway/destinations.js';
import { masked } from '../masking.js';
import { diffLinesOf } from '../plain/fixed-lines.js';

/** Git wants an address, and no mail can go to this domain (RFC 2606). */
const NO_DOMAIN = '@hidden.invalid';

export const withoutDomain = (address: string): string => address.replace(/@.*/, '') + NO_DOMAIN;

/** Masks the addresses around a diff: its author's, those in its description, and any in a signature below it. */
export function maskAroundDiff(ours: OurAddresses, bytes: Buffer): Buffer {
  const lines = bytes.toString('latin1').split('\n');
  const isInDiff = diffLinesOf(lines);
  const maskLine = (line: string): string => {
    const text = masked(ours, Buffer.from(line, 'latin1').toString());
    return Buffer.from(text.replaceAll('@…', NO_DOMAIN)).toString('latin1');
  };
  const kept = lines.map((line, index) => (isInDiff[index] || !/@|%40/.test(line) ? line : maskLine(line)));
  return Buffer.from(kept.join('\n'), 'latin1');
}

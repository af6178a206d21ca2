import type { MimeLimits, Part } from '../mail/mime/parse.js';
import type { Signed } from './multipart-signed.js';
import { findOpenPgpSigned } from './openpgp/signed-parts.js';
import { findSmimeSigned } from './smime/layers.js';

/** The one signature that is verified. `mail` has the outer headers, if `root` is a plaintext. */
export function findSigned(root: Part, limits: MimeLimits, mail = root): Signed | null {
  const [openpgp, smime] = [findOpenPgpSigned(root), findSmimeSigned(root, limits, mail)];
  if (!openpgp || !smime?.whole) return openpgp ?? smime;
  // A gateway or a list may put S/MIME around its author's OpenPGP. A block amid other text is only passed on.
  return findOpenPgpSigned(smime.part)?.whole ? openpgp : smime;
}

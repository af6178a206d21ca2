import type { KeyKind } from './keys.js';
import type { Scheme } from './scheme.js';

/** Each kind's library is large, and is loaded only once a mail or a key needs it. */
export async function schemeOf(kind: KeyKind): Promise<Scheme> {
  return (kind === 'smime' ? await import('./smime/scheme.js') : await import('./openpgp/scheme.js')).scheme;
}

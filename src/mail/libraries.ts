import { createRequire } from 'node:module';
import type * as Asn1js from 'asn1js';
import type * as Chardet from 'chardet';
import type * as Htmlparser2 from 'htmlparser2';
import type Iconv from 'iconv-lite';

const load = createRequire(import.meta.url);

/** Loads a library on first use. Most mail needs none of them, and loading all takes longer than starting Node. */
function onDemand(name: string): () => unknown {
  let library: unknown;
  return () => (library ??= load(name) as unknown);
}

export const asn1js = onDemand('asn1js') as () => typeof Asn1js;
export const chardet = onDemand('chardet') as () => typeof Chardet;
export const htmlparser2 = onDemand('htmlparser2') as () => typeof Htmlparser2;
export const iconv = onDemand('iconv-lite') as () => typeof Iconv;

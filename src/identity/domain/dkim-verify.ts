/**
 * Verifies one DKIM signature (RFC 6376, section 6.1; RFC 8463). mailauth hashes the body. Its own verifier parses
 * the key twice for every mail, which takes longer than all the rest.
 */
import { createPublicKey, hash, type KeyObject, verify } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { dkimBody } from 'mailauth/lib/dkim/body/index.js';
import { parseTags } from './alignment.js';
import { type DkimSignature, type Field, type RawMail, withSingleSpaces } from './dkim.js';
import type { Resolve } from './dns/resolver.js';

export type DkimResult = 'pass' | 'fail' | 'neutral' | 'policy' | 'temperror' | 'permerror';

const ALGORITHM = /^(?:(rsa)-(sha1|sha256)|(ed25519)-(sha256))$/;
const CANONICALIZATION = /^(simple|relaxed)(?:\/(simple|relaxed))?$/;
/** RFC 8301 */
const FEWEST_RSA_BITS = 1024;
/** Makes a bare Ed25519 key a SubjectPublicKeyInfo. */
const ED25519_PREFIX = Buffer.from('302a300506032b6570032100', 'hex');
const CHUNK_BYTES = 256 * 1024;

/** By the text of their records, so DNS alone says how long one counts. */
const parsedKeys = new LRUCache<string, { key: KeyObject | null }>({
  max: 1000,
  maxSize: 1_000_000,
  sizeCalculation: (_key, record) => record.length + 1,
  memoMethod: (record) => ({ key: parseKey(record) }),
});

/** The text of the signature's key record; empty if there is none, and null if DNS fails. */
export function findKeyRecord({ tags }: DkimSignature, resolve: Resolve): Promise<string | null> {
  return resolve(`${tags.get('s') ?? ''}._domainkey.${tags.get('d') ?? ''}`, 'TXT').then(
    ([row = '']) => [row].flat().join(''),
    (error: unknown) => ((error as NodeJS.ErrnoException).code === 'ETIMEOUT' ? null : ''),
  );
}

/** Gives a verifier for the signatures of one mail. Those that hash the body alike share one pass over it. */
export function dkimVerifier(
  mail: RawMail,
): (signature: DkimSignature, record: Promise<string | null>) => Promise<DkimResult> {
  const bodyHashes = new Map<string, Promise<string>>();
  return async (signature, keyRecord) => {
    const { tags } = signature;
    const [, keyType, digest] = ALGORITHM.exec(tags.get('a')?.toLowerCase() ?? '')?.filter(Boolean) ?? [];
    const [, forHeaders, forBody = 'simple'] =
      CANONICALIZATION.exec(tags.get('c')?.toLowerCase() ?? 'simple') ?? [];
    if (!digest || !forHeaders || !tags.get('s')) return 'permerror';

    const length = Number(tags.get('l') ?? NaN);
    const manner = `${forBody} ${digest} ${length}`;
    if (!bodyHashes.has(manner)) bodyHashes.set(manner, hashBody(mail.body, forBody, digest, length));
    if ((await bodyHashes.get(manner)) !== tags.get('bh')) return 'neutral';

    const record = await keyRecord;
    if (record === null) return 'temperror';
    const { key } = parsedKeys.memo(record);
    if (!key || key.asymmetricKeyType !== keyType) return 'neutral';
    if ((key.asymmetricKeyDetails?.modulusLength ?? Infinity) < FEWEST_RSA_BITS) return 'policy';

    const headers = signedHeaders(mail, signature, forHeaders === 'relaxed' ? relaxed : simple);
    const value = Buffer.from(tags.get('b') ?? '', 'base64');
    const isGood =
      keyType === 'rsa'
        ? verify(digest, headers, key, value)
        : verify(null, hash(digest, headers, 'buffer'), key, value);
    if (!isGood) return 'fail';
    const expires = Number(tags.get('x') || NaN);
    return expires < Date.now() / 1000 || expires < Number(tags.get('t')) ? 'neutral' : 'pass';
  };
}

async function hashBody(
  body: Buffer,
  canonicalization: string,
  digest: string,
  length: number,
): Promise<string> {
  const hasher = dkimBody(canonicalization, digest, length);
  for (let start = 0, end: number; start < body.length; start = end) {
    if (start > 0) await setImmediate();
    end = body.indexOf('\n', start + CHUNK_BYTES) + 1 || body.length;
    const lines = body.subarray(start, end);
    // Only the relaxed hasher mends line ends by itself.
    hasher.update(
      canonicalization === 'relaxed' ? lines : Buffer.from(simple(lines.toString('latin1')), 'latin1'),
    );
  }
  return hasher.digest('base64');
}

const simple = (text: string): string => text.replace(/(?<!\r)\n/g, '\r\n');

const relaxed = (text: string): string =>
  withSingleSpaces(text)
    .replace(/^([^ :]*) ?: ?/, (_all, name: string) => `${name.toLowerCase()}:`)
    .replace(/ $/, '');

/** In the order of the list, each name taking the lowest header that is left; then the signature without its value. */
function signedHeaders(
  { fields }: RawMail,
  { field, names }: DkimSignature,
  canonical: (text: string) => string,
): Buffer {
  const left = new Map<string, Field[]>(names.map((name) => [name, []]));
  for (const each of fields) if (each !== field && each.name !== '') left.get(each.name)?.push(each);
  const texts = names.flatMap((name) => left.get(name)?.pop()?.text ?? []);
  texts.push(field.text.replace(/((?:^[^:]*:|;)[ \t\r\n]*b[ \t\r\n]*=)[^;]*/, '$1'));
  return Buffer.from(texts.map(canonical).join('\r\n'), 'latin1');
}

/** Null if the record is withdrawn or cannot be read. */
function parseKey(record: string): KeyObject | null {
  const tags = parseTags(record);
  if ((tags.get('v')?.toLowerCase() ?? 'dkim1') !== 'dkim1') return null;
  const bytes = Buffer.from(tags.get('p') ?? '', 'base64');
  try {
    const key = createPublicKey({
      key: bytes.length === 32 ? Buffer.concat([ED25519_PREFIX, bytes]) : bytes,
      format: 'der',
      type: 'spki',
    });
    return (tags.get('k')?.toLowerCase() ?? key.asymmetricKeyType) === key.asymmetricKeyType ? key : null;
  } catch {
    return null;
  }
}

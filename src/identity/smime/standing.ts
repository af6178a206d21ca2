/** What the admins and the authorities say of a certificate now. */
import { isSentence, say, type Sentence } from '../../language/words.js';
import { defineLookup } from '../../store/lookups.js';
import type { UserKey } from '../keys.js';
import type { Holder } from '../scheme.js';
import { authoritiesOf } from './authorities.js';
import type { Certificate } from './certificate.js';
import { vouchers } from './path.js';
import { chainOf } from './pem.js';
import { isListed } from './revocation.js';

const revokedWithKey = defineLookup<{ username: string; fingerprint: string; armored: string }[]>(
  `select json_agg(json_build_object('username', username, 'fingerprint', fingerprint, 'armored', armored))
   from keys where aliases @> array[asked.key] and trust = 'revoked'`,
);

/**
 * A fingerprint would not do, because whoever has the key can re-encode the certificate, have it renewed, or send it from
 * another of its addresses. Anyone can put a public key into a certificate of their own, so one that is revoked under
 * another user ends only that same certificate, and an `admin-key` stays until it is revoked itself.
 */
export async function revocationOf(holder: Holder, key: UserKey, own: Certificate): Promise<Sentence | null> {
  const { facts, config, username } = holder;
  const revoked = key.trust === 'admin-key' ? [] : ((await revokedWithKey(facts, own.keyAlias)) ?? []);
  if (
    key.trust === 'revoked' ||
    revoked.some((row) => row.username === username || chainOf(row)[0].body === own.body)
  )
    return say('certificate-is-revoked');
  return isListed((await authoritiesOf(config)).lists, own) ? say('certificate-on-list') : null;
}

/** The authorities in between if one vouches, and else the cause. Null if the operator has named no authority. */
export async function vouchingFor(
  { config, addresses }: Pick<Holder, 'config' | 'addresses'>,
  chain: [Certificate, ...Certificate[]],
  now: Date,
): Promise<Certificate[] | Sentence | null> {
  const authorities = await authoritiesOf(config);
  return authorities.certificates.length > 0 ? vouchers(authorities, chain, addresses, now) : null;
}

/** Why a stored certificate cannot be used now, given what `faultOf` asks of it. */
export async function storedFault(
  holder: Holder,
  key: UserKey,
  faultOf: (certificate: Certificate, now: Date) => Sentence | null,
): Promise<Sentence | null> {
  const [chain, now] = [chainOf(key), new Date()];
  const fault = (await revocationOf(holder, key, chain[0])) ?? faultOf(chain[0], now);
  if (fault || key.trust !== 'domain') return fault;
  const doubt = (await vouchingFor(holder, chain, now)) ?? say('smime-no-authority');
  return isSentence(doubt) ? say('certificate-unvouched', { doubt }) : null;
}

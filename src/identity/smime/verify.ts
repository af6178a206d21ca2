/** Verifies S/MIME signatures, and finds the certificates that a mail brings for its sender. */
import { hash } from 'node:crypto';
import { isSentence, say, type Sentence } from '../../language/words.js';
import type { KeyQuestion } from '../key-evidence.js';
import type { UserKey } from '../keys.js';
import type { GoodSignature, Holder, Inspection, Offered } from '../scheme.js';
import type { Candidate } from '../unwrap.js';
import { isSignedWith } from './algorithms.js';
import type { Certificate } from './certificate.js';
import { encryptionFault, signingFault } from './fitness.js';
import { asNewKey, chainOf, pemOf, standsFor } from './pem.js';
import type { Claim, SignedData, Signer } from './signed-data.js';
import { revocationOf, vouchingFor } from './standing.js';

/** Renewed certificates share a key identifier, but a mail should not cost a verification for each that it carries. */
const MOST_NAMESAKES = 3;

/** A certificate that is stored for the sender, or that the mail carries. */
interface Known {
  key: UserKey;
  own: Certificate;
  /** The others that may lead to an authority. */
  others: Certificate[];
}

interface Case {
  holder: Holder;
  question: KeyQuestion;
  cms: SignedData;
  candidates: Candidate[];
  known: Known[];
}

export async function inspect(holder: Holder, question: KeyQuestion, stored: UserKey[]): Promise<Inspection> {
  const { cms, candidates = [] } = question.seal ?? {};
  if (!cms?.signers.length) return { offered: [], results: [say('signature-unreadable')] };
  const given: Case = { holder, question, cms, candidates, known: knownTo(stored, cms.certificates) };
  const results: Inspection['results'] = [];
  const offered = new Map<string, Offered>();
  for (const signer of cms.signers) {
    for (const result of await verifySigner(given, signer)) {
      results.push(result);
      for (const key of isSentence(result) ? [] : result.brings)
        offered.set(key.fingerprint, { key, namesSender: true, files: [], revokes: false });
    }
  }
  return { offered: [...offered.values()], results };
}

/** The stored ones come first, the newest on top. */
function knownTo(stored: UserKey[], carried: Certificate[]): Known[] {
  const kept = stored.toReversed().map((key): Known => {
    const [own, ...authorities] = chainOf(key);
    return { key, own, others: [...carried, ...authorities] };
  });
  const fresh = carried
    .filter((own) => !stored.some((key) => standsFor(key, own)))
    .map((own): Known => ({ key: asNewKey(own, []), own, others: carried }));
  // Pending ones go last, so that those which a forger has planted cannot crowd out the others.
  const isPlanted = ({ key }: Known): boolean => key.trust === 'pending';
  return [...kept.filter((each) => !isPlanted(each)), ...fresh, ...kept.filter(isPlanted)];
}

type Good = GoodSignature & { brings: UserKey[] };

async function verifySigner(given: Case, { alias, id, value, claim }: Signer): Promise<(Good | Sentence)[]> {
  if (isSentence(claim)) return [claim];
  const isCarried = ({ own }: Known): boolean => given.cms.certificates.some(({ body }) => body === own.body);
  const named = given.known.filter(({ own }) => own.aliases.includes(alias));
  if (named.length === 0) return [say('smime-no-certificate', { id })];
  const tried = new Set([
    ...named.filter(isCarried).slice(0, MOST_NAMESAKES),
    ...named.slice(0, MOST_NAMESAKES),
  ]);
  const results: (Good | Sentence)[] = [];
  for (const known of tried) {
    const form = await signedForm(given, known.own, claim, value);
    if (form !== null) results.push(await judge(given, known, claim, form));
  }
  return results.length > 0 ? results : [say('signature-mismatch')];
}

async function signedForm(
  { candidates }: Case,
  { spki }: Certificate,
  { method, attributes, forms }: Claim,
  signature: string,
): Promise<number | null> {
  for (const form of forms) {
    const data = attributes === null ? candidates[form]?.bytes : Buffer.from(attributes, 'base64');
    if (data && (await isSignedWith(spki, method, data, signature))) return form;
  }
  return null;
}

async function judge(given: Case, known: Known, claim: Claim, form: number): Promise<Good | Sentence> {
  const { holder, question, cms, candidates } = given;
  const { own } = known;
  // The certificate must be valid now, and not only at the signature's date. Whoever holds an expired one can backdate.
  const fault = (await revocationOf(holder, known.key, own)) ?? signingFault(own, question.now);
  if (fault) return say('smime-certificate-unfit', { fingerprint: known.key.fingerprint, fault });
  const signed = candidates[form];
  // The outer Date would not do: whoever replays a mail can write any.
  const made = claim.made ?? signed?.content.date;
  if (!signed || !made) return say('smime-undated');

  const { key, doubt, isVouched } = await withVouching(given, known);
  const namesOthers = own.addresses.length > 0 && !own.addresses.includes(question.address);
  const companion = await companionOf(given, known, claim, isVouched || key.trust === 'admin-key');
  return {
    key,
    made,
    signed,
    // Signatures are malleable, and so is all of signed-data but the content and the signed attributes. No key is
    // included, so a mail with two signers cannot act once for each.
    digest: hash('sha256', `smime ${made.toISOString()} ${cms.digests[form] ?? ''}`, 'base64'),
    ...(isVouched && { vouchedKey: own.keyAlias }),
    ...(!isVouched &&
      key.trust !== 'admin-key' && {
        doubt: doubt ?? (namesOthers ? say('smime-other-address') : undefined),
      }),
    namesOthers,
    // Stored for a stranger and then revoked there, a certificate would end for its owner too.
    brings: [...(namesOthers && key.version === 0 ? [] : [key]), ...(companion ? [companion] : [])],
  };
}

/** The key as it is to be stored: with its path, and as `domain` if an authority vouches for it. */
async function withVouching(
  { holder: { config }, question: { address, now } }: Case,
  { key, own, others }: Known,
): Promise<{ key: UserKey; doubt: Sentence | null; isVouched: boolean }> {
  const found = await vouchingFor({ config, addresses: [address] }, [own, ...others], now);
  if (!Array.isArray(found)) {
    const doubt = found ?? (key.trust === 'domain' ? say('smime-no-authority') : null);
    return { key, doubt, isVouched: false };
  }
  const vouched: UserKey = { ...key, trust: 'domain', armored: pemOf([own, ...found]) };
  return { key: key.trust === 'admin-key' ? key : vouched, doubt: null, isVouched: true };
}

/**
 * The separate certificate for encryption that Outlook sends along (RFC 8551, section 2.5.3.1). The signature only names it
 * by its serial number, and anyone on the way can put in another with that number. So it is `pending`, unless an
 * authority vouches for it too.
 */
async function companionOf(
  given: Case,
  signing: Known,
  { prefers }: Claim,
  isSignerSure: boolean,
): Promise<UserKey | null> {
  const { holder, question, known } = given;
  const companion = known.find(
    ({ own }) =>
      own !== signing.own &&
      (prefers ? own.aliases.includes(prefers) : own.subject === signing.own.subject) &&
      own.addresses.includes(question.address) &&
      !encryptionFault(own, question.now),
  );
  if (!companion || (await revocationOf(holder, companion.key, companion.own))) return null;
  const { key } = isSignerSure ? await withVouching(given, companion) : companion;
  return key.trust === 'domain' || prefers ? key : null;
}

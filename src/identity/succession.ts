/** What an approved key can do by a mail that it signs: end itself, prolong itself, or vouch for its successor. */

import { say } from '../language/words.js';
import type { Message } from '../mail/message.js';
import { invalid, refusalWords, Refused } from '../tracker/refusals.js';
import type { KeyEvidence } from './key-evidence.js';
import { keyFrom, namesAnyOf, twinsOf } from './key-from.js';
import { LARGEST_KEY, MOST_PENDING, type UserKey } from './keys.js';
import type { Holder } from './scheme.js';
import { schemeOf } from './schemes.js';

const MOST_BROUGHT = 3;

const PASTED_KEY = /-----BEGIN (PGP PUBLIC KEY BLOCK|CERTIFICATE)-----[^]*?-----END \1-----/g;
const KEY_TYPE = /^application\/(?:pgp-keys|pkix-cert|x-x509-(?:user|email|ca)-cert|x-pkcs7-certificates)$/;
const KEY_NAME = /\.(?:cer|crt|der|p7b|p7c)$/i;
const KEY_START = /-----BEGIN (?:PGP \w+ KEY BLOCK|CERTIFICATE)-----/;

/** S/MIME has nothing like a revocation certificate, so this command in a signed mail stands for one. */
export const isRevoke = (command: string): boolean => command.toLowerCase() === '/revoke';

export const withoutPastedKeys = (text: string): string =>
  text.length > LARGEST_KEY ? text : text.replace(PASTED_KEY, '');

interface Brought {
  bytes: Buffer;
  /** The SHA-256 of its attachment. Null if it stands in the text. */
  file: string | null;
}

/** It reads only the signed bytes, because anyone on the way could add a key of their own beside them. */
export async function withSuccession(
  holder: Holder,
  stored: UserKey[],
  evidence: KeyEvidence,
): Promise<KeyEvidence> {
  const { signature } = evidence;
  const signer = knownWith(evidence, stored).find(
    ({ fingerprint }) => fingerprint === signature?.fingerprint,
  );
  if (!signature?.whole || !signer) return evidence;
  const { content } = signature;
  let found = evidence;
  for (const brought of signer.trust === 'admin-key' ? broughtBy(content) : [])
    found = await withBrought(holder, signer, stored, found, brought);
  if (!content.commands.some(isRevoke)) return found;

  const known = knownWith(found, stored);
  const twins = (await twinsOf(signer, known)).filter(({ trust }) => trust !== 'revoked');
  for (const key of [signer, ...twins]) found = withKey(found, { ...key, trust: 'revoked' }, null);
  return found;
}

/** Each key once, as it will be after this mail. */
function knownWith({ updates }: KeyEvidence, stored: UserKey[]): UserKey[] {
  return [...new Map([...stored, ...updates].map((key) => [key.fingerprint, key])).values()];
}

async function withBrought(
  holder: Holder,
  signer: UserKey,
  stored: UserKey[],
  evidence: KeyEvidence,
  { bytes, file }: Brought,
): Promise<KeyEvidence> {
  const known = [...evidence.updates.filter(({ version }) => version > 0), ...stored];
  let given: UserKey | undefined;
  try {
    given = await keyFrom(bytes, known);
    const key = await judged(holder, signer, known, given, evidence.successors.length);
    return key ? withKey(evidence, key, file) : evidence;
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    return {
      ...evidence,
      updates: evidence.updates.filter((key) => key.version > 0 || key.fingerprint !== given?.fingerprint),
      objections: [...evidence.objections, refusalWords(error.refusal)],
      keyFiles: evidence.keyFiles.filter((each) => each !== file),
    };
  }
}

function broughtBy({ authored, attachments }: Message): Brought[] {
  const files = attachments.filter(
    ({ type, name, content }) =>
      content.length <= LARGEST_KEY &&
      (KEY_TYPE.test(type) || KEY_NAME.test(name) || KEY_START.test(content.toString('latin1', 0, 200))),
  );
  const pasted = authored.length > LARGEST_KEY ? [] : (authored.match(PASTED_KEY) ?? []);
  return [
    ...files.map(({ content, sha256 }) => ({ bytes: content, file: sha256 })),
    ...pasted.map((block) => ({ bytes: Buffer.from(block), file: null })),
  ].slice(0, MOST_BROUGHT);
}

/** The key as it is to be stored. Null if it is someone else's, or brings nothing new. Throws if it is unfit. */
async function judged(
  holder: Holder,
  signer: UserKey,
  known: UserKey[],
  key: UserKey,
  taken: number,
): Promise<UserKey | null> {
  const before = known.find(({ fingerprint }) => fingerprint === key.fingerprint);
  if (before && (before.vouchedBy || ['admin-key', 'revoked'].includes(before.trust)))
    return before.armored === key.armored ? null : key;

  const scheme = await schemeOf(key.kind);
  const { userIds, fault } = await scheme.describe(holder, key);
  if (!namesAnyOf(userIds, holder.addresses)) return null;
  const isUseless = fault !== null && 'fault' in (await scheme.encryptionOf(holder, key));
  if (isUseless) throw invalid(say('signature-key-unfit', { fingerprint: key.fingerprint, fault }));

  const vouched = { ...key, vouchedBy: signer.fingerprint };
  if (key.kind === signer.kind && (await scheme.renews(holder, signer, key)))
    return { ...vouched, trust: 'admin-key' };
  const waiting = taken + known.filter(({ trust, vouchedBy }) => vouchedBy && trust === 'pending').length;
  if (waiting >= MOST_PENDING) throw invalid(say('keys-waiting', { count: waiting }), say('key-remove-one'));
  return vouched;
}

function withKey(evidence: KeyEvidence, key: UserKey, file: string | null): KeyEvidence {
  const isOther = ({ fingerprint }: UserKey): boolean => fingerprint !== key.fingerprint;
  const including = (keys: UserKey[], belongs: boolean): UserKey[] =>
    belongs ? [...keys.filter(isOther), key] : keys;
  return {
    ...evidence,
    updates: including(evidence.updates, true),
    revocations: including(evidence.revocations, key.trust === 'revoked'),
    successors: including(
      evidence.successors,
      Boolean(key.vouchedBy) && !['admin-key', 'revoked'].includes(key.trust),
    ),
    keyFiles: [...evidence.keyFiles, ...(file ? [file] : [])],
  };
}

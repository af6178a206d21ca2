/** Decides what a mail's signature earns, and which of the keys that it brings are stored. */
import { isSentence, say, type Sentence } from '../language/words.js';
import { reaches, type Trust } from '../security/trust.js';
import type { KeyEvidence, KeyQuestion, Signature } from './key-evidence.js';
import { KEY_KINDS, keysByAddress, MOST_PENDING, type UserKey } from './keys.js';
import type { GoodSignature, Holder, Inspection } from './scheme.js';
import { schemeOf } from './schemes.js';
import { whyUntimely, whyUsedUp } from './signatures.js';
import { withSuccession } from './succession.js';

export async function checkKeys(holder: Holder, question: KeyQuestion): Promise<KeyEvidence> {
  const stored = (await keysByAddress(holder.facts, question.address)) ?? [];
  const { offered, results: found } = await inspect(holder, question, stored);
  const results = found.map((result) =>
    isSentence(result) ? result : (whyUntimely(result.made, question.now, question.days) ?? result),
  );
  const trustOf = (good: GoodSignature): Trust => earnedTrust(question, good) ?? 'address';
  const good = results.flatMap((result) => (isSentence(result) ? [] : result));
  const best = good.find((one) => good.every((other) => reaches(trustOf(one), trustOf(other))));

  const verdict = best ? await judge(holder, question, best) : results.find(isSentence);
  const signature = verdict && !isSentence(verdict) ? verdict : null;
  const own = offered.filter(({ key, namesSender }) => key.version > 0 || namesSender || key === best?.key);
  let room = MOST_PENDING - stored.filter((key) => key.trust === 'pending').length;
  const taken = own.filter(({ key }) => key.version > 0 || key.trust === 'domain' || room-- > 0);
  const isFirstKey = (key: UserKey): boolean =>
    key.trust === 'pending' && key.fingerprint === signature?.fingerprint;
  const evidence: KeyEvidence = {
    signature,
    fault: isSentence(verdict) ? verdict : null,
    updates: taken
      .map(({ key }): UserKey => (isFirstKey(key) ? { ...key, trust: 'self-key' } : key))
      .filter((key) => !stored.some(({ armored, trust }) => armored === key.armored && trust === key.trust)),
    revocations: taken.filter(({ revokes }) => revokes).map(({ key }) => key),
    successors: [],
    objections: [],
    keyFiles: taken.flatMap(({ files }) => files),
  };
  return withSuccession(holder, stored, evidence);
}

async function inspect(holder: Holder, question: KeyQuestion, stored: UserKey[]): Promise<Inspection> {
  const { seal, offers } = question;
  const kinds = KEY_KINDS.filter((kind) => kind === seal?.kind || (kind === 'openpgp' && offers.length > 0));
  const all = await Promise.all(
    kinds.map(async (kind) =>
      (await schemeOf(kind)).inspect(
        holder,
        { ...question, seal: seal?.kind === kind ? seal : null },
        stored.filter((key) => key.kind === kind),
      ),
    ),
  );
  return { offered: all.flatMap((each) => each.offered), results: all.flatMap((each) => each.results) };
}

/** A key that is stored as `domain` earns that only for as long as its authority vouches for it. */
function earnedTrust({ isFirstMail, seal }: KeyQuestion, good: GoodSignature): Trust | null {
  const { key, vouchedKey, namesOthers } = good;
  if (key.trust === 'admin-key') return 'admin-key';
  if (vouchedKey) return 'domain';
  return key.trust === 'self-key' || (isFirstMail && seal?.whole && !namesOthers) ? 'self-key' : null;
}

async function judge(
  { facts, username }: Holder,
  question: KeyQuestion,
  good: GoodSignature,
): Promise<Signature | Sentence> {
  const { key, made, digest, signed, vouchedKey, doubt = null } = good;
  const { fingerprint } = key;
  const trust = earnedTrust(question, good);
  if (!trust)
    return doubt
      ? say('signature-unvouched', { fingerprint, doubt })
      : say('signature-key-pending', { fingerprint });
  // The username is included, or an attacker who registered the same key could spend its owner's signatures. An
  // authority may vouch for several addresses, and the signature must not act once for each.
  const uses = [username, ...(vouchedKey ? [vouchedKey] : [])].map((whose) => `${digest} ${whose}`);
  const objection =
    signed.flaw ??
    question.objectionTo(signed.content) ??
    (await whyUsedUp(facts, uses, made, question.isByAdmin));
  const whole = question.seal?.whole === true;
  return objection ?? { content: signed.content, whole, trust, fingerprint, uses, made, doubt };
}

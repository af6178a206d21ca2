import type { Proof } from '../identity/proof.js';
import type { Mail } from './mail.js';
import { prefetch } from './prefetch.js';
import { applyDomainProof, doubted, withListAuthor } from './proof/domain.js';
import { applySignature } from './proof/signature.js';
import { checkToken } from './proof/token.js';

export interface Authenticated {
  /** The parts that a proof covers are taken from the proved bytes, and no longer from the mail as it was sent. */
  mail: Mail;
  proof: Proof;
}

/** Checks the domain, then an OpenPGP signature, then a reply token. Gives the proof, and the mail that is to act. */
export async function authenticate(sent: Mail): Promise<Authenticated> {
  await prefetch(sent);
  const byDomain = await applyDomainProof(sent);
  const byKey = await applySignature(withListAuthor(byDomain.mail, byDomain.domain.proved));
  const isSameAuthor = byKey.mail.from.address === sent.from.address;
  const domain = isSameAuthor
    ? byDomain.domain
    : doubted(byDomain.domain, 'the author is not the one in the outer From header');
  return { mail: byKey.mail, proof: { domain, keys: byKey.keys, ...(await checkToken(byKey.mail)) } };
}

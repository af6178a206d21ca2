import type { Proof } from '../identity/proof.js';
import type { Mail } from './mail.js';
import { prefetch } from './prefetch.js';
import { applyDomainProof, doubted, withListAuthor } from './proof/domain.js';
import { applySignature } from './proof/signature.js';
import { checkToken } from './proof/token.js';

export interface Authenticated {
  /** Whatever a proof covers is in it as the proof has it, and not as the mail was sent. */
  mail: Mail;
  proof: Proof;
}

/** Finds what the mail proves, and gives the mail that is to act: first by its domain, then by a key, then by a token. */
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

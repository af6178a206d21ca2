import { type Proof, trustOf } from '../identity/proof.js';
import { withoutBanners } from '../mail/banners.js';
import { type ProvedMail, type SentMail, withMessage } from './mail.js';
import { marksOf } from './marks.js';
import { prefetch } from './prefetch.js';
import { applyDomainProof, doubted, withListAuthor } from './proof/domain.js';
import { withFormAuthor } from './proof/form.js';
import { applySignature } from './proof/signature.js';
import { checkToken } from './proof/token.js';
import { withOurDesignator } from './route/designators.js';

export interface Authenticated {
  mail: ProvedMail;
  proof: Proof;
}

/** Checks the domain, then an OpenPGP signature, then a reply token. Gives the proof, and the mail that is to act. */
export async function authenticate(sent: SentMail): Promise<Authenticated> {
  await prefetch(sent);
  const byDomain = await applyDomainProof(sent);
  const byKey = await applySignature(withListAuthor(byDomain.mail, byDomain.domain.proved));
  const isSameAuthor = byKey.mail.from.address === sent.from.address;
  const domain = isSameAuthor
    ? byDomain.domain
    : doubted(byDomain.domain, 'the author is not the one in the outer From header');
  const cleared = withMessage(
    byKey.mail,
    withoutBanners(byKey.mail.message, sent.tracker.config.tracker.banners),
  );
  const named = await withOurDesignator(cleared, byKey.keys);
  const { mail, proof } = await withFormAuthor(named, {
    domain,
    keys: byKey.keys,
    ...(await checkToken(named)),
  });
  return { mail: await provedPartOf(mail, proof), proof };
}

/** Field by field, so that nothing of the mail as it was sent comes along unnoticed. */
async function provedPartOf(mail: SentMail, proof: Proof): Promise<ProvedMail> {
  const { message, seal } = mail;
  // A signed block amid other text that the sender's key did not sign is someone else's, being passed on.
  const isPassedOn = seal && !seal.whole && !proof.keys.signature && trustOf(proof, 'mail') !== 'address';
  return {
    tracker: mail.tracker,
    read: mail.read,
    arrival: mail.arrival,
    destination: mail.destination,
    logged: mail.logged,
    message,
    from: mail.from,
    claimedAddress: mail.claimedAddress,
    subject: mail.subject,
    digest: mail.digest,
    spam: mail.spam,
    decrypted: mail.decrypted,
    marks: marksOf(message),
    othersCommands: isPassedOn ? seal.candidates.flatMap(({ content }) => content.commands) : [],
    isOthersCiphertext: await isOthersCiphertext(mail, proof),
  };
}

/** Whoever captured someone's ciphertext could send it in as their own, and then read it on the item. */
async function isOthersCiphertext(
  { tracker, decrypted, seal, from }: SentMail,
  { keys }: Proof,
): Promise<boolean> {
  if (decrypted?.from) return decrypted.from.address !== from.address;
  if (!decrypted || !seal || keys.signature) return false;
  const { isSignedByAnother } = await import('../identity/openpgp/other-signer.js');
  return isSignedByAnother(tracker.db, seal, from.address);
}

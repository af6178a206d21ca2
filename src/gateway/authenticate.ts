import { type Proof, trustOf } from '../identity/proof.js';
import { say } from '../language/words.js';
import { withoutBanners } from '../mail/banners.js';
import { alertOf } from './alerts.js';
import { type ProvedMail, type SentMail, withMessage } from './mail.js';
import { marksOf } from './marks.js';
import { type InCustody, takeCustody } from './proof/ciphertext.js';
import { applyDomainProof, doubted, withListAuthor } from './proof/domain.js';
import { withFormAuthor } from './proof/form.js';
import { applySignature } from './proof/signature.js';
import { checkToken } from './proof/token.js';

export interface Verified extends Pick<Proof, 'domain' | 'keys'> {
  mail: SentMail;
}

export async function verify(sent: SentMail): Promise<Verified> {
  const byDomain = await applyDomainProof(sent);
  const { mail, keys } = await applySignature(withListAuthor(byDomain.mail, byDomain.domain.proved));
  const domain =
    mail.from.address === sent.from.address
      ? byDomain.domain
      : doubted(byDomain.domain, say('domain-other-author'));
  return {
    mail: withMessage(mail, withoutBanners(mail.message, sent.rules.config.tracker.banners)),
    domain,
    keys,
  };
}

/** Checks the reply token, which counts only for the item that the mail names, and builds the mail that acts. */
export async function authenticate({
  mail: named,
  domain,
  keys,
}: Verified): Promise<{ mail: ProvedMail; proof: Proof }> {
  const { mail, proof } = await withFormAuthor(named, { domain, keys, ...(await checkToken(named)) });
  return { mail: provedPartOf(await takeCustody(mail, proof), proof), proof };
}

/** Copies field by field, so that no unproved part of the mail as it was sent comes along unnoticed. */
function provedPartOf(mail: InCustody, proof: Proof): ProvedMail {
  const { message, seal } = mail;
  // If a proved sender's mail embeds a block that their key did not sign, they are passing on someone else's words.
  const isPassedOn = seal && !seal.whole && !proof.keys.signature && trustOf(proof, 'mail') !== 'address';
  return {
    rules: mail.rules,
    facts: mail.facts,
    run: mail.run,
    envelope: mail.envelope,
    received: mail.received,
    destination: mail.destination,
    logged: mail.logged,
    message,
    from: mail.from,
    claimedAddress: mail.claimedAddress,
    subject: mail.subject,
    digest: mail.digest,
    spam: mail.spam,
    decrypted: mail.decrypted,
    marks: marksOf(message, alertOf(mail) !== null),
    othersCommands: isPassedOn ? seal.candidates.flatMap(({ content }) => content.commands) : [],
    isOthersCiphertext: mail.isOthersCiphertext,
    custody: mail.custody,
  };
}

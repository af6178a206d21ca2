import { type Proof, trustOf } from '../identity/proof.js';
import { reaches } from '../security/trust.js';
import type { Refusal } from '../tracker/refusals.js';
import type { Mail } from './mail.js';

/** Fits a refusal to its sender: why a signature did not count, and how to send the mail so that it does. */
export function advised({ encrypted, subject }: Mail, proof: Proof, refusal: Refusal): Refusal {
  const { fault, signature } = proof.keys;
  const sentences = [refusal.advice, fault && `Your signature earned no trust: ${fault}.`];
  if (proof.keys.updates.some((key) => key.trust === 'revoked')) {
    sentences.push('A refused mail changes nothing, so the revocation in it is not recorded: tell an admin.');
  }
  if (refusal.needs && signature && reaches(trustOf(proof, 'signed text'), refusal.needs)) {
    const isInSubject = subject.assignments.length > 0 && !proof.seal?.coversSubject;
    sentences.push(
      isInSubject
        ? 'The subject is not signed: put the command in the signed text, on a line such as "/set status=resolved".'
        : 'Only a part of the mail is signed: sign all of it.',
    );
  } else if (refusal.needs && !fault) {
    const orDomain = refusal.needs === 'admin-key' ? '' : ", or send it through your domain's own servers";
    const where = 'with commands on a "/set" line of the signed text';
    sentences.push(`Sign the mail with an OpenPGP key that an admin has approved, ${where}${orDomain}.`);
  }
  // The reply travels in the clear.
  return {
    ...refusal,
    quote: encrypted ? undefined : refusal.quote,
    advice: sentences.filter(Boolean).join(' '),
  };
}

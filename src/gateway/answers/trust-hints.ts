import { type Proof, trustOf } from '../../identity/proof.js';
import { sentences } from '../../language/words.js';
import { reaches, type Trust } from '../../security/trust.js';
import type { Refusal } from '../../tracker/refusals.js';
import type { ProvedMail } from '../mail.js';

export function withTrustHints(mail: ProvedMail, proof: Proof, refusal: Refusal): Refusal {
  const { needs } = refusal;
  const { fault } = proof.keys;
  const wouldDo = (trust: Trust): boolean => needs !== undefined && reaches(trust, needs);
  const causes = [
    fault && `Your signature earned no trust: ${fault}.`,
    wouldDo('token') && proof.tokenFault && `The token in the address earned no trust: ${proof.tokenFault}.`,
    wouldDo('domain') && proof.domain.fault && `Your domain's proof did not count: ${proof.domain.fault}.`,
  ].filter(Boolean);
  const remedy =
    needs && (signatureRemedy(mail, proof, needs) ?? (causes.length === 0 && waysTo(mail, needs)));
  return {
    ...refusal,
    // The SMTP reply is not encrypted, so it must not quote a mail that was.
    quote: mail.decrypted ? undefined : refusal.quote,
    advice: sentences(refusal.advice, ...causes, remedy),
  };
}

/** Advice for an OpenPGP signature that has enough trust, but does not cover what was refused. */
function signatureRemedy({ subject }: ProvedMail, proof: Proof, needs: Trust): string | null {
  if (!proof.keys.signature || !reaches(trustOf(proof, 'signed text'), needs)) return null;
  return subject.assignments.length > 0 && !reaches(trustOf(proof, 'subject'), needs)
    ? 'The subject is not signed: put the command in the signed text, on a line such as "/set status=resolved".'
    : 'Only a part of the mail is signed: sign all of it.';
}

function waysTo({ rules }: ProvedMail, needs: Trust): string {
  const signing =
    'Sign the mail with an OpenPGP key that an admin has approved, with commands on a "/set" line of the signed text';
  if (needs === 'admin-key') return `${signing}.`;
  const hasTokens = rules.config.outgoing.reply_tokens && reaches('token', needs);
  return `${signing}, or send it through your domain's own servers${hasTokens ? ', or reply to a notification about the item' : ''}.`;
}

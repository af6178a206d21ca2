import { type Proof, trustOf } from '../../identity/proof.js';
import { say, type Sentence, sentences } from '../../language/words.js';
import { reaches, type Trust } from '../../security/trust.js';
import type { Refusal } from '../../tracker/refusals.js';
import type { ProvedMail } from '../mail.js';

export function withTrustHints(mail: ProvedMail, proof: Proof, refusal: Refusal): Refusal {
  const { needs } = refusal;
  const { fault } = proof.keys;
  const wouldDo = (trust: Trust): boolean => needs !== undefined && reaches(trust, needs);
  const causes = [
    fault && say('signature-earned-nothing', { fault }),
    wouldDo('token') && proof.tokenFault && say('token-earned-nothing', { fault: proof.tokenFault }),
    wouldDo('domain') && proof.domain.fault && say('domain-earned-nothing', { fault: proof.domain.fault }),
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
function signatureRemedy({ subject }: ProvedMail, proof: Proof, needs: Trust): Sentence | null {
  if (!proof.keys.signature || !reaches(trustOf(proof, 'signed text'), needs)) return null;
  return subject.assignments.length > 0 && !reaches(trustOf(proof, 'subject'), needs)
    ? say('subject-not-signed')
    : say('partly-signed');
}

function waysTo({ rules }: ProvedMail, needs: Trust): Sentence {
  if (needs === 'admin-key') return say('prove-by-key');
  return say(
    rules.config.outgoing.reply_tokens && reaches('token', needs)
      ? 'prove-by-any-way'
      : 'prove-by-key-or-domain',
  );
}

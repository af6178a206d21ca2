import { checkKeys } from '../../identity/check-keys.js';
import { type KeyEvidence, noKeyEvidence } from '../../identity/key-evidence.js';
import { findOffers } from '../../identity/offers.js';
import { hasHeader } from '../../identity/protected-headers.js';
import { withSignedContent } from '../../identity/proof.js';
import type { Holder } from '../../identity/scheme.js';
import { say, type Sentence } from '../../language/words.js';
import type { Message } from '../../mail/message.js';
import { userByAddress } from '../../tracker/users/users.js';
import { isAddressed } from '../destinations.js';
import { itemOfEnvelope, type SentMail, timeOf, withMessage } from '../mail.js';

/**
 * A list may rewrite the outer From, so a From inside the signature is preferred. It counts only if that user's
 * key verifies it. Otherwise anyone could hide a From from DMARC inside a junk signature.
 */
export async function applySignature(mail: SentMail): Promise<{ mail: SentMail; keys: KeyEvidence }> {
  const from = mail.seal?.whole ? mail.seal.candidates[0]?.content.from : null;
  if (from && from.address !== mail.from.address && (await userByAddress(mail.facts, from.address))) {
    const asSigner = await checkKeysOf(withMessage(mail, { ...mail.message, from }));
    if (asSigner.keys.signature) return asSigner;
  }
  return checkKeysOf(mail);
}

/** The user whom From names, or would name after registration. */
export async function holderOf({ rules: { config }, facts, from: { address } }: SentMail): Promise<Holder> {
  const user = await userByAddress(facts, address);
  return { config, facts, username: user?.username ?? address, addresses: user?.addresses ?? [address] };
}

async function checkKeysOf(mail: SentMail): Promise<{ mail: SentMail; keys: KeyEvidence }> {
  const { rules, facts, run, message, from, seal, uncheckable } = mail;
  const offers = findOffers(message);
  if (!seal && offers.length === 0)
    return { mail, keys: uncheckable ? { ...noKeyEvidence, fault: uncheckable } : noKeyEvidence };

  // Archived mail is judged as of its date. Some programs put a false Date outside the signature.
  const date = seal?.candidates[0]?.content.date ?? message.date;
  const keys = await checkKeys(await holderOf(mail), {
    address: from.address,
    isFirstMail: (await userByAddress(facts, from.address)) === null,
    isByAdmin: run.isByOperator,
    seal,
    offers,
    objectionTo: (content) => objectionTo(mail, content),
    now: timeOf(withMessage(mail, { ...message, date })),
    days: rules.config.authentication.signature_days,
  });
  const signed = keys.signature ? withSignedContent(message, keys.signature) : message;
  // Attached keys are not kept as files. They are matched by position, because signing may change the line ends.
  const attachments = signed.attachments.filter(
    (file, index) =>
      ![file, message.attachments[index]].some((each) => keys.keyFiles.includes(each?.sha256 ?? '')),
  );
  return {
    mail: withMessage(mail, { ...signed, attachments }),
    keys: { ...keys, fault: keys.fault ?? uncheckable },
  };
}

/** A signature counts only for the author and the recipients that its signed headers name. */
function objectionTo(mail: SentMail, content: Message): Sentence | null {
  if (content.from && content.from.address !== mail.from.address) return say('signature-other-author');
  if (!hasHeader(content, 'to', 'cc')) return null;
  const steering = itemOfEnvelope(hasHeader(content, 'subject') ? withMessage(mail, content) : mail);
  const isForUs = isAddressed(mail.rules, [...content.to, ...content.cc], steering);
  return isForUs ? null : say('signature-other-addressee');
}

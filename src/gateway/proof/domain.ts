import type { DomainFinding, DomainProof } from '../../identity/domain/check.js';
import { type Proof, withUnsignedMarks } from '../../identity/proof.js';
import { english } from '../../language/voice.js';
import { say, type Sentence } from '../../language/words.js';
import { normalizeAddress } from '../../mail/people/addresses.js';
import { askAlone } from '../../store/lookups.js';
import { isAddressed } from '../destinations.js';
import { acceptedCopies } from '../log/duplicates.js';
import { isMarkedAsNote, itemOfEnvelope, type SentMail, withMessage } from '../mail.js';
import { ancestorsOf, isClaimedBySender, storedId, traceLineage } from '../threads.js';

export function doubted<Finding extends Proof['domain']>(finding: Finding, fault: Sentence): Finding {
  return finding.proved
    ? { ...finding, proved: null, fault, summary: `${finding.summary}, but ${english(fault)}` }
    : finding;
}

export async function applyDomainProof(sent: SentMail): Promise<{ mail: SentMail; domain: DomainFinding }> {
  const { domain } = sent;
  if (domain.proved?.by !== 'dkim') return { mail: sent, domain };
  const { reading, ids } = domain.proved;
  const signed = withMessage(
    { ...sent, ...reading, message: sent.message },
    withUnsignedMarks(reading.message, sent.message),
  );
  const doubt = await doubtAboutCopy(signed, sent, ids);
  return doubt ? { mail: sent, domain: doubted(domain, doubt) } : { mail: signed, domain };
}

/**
 * Why a DKIM-signed mail may not be meant for us, or null. The signature stays valid on any copy, so whoever
 * got a mail from someone could send it on to the tracker.
 */
async function doubtAboutCopy(
  signed: SentMail,
  sent: SentMail,
  standInIds: string[],
): Promise<Sentence | null> {
  const { rules, outer, message, subject, destination } = signed;
  const isListMail = isNamedList(signed) && !itemOfEnvelope(signed);
  if (!isListMail && !isAddressed(rules, [...outer.to, ...outer.cc], itemOfEnvelope(signed)))
    return say('domain-not-addressed');

  const [signedAncestors, sentAncestors] = [ancestorsOf(message), ancestorsOf(sent.message)];
  if (
    signedAncestors.length === 0 &&
    sentAncestors.length > 0 &&
    !subject.designator &&
    !destination.designator
  )
    return say('domain-unsigned-thread');
  const isNote = async (mail: SentMail): Promise<boolean> =>
    isMarkedAsNote(mail) || (await traceLineage(mail)).internal;
  if ((await isNote(sent)) && !(await isNote(signed))) return say('domain-unsigned-note');

  const isKnown = (await isClaimedBySender(signed, standInIds)) || (await hasProvedNamesake(signed));
  const isAltered = isKnown && (await acceptedCopies(signed)).length === 0;
  return isAltered ? say('domain-replayed') : null;
}

/** Only a proved mail uses up its Message-ID. Otherwise a forger who sent that id first would take the true mail's trust. */
async function hasProvedNamesake(mail: SentMail): Promise<boolean> {
  const { messageId } = mail.message;
  if (!messageId || !(await isClaimedBySender(mail, [messageId]))) return false;
  const rows = await askAlone(
    mail.facts,
    `select from mails where sender = $1 and message_id = $2 and digest is not null
       and trust in ('domain', 'admin-key') limit 1`,
    [mail.from.address, storedId(messageId)],
  );
  return rows.length > 0;
}

function isNamedList({ rules, from }: SentMail): boolean {
  return rules.config.authentication.lists.some((address) => normalizeAddress(address) === from.address);
}

/** Anyone can write the headers that name a list's original author, so they count only from a list that is proved. */
export function withListAuthor(mail: SentMail, proved: DomainProof | null): SentMail {
  const from = proved?.reading.outer.list?.originalFrom;
  return from && isNamedList(mail) ? withMessage(mail, { ...mail.message, from }) : mail;
}

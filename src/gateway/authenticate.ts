import type { DomainFinding, DomainProof } from '../identity/domain/check.js';
import { type KeyEvidence, noKeyEvidence } from '../identity/key-evidence.js';
import { findOffers } from '../identity/offers.js';
import { hasHeader } from '../identity/openpgp/protected-headers.js';
import { type Proof, withSignedContent, withUnsignedMarks } from '../identity/proof.js';
import type { Message } from '../mail/message.js';
import { normalizeAddress } from '../mail/people/addresses.js';
import type { Designator } from '../tracker/classes.js';
import { userByAddress } from '../tracker/users/users.js';
import { acceptedCopies } from './log/duplicates.js';
import { type Mail, timeOf, withMessage } from './mail.js';
import { checkToken } from './proof/token.js';
import { isAddressed } from './route/destinations.js';
import { isMarkedAsNote } from './route/notes.js';
import { ancestorsOf, isClaimedBySender, traceLineage } from './route/threads.js';

export interface Authenticated {
  /** Whatever a proof covers is in it as the proof has it, and not as the mail was sent. */
  mail: Mail;
  proof: Proof;
}

/** Finds what the mail proves, and gives the mail that is to act: first by its domain, then by a key, then by a token. */
export async function authenticate(sent: Mail, finding: DomainFinding): Promise<Authenticated> {
  const byDomain = await applyDomainProof(sent, finding);
  const byKey = await applySignature(withListAuthor(byDomain.mail, byDomain.domain.proved));
  const isSameAuthor = byKey.mail.from.address === sent.from.address;
  const domain = isSameAuthor
    ? byDomain.domain
    : doubted(byDomain.domain, 'the author is not the one in the outer From header');
  return { mail: byKey.mail, proof: { domain, keys: byKey.keys, ...(await checkToken(byKey.mail)) } };
}

function doubted(finding: DomainFinding, fault: string): DomainFinding {
  return finding.proved
    ? { ...finding, proved: null, fault, summary: `${finding.summary}, but ${fault}` }
    : finding;
}

async function applyDomainProof(
  sent: Mail,
  domain: DomainFinding,
): Promise<{ mail: Mail; domain: DomainFinding }> {
  if (domain.proved?.by !== 'dkim') return { mail: sent, domain };
  const { reading, ids } = domain.proved;
  const signed = withMessage(
    { ...sent, ...reading, message: sent.message },
    withUnsignedMarks(reading.message, sent.message),
  );
  const doubt = await doubtAboutCopy(signed, sent, ids);
  return doubt ? { mail: sent, domain: doubted(domain, doubt) } : { mail: signed, domain };
}

/** A DKIM signature stays valid on a copy, so whoever once got a mail from someone could send it on to us. */
async function doubtAboutCopy(signed: Mail, sent: Mail, standInIds: string[]): Promise<string | null> {
  const { tracker, outer, message, subject, destination } = signed;
  const isListMail = isNamedList(signed) && !steeringOf(signed);
  if (!isListMail && !isAddressed(tracker, [...outer.to, ...outer.cc], steeringOf(signed)))
    return 'no signed To or Cc names the address that the mail came to';

  const [signedAncestors, sentAncestors] = [ancestorsOf(message), ancestorsOf(sent.message)];
  if (
    signedAncestors.length === 0 &&
    sentAncestors.length > 0 &&
    !subject.designator &&
    !destination.designator
  )
    return 'the item is found by In-Reply-To or References, which are not signed';
  const isNote = async (mail: Mail): Promise<boolean> =>
    isMarkedAsNote(mail) || (await traceLineage(mail)).internal;
  if ((await isNote(sent)) && !(await isNote(signed)))
    return 'only a header that is not signed makes it a note';

  const isKnown = await isClaimedBySender(signed, [message.messageId, ...standInIds]);
  const isAltered = isKnown && (await acceptedCopies(signed)).length === 0;
  return isAltered ? 'another form of this mail has acted before: this is a replay' : null;
}

function isNamedList({ tracker, from }: Mail): boolean {
  return tracker.config.authentication.lists.some((address) => normalizeAddress(address) === from.address);
}

/** Anyone can write the headers that name a list's original author, so they count only from a list that is proved. */
function withListAuthor(mail: Mail, proved: DomainProof | null): Mail {
  const from = proved?.reading.outer.list?.originalFrom;
  return from && isNamedList(mail) ? withMessage(mail, { ...mail.message, from }) : mail;
}

/**
 * A signed From wins over the outer one, which a list may have rewritten. But only once a user's key
 * bears it out: anyone can wrap a From in a junk signature, and so hide it from DMARC.
 */
async function applySignature(mail: Mail): Promise<{ mail: Mail; keys: KeyEvidence }> {
  const from = mail.seal?.whole ? mail.seal.candidates[0]?.content.from : null;
  if (from && from.address !== mail.from.address && (await userByAddress(mail.read, from.address))) {
    const asSigner = await checkKeysOf(withMessage(mail, { ...mail.message, from }));
    if (asSigner.keys.signature) return asSigner;
  }
  return checkKeysOf(mail);
}

async function checkKeysOf(mail: Mail): Promise<{ mail: Mail; keys: KeyEvidence }> {
  const { tracker, read, arrival, message, from, seal, uncheckable } = mail;
  const offers = findOffers(message);
  if (!seal && offers.length === 0)
    return { mail, keys: uncheckable ? { ...noKeyEvidence, fault: uncheckable } : noKeyEvidence };

  const { checkKeys } = await import('../identity/openpgp/check.js');
  const user = await userByAddress(read, from.address);
  const keys = await checkKeys(read, {
    address: from.address,
    username: user?.username ?? from.address,
    isFirstMail: user === null,
    isByAdmin: Boolean(arrival.retry ?? arrival.envelope.archive),
    seal,
    offers,
    objectionTo: (content) => objectionTo(mail, content),
    now: timeOf(mail),
    days: tracker.config.authentication.signature_days,
  });
  const signed = keys.signature ? withSignedContent(message, keys.signature) : message;
  // By position, as the signed bytes of a file may have other line ends than those that were offered.
  const attachments = signed.attachments.filter(
    (_file, index) => !keys.keyFiles.includes(message.attachments[index]?.sha256 ?? ''),
  );
  return {
    mail: withMessage(mail, { ...signed, attachments }),
    keys: { ...keys, fault: keys.fault ?? uncheckable },
  };
}

/** Signed headers say who wrote the mail and where it was to go, and a signature counts only for that. */
function objectionTo(mail: Mail, content: Message): string | null {
  if (content.from && content.from.address !== mail.from.address)
    return 'the signed headers name another author';
  if (!hasHeader(content, 'to', 'cc')) return null;
  const steering = steeringOf(hasHeader(content, 'subject') ? withMessage(mail, content) : mail);
  const isForUs = isAddressed(mail.tracker, [...content.to, ...content.cc], steering);
  return isForUs ? null : 'the signed headers address the mail to someone else';
}

/** The item that the envelope alone picks, which no signature covers. */
function steeringOf({ subject, destination }: Mail): Designator | null {
  return subject.designator ? null : destination.designator;
}

/** Other trackers write `[issue12]` too. The headers say which of a subject's designators is ours. */
import type { KeyEvidence } from '../../identity/key-evidence.js';
import { hasHeader } from '../../identity/protected-headers.js';
import { headerValue } from '../../mail/mime/headers.js';
import { readThreadId, threadOf } from '../../outgoing/addressing.js';
import { designate, type Designator } from '../../tracker/classes.js';
import { isAddressed } from '../destinations.js';
import type { SentMail } from '../mail.js';
import { parseSubject } from '../syntax/subject.js';
import { traceLineage } from '../threads.js';

/** Picks the designator that the headers confirm, or else the first that is not another tracker's. */
export async function withOurDesignator(mail: SentMail, { signature }: KeyEvidence): Promise<SentMail> {
  const { rules, message, subject } = mail;
  const theirs = designatorOfSender(mail);
  if (subject.designators.length < (theirs ? 1 : 2)) return mail;
  // Headers outside an OpenPGP signature must not choose among the items that a signed subject names.
  const signed = signature?.content;
  if (signed && hasHeader(signed, 'subject') && !hasHeader(signed, 'to', 'cc', 'in-reply-to', 'references'))
    return mail;

  const named = subject.designators.map(designate);
  const addressed = subject.designators.filter((each) =>
    isAddressed(rules, [...message.to, ...message.cc], each),
  );
  const { items } = await traceLineage(mail);
  const confirmed = [...items.flatMap((item) => [item, item.askedAs ?? item]), ...addressed]
    .map(designate)
    .find((id) => named.includes(id));
  const isMeant = (each: Designator): boolean =>
    confirmed ? designate(each) === confirmed : designate(each) !== theirs;
  return { ...mail, subject: parseSubject(message.subject, rules.classes, isMeant) };
}

/** If another Postern or a Roundup sent the mail, the designator that the item has in that tracker. */
function designatorOfSender({ rules, message, subject }: SentMail): string | undefined {
  const [first] = subject.designators;
  if (first && headerValue(message.headers, 'x-roundup-name') !== undefined) return designate(first);
  const id = message.messageId ?? '';
  return threadOf(rules.config, id) ? undefined : readThreadId(id)?.designator;
}

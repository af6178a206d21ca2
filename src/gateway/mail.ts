import type { DomainFinding } from '../identity/domain/check.js';
import type { Reading } from '../identity/unwrap.js';
import type { Content, Mailbox, Message } from '../mail/message.js';
import type { Reader } from '../store/lookups.js';
import type { Designator } from '../tracker/classes.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Arrival } from './arrival.js';
import type { Marks } from './marks.js';
import type { Destination } from './route/destinations.js';
import type { SpamFinding } from './spam/judge.js';
import { parseSubject, type Subject } from './syntax/subject.js';

/** What is known of a mail both before and after its proof is checked. */
export interface Mail extends Pick<Reading, 'decrypted'> {
  tracker: Tracker;
  /** Looks things up in the database. It remembers each answer, so that all steps see the same facts. */
  read: Reader;
  arrival: Omit<Arrival, 'raw'>;
  destination: Destination;
  /** How the mail log knows it. */
  logged: { id: string; sender: string | undefined; messageId: string | null | undefined; size: number };
  message: Content;
  from: Mailbox;
  /** Whom a form named as the author, if it may not speak for them. */
  claimedAddress?: string | undefined;
  subject: Subject;
  /** A hash of the content, by which a second delivery of this mail is recognised. */
  digest: string;
  spam: SpamFinding;
}

/** A delivery that could be read and has a sender. A stranger may have written any byte of it. */
export interface SentMail extends Mail, Reading {
  message: Message;
  /** What the From domain says of the mail. `authenticate` decides whether that counts. */
  domain: DomainFinding;
}

/**
 * The mail that acts. Only `authenticate` makes one. Whatever a proof covers is read from the proved bytes, and
 * neither the raw mail nor its headers can be reached from here.
 */
export interface ProvedMail extends Mail {
  marks: Marks;
  /** Commands in a signed block that is someone else's, and that the sender only passes on. */
  othersCommands: string[];
  /** It is ciphertext that another user wrote or signed. */
  isOthersCiphertext: boolean;
}

/** The same mail with other content, such as the content that a signature covers. */
export function withMessage(mail: SentMail, message: Message): SentMail {
  if (message === mail.message) return mail;
  const subject =
    message.subject === mail.message.subject
      ? mail.subject
      : parseSubject(message.subject, mail.tracker.classes);
  return { ...mail, message, subject, from: message.from ?? mail.from };
}

/** The moment under which the mail is filed. */
export function timeOf({ arrival, message }: Mail): Date {
  const { received, envelope } = arrival;
  return envelope.archive && message.date && message.date < received ? message.date : received;
}

/** The item that only the envelope's address names. No signature covers the envelope, so a stranger can choose it. */
export function steeringOf({ subject, destination }: Mail): Designator | null {
  return subject.designator ? null : destination.designator;
}

import type { DomainFinding } from '../identity/domain/check.js';
import type { Reading } from '../identity/unwrap.js';
import type { Sentence } from '../language/words.js';
import type { Content, Mailbox, Message } from '../mail/message.js';
import { type Facts, remembering } from '../store/lookups.js';
import type { Write } from '../store/writes.js';
import type { Designator } from '../tracker/classes.js';
import type { Rules, Tracker } from '../tracker/tracker.js';
import { type Arrival, type Envelope, type Run, runOf } from './arrival.js';
import type { Destination } from './destinations.js';
import type { Marks } from './marks.js';
import type { SpamFinding } from './spam/judge.js';
import { hasNoteMark } from './syntax/assignments.js';
import { parseSubject, type Subject } from './syntax/subject.js';

/** One mail for one of our addresses, whether or not it can be read. Only `receive` and `commit` see this. */
export interface Delivery {
  id: string;
  tracker: Tracker;
  arrival: Arrival;
  destination: Destination;
  message: Message | null;
  /** Makes the commit conflict if content was removed since this attempt began. Unset when recording a fault. */
  premise?: Promise<Write>;
}

/** What every step is given. It can look facts up, and has no means to write. */
export interface Setting {
  rules: Rules;
  /** Memoised, so that all steps see the same facts. */
  facts: Facts;
  run: Run;
  envelope: Omit<Envelope, 'archive'>;
  received: Date;
  destination: Destination;
  logged: { id: string; sender: string | undefined; messageId: string | null | undefined; size: number };
}

export function settingOf({ id, tracker, arrival, destination, message }: Delivery): Setting {
  const { envelope, received, raw } = arrival;
  const logged = { id, sender: message?.from?.address, messageId: message?.messageId, size: raw.length };
  return {
    rules: tracker,
    facts: remembering(tracker.db.facts),
    run: runOf(arrival),
    envelope,
    received,
    destination,
    logged,
  };
}

/** What is known of a mail both before and after its proof is checked. */
export interface Mail extends Setting, Pick<Reading, 'decrypted'> {
  message: Content;
  from: Mailbox;
  /** The visitor whom a web form named as the author, if that user has too many rights for a form to act as them. */
  claimedAddress?: string | undefined;
  subject: Subject;
  /** A hash of the content, by which a second delivery of this mail is recognised. */
  digest: string;
  spam: SpamFinding;
}

/** A delivery that could be read and has a sender. An attacker may have written any byte of it. */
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
  custody: Custody;
}

/** What else was found of the ciphertext in a mail. */
export interface Custody {
  /** The mail as a whole is ciphertext that an earlier mail has brought. */
  isReplay: boolean;
  /** Why files or blocks stay encrypted, in words for the sender. */
  obstacles: Sentence[];
  /** Records the ciphertext as seen. Moderators see a mail that is turned away, so these go with any verdict. */
  writes: Write[];
}

export function withMessage(mail: SentMail, message: Message): SentMail {
  if (message === mail.message) return mail;
  const subject =
    message.subject === mail.message.subject
      ? mail.subject
      : parseSubject(message.subject, mail.rules.classes);
  return { ...mail, message, subject, from: message.from ?? mail.from };
}

export function timeOf({ run, received, message }: Mail): Date {
  return run.isHistory && message.date && message.date < received ? message.date : received;
}

export function isMarkedAsNote({ subject, message }: Mail): boolean {
  return subject.isNote || hasNoteMark(message.text);
}

/** The item that only the envelope's address names. Nothing signs the envelope, so an attacker can choose it. */
export function itemOfEnvelope({ subject, destination }: Mail): Designator | null {
  return subject.designator ? null : destination.designator;
}

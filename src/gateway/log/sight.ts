/** Access wins over Moderate: a held or refused mail is shown to those who could read it where it was meant to go. */

import { say, series } from '../../language/words.js';
import { usersNamed } from '../../outgoing/recipients.js';
import { type Actor, ANONYMOUS, type Holder, type Node, NOTE } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import { defineLookup, type Facts } from '../../store/lookups.js';
import { MODERATION } from '../../tracker/change/change.js';
import { parseDesignator } from '../../tracker/classes.js';
import { findItem, type Item, itemByKey } from '../../tracker/items.js';
import {
  HISTORY,
  type ItemPart,
  maySee,
  moderatesMail,
  NOTES,
  rolesWith,
  wouldBeItem,
} from '../../tracker/permissions.js';
import type { Rules, Tracker } from '../../tracker/tracker.js';
import { ADMIN } from '../../tracker/users/admin.js';
import { asRecipient, findUser } from '../../tracker/users/users.js';
import type { Envelope } from '../arrival.js';
import { destinationOf } from '../destinations.js';
import type { Receipt } from '../receipt.js';
import { parseSubject } from '../syntax/subject.js';
import type { Outcome } from '../verdict.js';

export interface LoggedMail {
  id: string;
  received: Date;
  from: string | null;
  subject: string;
  messageId: string | null;
  outcome: Outcome;
  reason: string | null;
  item: string | null;
  user: string | null;
  trust: Trust | null;
  size: number;
  envelope: Envelope;
  explanation: string[];
  /** The raw mail has been deleted, or was too large to store. */
  pruned: boolean;
  removed: boolean;
  /** Set if the actor may release or discard the mail but not see it. Its subject and explanation are left out. */
  withheld: { readers: string[] } | null;
}

export type LogRow = Omit<LoggedMail, 'withheld'> & { note: boolean; about: string[] | null };

/** To see a raw mail takes all of these parts, because its subject repeats the title and it may quote anything. */
const PARTS_OF_A_MAIL: ItemPart[] = ['title', 'messages', 'files', HISTORY];
const MOST_NAMED = 10;

const itemWithKey = defineLookup<Item>(`select ${itemByKey('asked.key')}`);

/** `facts` should be memoised, because the rows of a list repeat the same lookups. */
export async function mailAsSeen(
  rules: Rules,
  facts: Facts,
  actor: Actor,
  { note, about, ...mail }: LogRow,
): Promise<LoggedMail> {
  const isAdmin = (who: Holder): boolean => rules.security.hasClassPermission(who, 'Access');
  if (isAdmin(actor)) return { ...mail, withheld: null };
  const places = await placesOf(rules, facts, mail, about ?? []);
  // Any mail from a reader of notes may be meant as one, such as a mistyped "/notes" or the words above a forward.
  const author = await findUser(facts, mail.user ?? mail.from ?? '');
  const mayBeNote = note || (author !== null && rules.security.grantsOn(author, 'Access', NOTE).length > 0);
  const parts: ItemPart[] = mayBeNote ? [...PARTS_OF_A_MAIL, NOTES] : PARTS_OF_A_MAIL;
  const mayRead = (who: Holder): boolean =>
    places.every((place) => parts.every((part) => maySee(rules, who, place, part)));
  if (mayRead(actor)) return { ...mail, withheld: null };

  const moderators = await usersNamed(rules, facts, [ADMIN, ...rolesWith(rules, 'Moderate')]);
  const readers = moderators
    .map(asRecipient)
    .filter((user) => isAdmin(user) || (moderatesMail(rules, user) && mayRead(user)));
  return {
    ...mail,
    subject: '',
    messageId: null,
    explanation: [],
    envelope: { via: mail.envelope.via, recipients: [] },
    withheld: { readers: [...new Set(readers.map(({ username }) => username))].sort().slice(0, MOST_NAMED) },
  };
}

/** The items that the mail names or answers, and the one that it would open. */
async function placesOf(
  rules: Rules,
  facts: Facts,
  mail: Omit<LoggedMail, 'withheld'>,
  keys: string[],
): Promise<Node[]> {
  const { config, classes } = rules;
  const subject = parseSubject(mail.subject, classes);
  const destination = destinationOf(rules, mail.envelope.recipients[0] ?? '');
  // `about` is empty if the mail broke our parser or is old, so the subject and the address are consulted too.
  const named = [...subject.designators, ...(destination?.designator ? [destination.designator] : [])];
  const found = await Promise.all([
    ...keys.map((key) => itemWithKey(facts, key)),
    ...named.map((each) => findItem(facts, each)),
  ]);
  const items = found.flatMap((item) => (item && item.hidden !== 'deleted' ? { ...item, hidden: null } : []));

  const mapping = config.addresses.get(destination?.address ?? '');
  const ownClass = subject.className ?? mail.envelope.className ?? mapping?.class;
  const classNames = [...named, ...found.filter((item) => item !== null)].map((each) => each.class);
  const usual = items.length > 0 ? [] : [ownClass ?? config.tracker.default_class, ...classNames];
  // A private address wins over a class in the subject, so both count.
  const wouldOpen = [...usual, ownClass ?? [], mapping?.class ?? []].flat();
  const opened = [...new Set(wouldOpen)].map((className) => {
    const blank = wouldBeItem(className, mail.user ?? mail.from ?? ANONYMOUS);
    const values = [...(mapping?.properties ?? [])].map(
      ([name, text]) =>
        [
          name,
          classes.get(className)?.properties.get(name)?.multiple
            ? text.split(',').map((word) => word.trim())
            : text,
        ] as const,
    );
    return { ...blank, values: { ...blank.values, ...Object.fromEntries(values) }, isNew: false };
  });
  return [...items, ...opened];
}

export async function receiptAsSeen(
  tracker: Tracker,
  actor: Actor,
  mail: LoggedMail,
  receipt: Receipt,
): Promise<Receipt> {
  if (tracker.security.hasClassPermission(actor, 'Access')) return receipt;
  const designator = parseDesignator(tracker.classes, receipt.item ?? '');
  const item = designator && (await findItem(tracker.db.facts, designator));
  const sees = (part?: string): boolean => item !== null && maySee(tracker, actor, item, part);
  const { refusal, changes } = receipt;
  return {
    ...receipt,
    item: sees() ? receipt.item : null,
    changes: changes.filter(({ property }) => sees(property) && property !== MODERATION),
    ...(mail.withheld && {
      explanation: [],
      remarks: [],
      refusal: refusal && {
        reason: refusal.reason,
        advice: say('mail-ask-readers', { readers: series('or', mail.withheld.readers) }),
      },
    }),
  };
}

/** What programs are given, as by `--json`. Fields may be added, and none may go or change. */

import { overall, type Receipt } from '../gateway/receipt.js';
import type { Item } from '../tracker/items.js';
import type { SeenEntry, SeenItem } from '../tracker/query/sight.js';
import { timeNames } from '../tracker/query/value-filters.js';
import { refusalText } from '../tracker/refusals.js';
import type { Rules } from '../tracker/tracker.js';
import { pausedAddresses, type User } from '../tracker/users/users.js';
import type { Mailing } from './audience.js';

export type ItemRecord = Item['values'] & {
  id: string;
  creation: string;
  activity: string;
  /** Only in a list that is ordered by it. */
  waitingSince?: string;
  /** Only where answer times are promised. */
  answer_due?: string | null;
};

/** Every property of the class, so that programs find each field. One that the actor may not see is blank. */
export function itemRecord({ classes }: Rules, { id, values, className, ...item }: SeenItem): ItemRecord {
  const blanks = [...(classes.get(className)?.properties ?? [])].map(
    ([name, { multiple }]) => [name, multiple ? [] : null] as const,
  );
  const [creation, activity] = [new Date(item.creation).toISOString(), new Date(item.activity).toISOString()];
  return { id, ...Object.fromEntries(blanks), ...values, creation, activity };
}

/** To be spread into an item's record. */
export function dueRecord(rules: Rules, due: Date | null | undefined): Pick<ItemRecord, 'answer_due'> {
  return timeNames(rules).includes('answer_due') ? { answer_due: due?.toISOString() ?? null } : {};
}

export function historyRecord(entries: SeenEntry[], mailings: Map<string, Mailing>): object {
  const origin = ({
    at,
    author,
    claimedAddress,
    delegate,
    trust,
    fingerprint,
    signatureFault,
  }: SeenEntry): object => ({
    author,
    trust,
    fingerprint,
    ...(signatureFault && { signatureFault }),
    at: new Date(at).toISOString(),
    ...(claimedAddress && { claimedAddress }),
    ...(delegate && { delegate }),
  });
  return {
    messages: entries
      .filter((entry) => entry.text !== null)
      .map((entry) => ({
        id: entry.id,
        ...origin(entry),
        subject: entry.subject,
        text: entry.text,
        fullText: entry.fullText,
        internal: entry.internal,
        deliveries: mailings.get(entry.id)?.deliveries ?? [],
      })),
    files: entries.flatMap((entry) => entry.files),
    journal: entries.map((entry) => ({
      ...origin(entry),
      via: entry.via,
      action: entry.opened ? 'create' : 'update',
      changes: entry.changes,
      message: entry.text !== null,
      files: entry.files.map((file) => file.id),
      mail: entry.mail,
      quiet: entry.quiet,
    })),
  };
}

export type UserRecord = Omit<User, 'bounces' | 'unproved'> & { paused: string[] };

export function userRecord(rules: Rules, user: User): UserRecord {
  const { username, name, roles, requiredTrust, retired, addresses, language } = user;
  return {
    username,
    name,
    roles,
    requiredTrust,
    retired,
    language,
    addresses,
    paused: pausedAddresses(rules, user),
  };
}

export type ReceiptRecord = Pick<
  Receipt,
  'outcome' | 'item' | 'user' | 'trust' | 'reason' | 'id' | 'changes' | 'explanation' | 'remarks'
> & { detail: string | null };

export function receiptRecord(receipt: Receipt): ReceiptRecord {
  const { id, outcome, item, user, trust, reason, refusal, changes, explanation, remarks } = receipt;
  return {
    outcome,
    item,
    user,
    trust,
    reason,
    detail: refusal && refusalText(refusal),
    id,
    changes,
    explanation,
    remarks,
  };
}

/** For one mail to several of our addresses: the receipt that decides the reply, with the `others`. */
export function deliveryRecord(receipts: Receipt[]): ReceiptRecord & { others?: ReceiptRecord[] } {
  const main = overall(receipts);
  const others = receipts.filter((receipt) => receipt !== main).map(receiptRecord);
  return { ...receiptRecord(main), ...(others.length > 0 && { others }) };
}

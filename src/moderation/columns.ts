/**
 * Every column of the store, and what removal does to it. Removals and the joining of users are driven by this list,
 * and a test fails if a migration adds a column that is not on it.
 */

import { entrySize } from '../tracker/journal.js';
import type { TextKind } from './search/sought.js';

export type Treatment =
  /** Every removal searches it as this kind of text, and rewrites what it finds. */
  | TextKind
  /** An item's values, now and in the past. Free text is searched. Users in them are taken out, or renamed by a join. */
  | 'properties'
  | 'changes'
  /** It says who acted. Erasure puts the stand-in in the person's place, or nothing. A join renames it. */
  | 'actor'
  /** It says whose the row is, by user name. It goes with its row, and a join renames it. */
  | 'user'
  /** A file or a raw mail. It is searched, and then deleted or rewritten whole. */
  | 'bytes'
  /** It is made from other columns, and is made anew after each removal. */
  | 'derived'
  /** It is not searched, and goes when its row is deleted or blanked. A join leaves it, unless `joined` says more. */
  | 'with its row';

/** All strings are SQL of our own. */
export interface Table {
  /** The columns that can hold a person's words or address. */
  personal?: Record<string, Treatment>;
  /** The others: numbers, times, flags, hashes, our own ids and the operator's words. */
  neutral: string;
  /** For a table with searched columns: how a row is found again, and what else a removal must know of it. */
  search?: {
    key: string;
    /** Roughly how many bytes the row has, if that can be many. */
    size?: string;
    /** The key of the item that readers see it on. */
    item?: string;
    /** The rows that are searched along with the items in `$1`, whose mails are in `$2`. */
    onItems?: string;
  };
  /** The rows that are deleted with the items in `$1`. */
  ofItems?: string;
  /** The rows that are deleted with the person named `$1`, who is known by the names and addresses in `$2`. */
  ofPerson?: string;
  /** What is left of a row that outlives its item or its person. */
  blanked?: Record<string, string>;
  /** For a join of the user `$1` into `$2`, where renaming them in each column is not all. */
  joined?: {
    /** Statements that run before the renaming. */
    first?: { does: string; where: string }[];
    /** For a table that grows for ever: the rows that may have been written since the id `$4` was made. */
    latest?: string;
  };
}

const entriesOfItems = 'array(select id from journal where item = any ($1))';

/** Rows are deleted in this order, which their foreign keys allow. */
export const tables = {
  outbox: {
    personal: {
      content: 'heading',
      error: 'heading',
      address: 'address',
      recipient: 'with its row',
      owner: 'user',
    },
    neutral: 'id token kind entry created state due attempts claim claimed_until reported returns',
    search: {
      key: 'id',
      onItems: `entry = any (${entriesOfItems}) or kind = 'answer' and content #>> '{variables,id}' = any ($2)`,
    },
    ofItems: `entry = any (${entriesOfItems})`,
    ofPerson: `kind = 'notification' and recipient = $1 or owner = any ($2) or
      kind <> 'webhook' and recipient = any ($2) and strpos(recipient, '@') > 0`,
    // Only a notification's recipient is a user name. One who followed an item under both names is mailed once.
    joined: {
      first: [
        {
          does: 'delete from outbox as own',
          where: `kind = 'notification' and recipient = $1 and state = 'pending' and exists (
            select from outbox where (entry, kind, recipient) = (own.entry, own.kind, $2)
              and state in ('pending', 'sent'))`,
        },
        { does: 'update outbox set recipient = $2', where: `kind = 'notification' and recipient = $1` },
      ],
    },
  },
  files: {
    personal: { name: 'value', type: 'value', sha256: 'bytes' },
    neutral: 'id entry size',
    search: {
      key: 'id',
      item: '(select item from journal where id = files.entry)',
      onItems: `entry = any (${entriesOfItems})`,
    },
  },
  journal: {
    personal: {
      text: 'text',
      full_text: 'text',
      subject: 'heading',
      changes: 'changes',
      author_name: 'value',
      claimed_address: 'value',
      author: 'actor',
      delegate: 'actor',
      fingerprint: 'actor',
      signature_fault: 'value',
    },
    neutral:
      'id position item at via trust internal confidential mail subject_trust quiet unmailed link undelivered',
    search: {
      key: 'id',
      size: entrySize,
      item: 'journal.item',
      onItems: 'item = any ($1)',
    },
    ofItems: 'item = any ($1)',
    joined: { latest: 'id >= $4' },
  },
  threads: {
    personal: { commands: 'heading', sender: 'address', message_id: 'with its row' },
    neutral: 'position item destination internal',
    search: { key: 'message_id', onItems: 'item = any ($1) and commands is not null' },
    ofItems: 'item = any ($1)',
  },
  reply_tokens: {
    personal: { address: 'with its row', secret: 'with its row' },
    neutral: 'item internal',
    ofItems: 'item = any ($1)',
    ofPerson: 'address = any ($2)',
  },
  ciphertexts: { neutral: 'mark mail occasion form' },
  alerts: { neutral: 'key item trust', ofItems: 'item = any ($1)' },
  rule_marks: {
    neutral: 'item rule version state reason judged seen acted streak',
    ofItems: 'item = any ($1)',
  },
  links: { neutral: 'item other confirmed', ofItems: 'item = any ($1) or other = any ($1)' },
  items: {
    personal: { properties: 'properties' },
    neutral: 'key class number version confidential creation activity hidden hidden_at merged_into moved_to',
    search: {
      key: 'key',
      size: '4 * pg_column_size(properties)',
      item: 'items.key',
      onItems: 'key = any ($1)',
    },
  },
  mails: {
    personal: {
      subject: 'heading',
      explanation: 'heading',
      sender: 'address',
      envelope: 'address',
      message_id: 'address',
      username: 'user',
      owner: 'user',
    },
    neutral: `id received size outcome reason trust item digest copy destination pruned note automatic html removed about
      concerns`,
    search: { key: 'id', onItems: 'id = any ($2)' },
    blanked: {
      subject: `''`,
      explanation: `array['Removed by ' || $2]`,
      sender: 'null',
      envelope: `jsonb_build_object('via', envelope -> 'via', 'recipients', '[]'::jsonb)`,
      message_id: 'null',
      username: 'null',
      owner: 'null',
    },
    // A mail that is released keeps its old id.
    joined: { latest: 'id >= $4 or id = any (array(select mail from journal where journal.id >= $4))' },
  },
  blobs: { personal: { bytes: 'bytes' }, neutral: 'key position cuts' },
  search_parts: {
    personal: {
      title: 'derived',
      keywords: 'derived',
      words: 'derived',
      files: 'derived',
      crowded: 'derived',
    },
    neutral: 'item internal part size',
  },
  tallies: {
    personal: { key: 'with its row' },
    neutral: 'minute count',
    ofPerson: `string_to_array(key, ' ') && $2`,
  },
  signatures: {
    personal: { digest: 'with its row' },
    neutral: 'made',
    ofPerson: `split_part(digest, ' ', -1) = $1`,
    // A signature is spent under a user name. Left under the old one, it could be replayed.
    joined: {
      first: [
        {
          does: 'delete from signatures as own',
          where: `split_part(digest, ' ', -1) = $1 and
            exists (select from signatures where digest = split_part(own.digest, ' ', 1) || ' ' || $2)`,
        },
        {
          does: `update signatures set digest = split_part(digest, ' ', 1) || ' ' || $2`,
          where: `split_part(digest, ' ', -1) = $1`,
        },
      ],
    },
  },
  // A mark outlives its item, or deleting old spam would let its sender in again.
  spam_senders: {
    personal: { address: 'with its row', inbox: 'with its row' },
    neutral: 'item proved',
    ofPerson: 'address = any ($2)',
  },
  sign_in_links: {
    personal: {
      holder: 'with its row',
      new_name: 'with its row',
      next: 'address',
      encrypted_to: 'with its row',
    },
    neutral: 'digest trust expires',
    search: { key: 'digest' },
    ofPerson: 'holder = any ($2)',
  },
  webhook_pauses: { personal: { error: 'heading' }, neutral: 'endpoint until', search: { key: 'endpoint' } },
  address_requests: {
    personal: { username: 'user', address: 'with its row' },
    neutral: 'id session digest expires',
    ofPerson: 'username = $1 or address = any ($2)',
  },
  sessions: {
    personal: { username: 'user', fingerprints: 'with its row' },
    neutral: 'digest trust expires',
    ofPerson: 'username = $1',
  },
  bindings: {
    personal: { username: 'user', subject: 'with its row', address: 'address' },
    neutral: 'id issuer created used',
    search: { key: 'id' },
    ofPerson: 'username = $1',
  },
  api_tokens: {
    personal: { username: 'user', name: 'with its row', fingerprints: 'with its row' },
    neutral: 'id digest trust scope own created used expires',
    ofPerson: 'username = $1',
  },
  keys: {
    personal: {
      username: 'user',
      fingerprint: 'with its row',
      armored: 'with its row',
      aliases: 'with its row',
      vouched_by: 'with its row',
    },
    neutral: 'kind trust version created expires dated_version',
    ofPerson: 'username = $1',
  },
  // The row stays, so that another import does not bring the person back. Its foreign key empties the name.
  roundup_users: { personal: { username: 'actor' }, neutral: 'id created' },
  unfinished_deletions: { personal: { author: 'actor' }, neutral: 'item via trust' },
  former_names: {
    personal: { username: 'user', alias: 'with its row', name: 'address' },
    neutral: 'id',
    search: { key: 'id' },
    ofPerson: 'username = $1',
  },
  addresses: {
    personal: { address: 'with its row', username: 'user' },
    neutral: 'position hard_bounces proved',
    ofPerson: 'username = $1',
  },
  users: {
    personal: { username: 'with its row', name: 'address', words: 'derived' },
    neutral: 'roles required_trust retired created stand_in language has_old_words',
    search: { key: 'username' },
    ofPerson: 'username = $1',
    // Every table that refers to a user stands above this one, and has been renamed.
    joined: { first: [{ does: 'delete from users', where: 'username = $1' }] },
  },
  expiry_notices: { neutral: 'mark expires' },
  counters: { neutral: 'class last' },
  migrations: { neutral: 'version name applied' },
  // These two are encrypted with a key that only a browser has, and last for a day.
  forms: { neutral: 'id sender page sent lease leased_until acted answer item' },
  uploads: { neutral: 'id position bytes sent' },
  refresh_tokens: { neutral: 'origin newest' },
  relay_ids: { neutral: 'id message_id' },
  removals: { neutral: 'count' },
  roundup_issues: { neutral: 'key activity' },
  search_renewal: { neutral: 'next' },
  search_stemming: { neutral: 'languages postgres' },
  signature_horizon: { neutral: 'made' },
  unindexed: { neutral: 'entry bytes queued' },
  walks: { neutral: 'id page sender sent keys' },
  unmarked_mail: { neutral: 'mailbox validity uid copied' },
  unsubscribe_key: { neutral: 'secret' },
} satisfies Record<string, Table>;

export type TableName = keyof typeof tables;

export const allTables = Object.entries(tables) as [TableName, Table][];

/** A condition of the list may leave out a parameter, and Postgres must know the type of each. */
export function typed(condition: string, ...types: string[]): string {
  return [`(${condition})`, ...types.map((type, index) => `$${index + 1}::${type} is not null`)].join(
    ' and ',
  );
}

export function blanking({ blanked = {} }: Table): string {
  return Object.entries(blanked)
    .map(([column, value]) => `${column} = ${value}`)
    .join(', ');
}

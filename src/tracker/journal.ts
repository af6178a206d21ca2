import type { Sentence } from '../language/words.js';
import type { Trust } from '../security/trust.js';
import type { Sql } from '../store/pool.js';
import type { PropertyChange } from './change/change.js';
import { type Item, itemByKey } from './items.js';

export interface StoredFile {
  /** Such as `file3`. */
  id: string;
  name: string;
  type: string;
  size: number;
  sha256: string;
}

export interface Entry {
  id: string;
  at: string;
  /** It is the item's first entry. */
  opened: boolean;
  author: string;
  authorName: string;
  claimedAddress: string | null;
  /** Who passed the message on in the author's name. */
  delegate: string | null;
  via: string;
  trust: Trust;
  fingerprint: string | null;
  /** Why the mail's signature earned the entry no trust. */
  signatureFault: Sentence | null;
  changes: PropertyChange[];
  /** Null if the entry has no message. */
  text: string | null;
  fullText: string | null;
  subject: string | null;
  subjectTrust: Trust | null;
  files: StoredFile[];
  internal: boolean;
  confidential: boolean;
  quiet: boolean;
  mail: string | null;
  /** The item that this entry linked its own to. */
  link: Item | null;
}

export const fileJson = `json_build_object(
  'id', 'file' || files.id, 'name', files.name, 'type', files.type, 'size', files.size, 'sha256', files.sha256)`;

export const entryJsonWith = (text: string, fullText: string): string => `json_build_object(
  'id', journal.id, 'at', journal.at, 'opened', journal.id = journal.item, 'author', journal.author,
  'authorName', coalesce(journal.author_name, (select name from users where username = journal.author), ''),
  'claimedAddress', journal.claimed_address, 'delegate', journal.delegate,
  'via', journal.via, 'trust', journal.trust,
  'fingerprint', journal.fingerprint, 'signatureFault', journal.signature_fault, 'changes', journal.changes,
  'text', ${text}, 'fullText', ${fullText}, 'subject', journal.subject, 'subjectTrust', journal.subject_trust,
  'files', (select coalesce(json_agg(${fileJson} order by files.id), '[]') from files where entry = journal.id),
  'internal', journal.internal, 'confidential', journal.confidential, 'quiet', journal.unmailed, 'mail', journal.mail,
  'link', case when journal.link is not null then ${itemByKey('journal.link')} end)`;

/** Roughly the bytes of a row of `journal`. Postgres knows them without reading its long values. */
export const entrySize =
  'coalesce(octet_length(text), 0) + coalesce(octet_length(full_text), 0) + 4 * pg_column_size(changes)';

/** SQL for a relation with a row for each `change` to an item's property. An index spares it the plain messages. */
export const changesAfterOpening = (item: string, property: string): string => `(
  select jsonb_path_query(changes, '$[*] ? (@.property == "${property}")') as change
  from journal where item = ${item} and changes <> '[]' and id <> item) as changed`;

/** Oldest first. The texts travel outside the JSON, because parsing 50 MB of that would stall every connection. */
export async function selectEntries(sql: Sql, condition: string, values: unknown[]): Promise<Entry[]> {
  const rows = await sql.query<{ entry: Entry; text: string | null; full_text: string | null }>(
    `select ${entryJsonWith('null', 'null')} as entry, text, full_text from journal where ${condition} order by position`,
    values,
  );
  return rows.map(({ entry, text, full_text }) => ({ ...entry, text, fullText: full_text ?? text }));
}

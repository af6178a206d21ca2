import type { Sealer } from '../../identity/sealer.js';
import type { Mailbox } from '../../mail/message.js';
import type { Templates } from '../../templates/load.js';
import type { Audience } from '../../templates/require-tag.js';
import type { StoredFile } from '../../tracker/journal.js';
import type { SeenEntry, SeenItem } from '../../tracker/query/sight.js';
import type { Tracker } from '../../tracker/tracker.js';
import type { About, Job } from '../couriers/courier.js';

/** What a mail says, before it is MIME. */
export interface Letter {
  sender: Mailbox;
  subject: string;
  text: string;
  files: (StoredFile & { content: Buffer })[];
  messageId: string;
  references: string[];
  replyTo?: Mailbox | undefined;
  headers: Record<string, string>;
  /** The user to encrypt it to, and what then shows outside the encryption. */
  secret?: { username: string; outside: Pick<Letter, 'sender' | 'subject' | 'headers'> } | undefined;
}

export interface Stationery {
  tracker: Tracker;
  templates: Templates;
  sealer: Sealer;
}

export interface Occasion {
  job: Job;
  to: string;
  audience: Audience;
  about: About;
  item: SeenItem;
  entry: SeenEntry;
}

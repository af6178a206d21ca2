/** A file that is too large for a mail reaches a customer by a link. Like an attachment, it needs no sign-in. */

import type { Config } from '../config/load.js';
import { publicUrl } from '../config/public-url.js';
import { say, type Sentence } from '../language/words.js';
import type { Facts } from '../store/lookups.js';
import { hmacOf, sameToken } from '../store/tokens.js';
import type { Change } from '../tracker/change/change.js';
import type { StoredFile } from '../tracker/journal.js';
import { readersOf } from '../tracker/readership.js';
import type { Rules } from '../tracker/tracker.js';
import { usersByName } from '../tracker/users/users.js';
import { membersOf } from '../tracker/values.js';

/** A reply may quote the link to others, so it does not last for ever. */
const LINK_DAYS = 30;

/** Those of a mail's files that are attached to it: each in its turn, if there is still room. */
export function filesThatFit<File extends { size: number }>({ outgoing }: Config, files: File[]): File[] {
  let room = outgoing.attachment_bytes;
  return files.filter(({ size }) => size <= room && (room -= size) >= 0);
}

export interface FileTicket {
  username: string;
  /** Such as `file3`. */
  id: string;
  /** In days since 1970. */
  lastDay: number;
}

const today = (): number => Math.floor(Date.now() / 86_400_000);

/** The content is signed too, because a file's number is given out again after a restore. */
export async function fileToken(
  facts: Facts,
  username: string,
  { id, sha256 }: StoredFile,
  lastDay = today() + LINK_DAYS,
): Promise<string> {
  const named = `${id}.${lastDay}.${Buffer.from(username).toString('base64url')}`;
  return `${named}.${(await hmacOf(facts, `file ${sha256} ${named}`)).slice(0, 32)}`;
}

/** What a token claims. Only `isFileToken` says whether that is so. */
export function readFileToken(token: string): FileTicket {
  const [id = '', lastDay = '', encoded = ''] = token.split('.');
  return {
    id,
    lastDay: Number(lastDay),
    username: Buffer.from(encoded, 'base64url').toString().replaceAll('\0', ''),
  };
}

export async function isFileToken(facts: Facts, token: string, file: StoredFile): Promise<boolean> {
  const { username, lastDay } = readFileToken(token);
  return lastDay >= today() && sameToken(token, await fileToken(facts, username, file, lastDay));
}

/** For staff whose message has files that their customer will not find attached. `text` names no file. */
export async function remarkOnLargeFiles(
  rules: Rules,
  facts: Facts,
  { draft, values, newcomers }: Change,
): Promise<{ text: Sentence; names: string[] } | null> {
  const files = (draft.files ?? []).map(({ name, content }) => ({ name, size: content.length }));
  const fitting = new Set(filesThatFit(rules.config, files));
  if (fitting.size === files.length || draft.internal || draft.quiet || draft.delegation?.forwarded)
    return null;
  const readers = readersOf(rules, { class: draft.itemClass.name, values });
  if (!readers.isStaff(draft.origin.actor)) return null;
  const followers = [...(await usersByName(facts, [...membersOf(values.nosy)])), ...newcomers];
  if (!followers.some((user) => readers.standingOf(user) === 'customer')) return null;
  return {
    text: publicUrl(rules.config)
      ? say('remark-large-file-linked', { days: LINK_DAYS })
      : say('remark-large-file-lost'),
    names: files.flatMap((file) => (fitting.has(file) ? [] : file.name)),
  };
}

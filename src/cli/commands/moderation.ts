import { buffer } from 'node:stream/consumers';
import { changeDirectly } from '../../gateway/change-directly.js';
import type { Moderator } from '../../moderation/act.js';
import { deleteItems, discardMail } from '../../moderation/delete.js';
import { eraseUser } from '../../moderation/erase.js';
import { exportUser } from '../../moderation/export.js';
import { deleteFile, redactMessage, redactText } from '../../moderation/redact.js';
import type { Scrubbed } from '../../moderation/scrub.js';
import { markSpam, unmarkSpam } from '../../moderation/spam.js';
import { ONLY_LINKED } from '../../tracker/change/merge.js';
import { getItem } from '../../tracker/query/checked-reads.js';
import { exit, Failure } from '../exit.js';
import { acting, type Invocation, reading, type Session } from '../session.js';
import { printFields } from '../table.js';
import { print, printBytes, printJson } from '../terminal.js';

function moderating(
  invocation: Invocation,
  work: (session: Session, moderator: Moderator) => Promise<void>,
): Promise<void> {
  return acting(invocation, (session) => work(session, { actor: session.actor, via: 'cli' }));
}

function printScrubbed(json: boolean, scrubbed: Scrubbed): void {
  if (json) return printJson(scrubbed);
  const { messages, changedFiles, deletedFiles, rawMails } = scrubbed;
  printFields({
    'messages changed': messages,
    'files changed': changedFiles.join(', '),
    'files deleted': deletedFiles.join(', '),
    'raw mails deleted': rawMails,
  });
}

export async function redact(
  invocation: Invocation,
  id: string,
  { text, message }: { text?: string; message?: string },
): Promise<void> {
  if ((text === undefined) === (message === undefined))
    throw new Failure(exit.usage, 'give either --text or --message');
  // A secret on the command line would stay in the shell's history.
  const words = text === '-' ? (await buffer(process.stdin)).toString() : text;
  return moderating(invocation, async ({ tracker, json }, moderator) =>
    printScrubbed(
      json,
      await (words === undefined
        ? redactMessage(tracker, moderator, id, message ?? '')
        : redactText(tracker, moderator, id, words)),
    ),
  );
}

export function fileDelete(invocation: Invocation, id: string): Promise<void> {
  return moderating(invocation, async ({ tracker, json }, moderator) =>
    printScrubbed(json, await deleteFile(tracker, moderator, id)),
  );
}

export function issueDelete(invocation: Invocation, ids: string[]): Promise<void> {
  return moderating(invocation, async ({ tracker, json }, moderator) => {
    const deleted = await deleteItems(tracker, moderator, ids);
    if (json) printJson({ deleted });
    else print(...deleted.map((id) => `${id} is deleted`));
  });
}

export function spam(invocation: Invocation, ids: string[], { undo }: { undo?: boolean }): Promise<void> {
  return moderating(invocation, async ({ tracker, json }, moderator) => {
    if (undo) {
      const restored = await unmarkSpam(tracker, moderator, ids);
      return json ? printJson({ restored }) : print(...restored.map((id) => `${id} is back`));
    }
    const marked = await markSpam(tracker, moderator, ids);
    if (json) printJson({ marked });
    else
      print(
        ...marked.map(
          ({ id, held }) =>
            `${id} is hidden; ${held ? `mail from ${held} will be held` : 'no mail will be held, as its sender has other items, a proved address or more rights'}`,
        ),
      );
  });
}

export function merge(invocation: Invocation, from: string, into: string): Promise<void> {
  return moderating(invocation, async ({ tracker, actor, json }) => {
    const other = await getItem(tracker, actor, into);
    const mergeInto = { class: other.className, number: other.number };
    const done = await changeDirectly(tracker, {
      actor,
      via: 'cli',
      target: { id: from },
      assignments: [],
      mergeInto,
    });
    if (json) printJson({ outcome: done.merge, into: other.id });
    else print(done.merge === 'merged' ? `merged into ${done.id}` : ONLY_LINKED);
  });
}

export function discard(invocation: Invocation, ids: string[]): Promise<void> {
  return moderating(invocation, async ({ tracker, json }, moderator) => {
    for (const id of ids) await discardMail(tracker, moderator, id);
    if (json) printJson({ discarded: ids });
    else print(...ids.map((id) => `${id} is discarded`));
  });
}

export function userExport(invocation: Invocation, name: string): Promise<void> {
  return reading(invocation, async ({ tracker, actor }) => {
    for await (const piece of await exportUser(tracker, actor, name)) printBytes(Buffer.from(piece));
  });
}

export function userErase(invocation: Invocation, name: string, { yes }: { yes?: boolean }): Promise<void> {
  if (!yes) throw new Failure(exit.usage, 'erasing a person cannot be undone: add --yes');
  return moderating(invocation, async ({ tracker, json }, moderator) => {
    const erased = await eraseUser(tracker, moderator, name);
    if (json) printJson(erased);
    else print(`erased from ${erased.items} items; the journal now says ${erased.standIn}`);
  });
}

import { buffer } from 'node:stream/consumers';
import { mergeItems, ONLY_LINKED, unlinkItems } from '../../acts/merging.js';
import {
  deleteFile,
  deleteItems,
  discardMail,
  eraseUser,
  exportUser,
  markSpam,
  redactMessage,
  redactText,
  unmarkSpam,
} from '../../acts/moderation.js';
import { forecastMove, moveItem, moveRecord } from '../../acts/moving.js';
import { english } from '../../language/voice.js';
import { verbatim } from '../../language/words.js';
import type { Manner } from '../../moderation/act.js';
import type { Place } from '../../moderation/plan.js';
import type { Report } from '../../moderation/report.js';
import { refused } from '../../tracker/refusals.js';
import { type Invocation, sendingAfter, withCaller } from '../session.js';
import { printFields } from '../table.js';
import { goesOnAfter, print, printJson, printStream } from '../terminal.js';

const LABELS: Record<Place['kind'], string> = {
  item: '',
  file: '',
  values: 'properties of ',
  message: 'message ',
  change: 'change ',
  'raw mail': 'raw mail ',
  'held mail': 'mail ',
  'log row': "the log's row of mail ",
};

function printReport(json: boolean, report: Report, done = (): void => printCounts(report)): void {
  if (json) return printJson(report);
  const { goes, lost, kept, dryRun } = report;
  const line = ({ kind, id, item, about }: Place): string =>
    `  ${LABELS[kind]}${id}${item && item !== id ? ` of ${item}` : ''}${english(about) && ` (${english(about)})`}`;
  const section = (title: string, lines: string[]): void =>
    print(...(lines.length > 0 ? [title, ...lines] : []));
  if (goes) {
    const rest = goes.filter(({ kind }) => kind !== 'held mail');
    section('Would be deleted:', rest.filter(({ fate }) => fate === 'deleted').map(line));
    section('Would be changed:', rest.filter(({ fate }) => fate === 'changed').map(line));
  } else done();
  section(`Held or refused mail that ${dryRun ? 'would be' : 'is'} lost with it:`, lost.map(line));
  section(
    'It may still be in:',
    kept.map((place) => `${line(place)}: ${english(place.why)}`),
  );
  if (dryRun) print('This was a dry run. Nothing is changed.');
}

function printCounts({ messages, changedFiles, deletedFiles, rawMails }: Report): void {
  printFields({
    'messages changed': messages || '',
    'files changed': changedFiles.join(', '),
    'files deleted': deletedFiles.join(', '),
    'raw mails deleted': rawMails,
  });
}

export async function redact(
  invocation: Invocation,
  id: string,
  { text, message, dryRun }: { text?: string; message?: string } & Manner,
): Promise<void> {
  if ((text === undefined) === (message === undefined))
    throw refused('usage', verbatim('give either --text or --message'));
  // A secret on the command line would stay in the shell's history.
  const words = text === '-' ? (await buffer(process.stdin)).toString() : text;
  return sendingAfter(invocation, async (caller) =>
    printReport(
      invocation.json,
      await (words === undefined
        ? redactMessage(caller, id, message ?? '', { dryRun })
        : redactText(caller, id, words, { dryRun })),
    ),
  );
}

export function fileDelete(invocation: Invocation, id: string, manner: Manner): Promise<void> {
  return sendingAfter(invocation, async (caller) =>
    printReport(invocation.json, await deleteFile(caller, id, manner)),
  );
}

export function issueDelete(invocation: Invocation, ids: string[], manner: Manner): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    const report = await deleteItems(caller, ids, manner);
    if (report.dryRun && !invocation.json) print(...report.deleted.map((id) => `${id} would be deleted`));
    printReport(invocation.json, report, () => print(...report.deleted.map((id) => `${id} is deleted`)));
  });
}

export function spam(invocation: Invocation, ids: string[], { undo }: { undo?: boolean }): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    if (undo) {
      const { restored, released } = await unmarkSpam(caller, ids);
      if (invocation.json) return printJson({ restored, released });
      return print(
        ...restored.map((id) => `${id} is back`),
        ...released.map((id) => `held mail ${id} is filed`),
      );
    }
    const marked = await markSpam(caller, ids);
    if (invocation.json) printJson({ marked });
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
  return sendingAfter(invocation, async (caller) => {
    const done = await mergeItems(caller, from, into);
    if (invocation.json) printJson({ outcome: done.merge, into: done.into });
    else print(done.merge === 'merged' ? `merged into ${done.id}` : ONLY_LINKED);
  });
}

export function move(
  invocation: Invocation,
  id: string,
  target: string,
  { yes = false, dryRun }: { yes?: boolean } & Manner,
): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    const forecast = await forecastMove(caller, id, target);
    const { from, warnings } = forecast;
    const asks = !yes && !dryRun && warnings.length > 0 && process.stdin.isTTY;
    if (
      asks &&
      !(await goesOnAfter(
        [`More people could then read ${from}.`, ...warnings, ...forecast.remarks].map(english).join(' '),
      ))
    )
      throw refused('unconfirmed-move', verbatim(`${from} is not moved.`));
    const record = moveRecord(forecast, dryRun ? null : await moveItem(caller, id, target, yes || asks));
    if (invocation.json) return printJson(record);
    const place = `${record.id ?? record.class} (${record.address})`;
    print(`${from} ${dryRun ? 'would be moved to' : 'is now'} ${place}`, ...warnings, ...record.remarks);
  });
}

export function unlink(invocation: Invocation, id: string, other: string): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    const unlinked = await unlinkItems(caller, id, other);
    if (invocation.json) printJson({ unlinked });
    else print(`${unlinked.join(' and ')} are no longer linked`);
  });
}

export function discard(invocation: Invocation, ids: string[]): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    for (const id of ids) await discardMail(caller, id);
    if (invocation.json) printJson({ discarded: ids });
    else print(...ids.map((id) => `${id} is discarded`));
  });
}

export function userExport(invocation: Invocation, name: string): Promise<void> {
  return withCaller(invocation, async (caller) => printStream(await exportUser(caller, name)));
}

export function userErase(
  invocation: Invocation,
  name: string,
  { yes, dryRun }: { yes?: boolean } & Manner,
): Promise<void> {
  if (!yes && !dryRun)
    throw refused(
      'usage',
      verbatim('erasing a person cannot be undone: add --yes, or see what would go with --dry-run'),
    );
  return sendingAfter(invocation, async (caller) => {
    const erased = await eraseUser(caller, name, { dryRun });
    const { items, standIn } = erased;
    if (dryRun && !invocation.json)
      print(`The account of ${name} would be deleted, with its addresses, keys and sessions`);
    printReport(invocation.json, erased, () => {
      print(`erased from ${items} item${items === 1 ? '' : 's'}; the journal now says ${standIn ?? ''}`);
      printCounts(erased);
    });
  });
}

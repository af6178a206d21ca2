import { normalize } from 'node:path';
import { configurationFor } from '../../intake/roundup/configuration.js';
import { Damaged } from '../../intake/roundup/csv.js';
import { type Imported, importRoundup } from '../../intake/roundup/import.js';
import { type Export, NoExport, readExport } from '../../intake/roundup/tables.js';
import { verbatim } from '../../language/words.js';
import { refused } from '../../tracker/refusals.js';
import { type Progress, showProgress } from '../deliver/progress.js';
import { unreadable } from '../input.js';
import { type Invocation, withCaller } from '../session.js';
import { print, printJson } from '../terminal.js';

export async function roundup(
  invocation: Invocation,
  folder: string,
  { printConfig = false, dryRun = false },
): Promise<void> {
  try {
    const source = await readExport(folder);
    if (!printConfig) return report(await importWithProgress(invocation, source, dryRun), invocation, dryRun);
    const lines = configurationFor(source);
    if (invocation.json) printJson({ config: `${lines.join('\n')}\n` });
    else for (const line of lines) print(line);
  } catch (error) {
    if (error instanceof Damaged || error instanceof NoExport)
      throw refused('bad-value', verbatim(`${error.message}. Nothing was imported.`));
    const { path } = error as NodeJS.ErrnoException;
    throw path?.startsWith(normalize(folder)) ? unreadable(path, error) : error;
  }
}

function importWithProgress(invocation: Invocation, source: Export, dryRun: boolean): Promise<Imported> {
  let progress: Progress | undefined;
  function onProgress(done: number, total: number): void {
    if (process.stderr.isTTY) (progress ??= showProgress(total, 'issues')).reach(done);
  }
  return withCaller(invocation, (caller) => importRoundup(caller, source, { dryRun, onProgress })).finally(
    () => progress?.stop(),
  );
}

function report(imported: Imported, { json }: Invocation, dryRun: boolean): void {
  if (json) return printJson({ dryRun, ...imported });
  const { added, earlier, misfits, omitted } = imported;
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
  const most = [count(added.users, 'user'), count(added.issues, 'issue'), count(added.messages, 'message')];
  print(`${dryRun ? 'Would import' : 'Imported'} ${most.join(', ')} and ${count(added.files, 'file')}.`);
  if (added.retired > 0)
    print(`Left out, with the number still taken: ${count(added.retired, 'retired issue')}.`);
  if (earlier > 0) print(`Imported before: ${count(earlier, 'issue')}.`);
  if (omitted.length > 0) print('', 'Left out on purpose:');
  for (const { what, parts } of omitted) print(`  ${what}: ${parts.join(', ')}`);
  if (misfits.length > 0) print('', 'What does not fit:');
  for (const { where, what } of misfits) print(`  ${where}: ${what}`);
}

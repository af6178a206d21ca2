import type { Entry } from '../../intake/files/entry.js';
import { listMails } from '../../intake/files/list.js';
import { verbatim } from '../../language/words.js';
import { refused, Refused } from '../../tracker/refusals.js';
import { exit } from '../exit.js';
import { exitCodeOfResult, fileMail, type Filing, readingFailure, report, type Result } from './filing.js';

/** Files one mail after the other. The exit code is 75 if another run is worth it, else the first failure's. */
export async function deliverFiles(filing: Filing, files: string[]): Promise<number> {
  const entries = await allEntries(files, filing.envelope.archive ?? false);
  const total = entries.length;
  const progress =
    process.stderr.isTTY && total > 1 ? (await import('./progress.js')).showProgress(total) : undefined;
  const codes = new Set<number>();
  try {
    for (const [index, entry] of entries.entries()) {
      const result = entry instanceof Refused ? entry : await fileMail(filing, entry);
      const source = total > 1 && !(entry instanceof Refused) ? entry.name : undefined;
      if (progress) progress.step(() => report(filing, result, source));
      else report(filing, result, source);
      codes.add(exitCodeOfResult(result));
      if (isOutage(result) && index + 1 < total)
        throw refused(
          'unavailable',
          verbatim(`stopped at mail ${index + 1} of ${total}; run the command again later`),
        );
    }
  } finally {
    progress?.stop();
  }
  return codes.has(exit.tryLater) ? exit.tryLater : ([...codes].find(Boolean) ?? 0);
}

/** A mailbox keeps its answers in another folder than the questions, so an archive's files are put in one order. */
async function allEntries(files: string[], isArchive: boolean): Promise<(Entry | Refused)[]> {
  const listed: (Entry | Refused)[][] = [];
  for (const file of files) listed.push(await entriesOf(file, isArchive));
  const all = listed.flat();
  // Ordering reads each mail's headers, and standard input can be read only once.
  if (!isArchive || files.length < 2 || files.includes('-')) return all;
  const { inThreadOrder } = await import('../../intake/files/order.js');
  const mails = all.flatMap((entry) => (entry instanceof Refused ? [] : entry));
  return [...all.filter((entry) => entry instanceof Refused), ...(await inThreadOrder(mails, 'date'))];
}

async function entriesOf(file: string, isArchive: boolean): Promise<(Entry | Refused)[]> {
  if (file === '-') return [{ name: 'standard input', open: () => process.stdin }];
  return listMails(file, isArchive).catch((error: unknown) => [readingFailure(file, error)]);
}

/** A run stops at a database outage. If it went on, replies would be filed before the mails that they answer. */
function isOutage(result: Result): boolean {
  return Array.isArray(result) && result.some(({ reason }) => reason === 'unavailable');
}

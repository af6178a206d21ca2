import { existsSync } from 'node:fs';
import { open, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type Config, loadConfig } from '../../config/load.js';
import { smimeFiles, trackerKeyFile } from '../../identity/key-files.js';
import { verbatim } from '../../language/words.js';
import { writeBackup } from '../../store/backup/backup.js';
import { BadBackup } from '../../store/backup/frames.js';
import { NotEmpty, restoreBackup } from '../../store/backup/restore.js';
import { buildClasses } from '../../tracker/classes.js';
import { refused } from '../../tracker/refusals.js';
import { unreadable } from '../input.js';
import { type Invocation, requireAdmin } from '../session.js';
import { print, printJson, warn } from '../terminal.js';

const MOST_SKIPPED = 100_000_000;

export async function backup(invocation: Invocation, file: string): Promise<void> {
  const config = await configFor(invocation);
  if (file === '-') {
    if (process.stdout.isTTY) throw refused('usage', verbatim('a backup is not for a terminal; name a file'));
    await writeBackup(config, process.stdout);
    return;
  }
  await backUpInto(config, file).catch((error: unknown) => {
    throw isSystemError(error)
      ? refused('cannot-create', verbatim(`cannot write ${file}: ${error.message}`))
      : error;
  });
  const { size } = await stat(file);
  if (invocation.json) return printJson({ file, bytes: size });
  print(`Wrote ${size} bytes to ${file}`);
  for (const key of [trackerKeyFile(config).path, ...smimeFiles(config).keys].filter(existsSync))
    print(`The tracker's private key is not in it; keep a copy of ${key} too.`);
}

/** Written aside and then renamed, so that a failure leaves last night's backup as it was. */
async function backUpInto(config: Config, file: string): Promise<void> {
  if (existsSync(file) && !(await stat(file)).isFile())
    throw refused('cannot-create', verbatim(`${file} is not a plain file; for a pipe, write to - instead`));
  const draft = `${file}.${process.pid}.partial`;
  const handle = await open(draft, 'wx', 0o600);
  try {
    await writeBackup(config, handle.createWriteStream({ flush: true }));
    await rename(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
  const folder = await open(dirname(file));
  await folder.sync().finally(() => folder.close());
}

export async function restore(invocation: Invocation, file: string, skip: number): Promise<void> {
  if (skip > MOST_SKIPPED) throw refused('usage', verbatim(`--skip takes at most ${MOST_SKIPPED}`));
  const config = await configFor(invocation);
  const classes = [...buildClasses([...config.presets, config]).keys()];
  try {
    const input = file === '-' ? process.stdin : (await open(file)).createReadStream();
    const { created, skipped } = await restoreBackup(config, input, { skip, classes });
    for (const table of skipped) warn(`the table ${table} is not Postern's, and was left out`);
    if (invocation.json) printJson({ created, skipped, skippedNumbers: skip });
    else
      print(
        `Restored the tracker as it was at ${created}`,
        ...(skip > 0
          ? [`The next ${skip} numbers are skipped, because people may have mail about items that are lost`]
          : []),
      );
  } catch (error) {
    if (error instanceof BadBackup)
      throw refused('bad-value', verbatim(`nothing was restored from ${file}: ${error.message}`));
    if (error instanceof NotEmpty)
      throw refused('cannot-create', verbatim(`${error.message}; restore into an empty one`));
    throw isSystemError(error) ? unreadable(file, error) : error;
  }
}

/** Opening the store would migrate it before it is backed up. So it is opened only if `--as` names a user to check. */
async function configFor(invocation: Invocation): Promise<Config> {
  await requireAdmin(invocation);
  return loadConfig(invocation);
}

function isSystemError(error: unknown): error is Error {
  return error instanceof Error && 'syscall' in error;
}

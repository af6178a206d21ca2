import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { verbatim } from '../../language/words.js';
import { type Reason, refused } from '../../tracker/refusals.js';

const PARTS_OF_A_HOME = ['config.ini', 'schema.py', 'detectors'];
const SOURCES = ['mailbox', 'pop', 'pops', 'apop', 'imap', 'imaps', 'imaps_cram', 'imaps_oauth'];

/**
 * roundup-mailgw takes its tracker's home where `deliver` takes files, so an alias that was only half changed
 * gives it here. The words after the home may hold a password, and are not repeated.
 */
export async function refuseRoundupHome([first, second = '']: string[], reason: Reason): Promise<void> {
  if (first === undefined || first === '-') return;
  if (!existsSync(first) && second !== '-' && reason === 'unavailable' && (await isInputWaiting()))
    throw refused(
      reason,
      verbatim(
        `there is no file ${first}, but a mail on standard input. If that was a Roundup tracker's home, leave it out, and name Postern's settings with --config FILE.`,
      ),
    );
  if (!PARTS_OF_A_HOME.some((part) => existsSync(join(first, part)))) return;
  const sources = SOURCES.includes(second)
    ? ' Give a mailbox as a file, put IMAP under [imap.NAME], and pipe POP mail in with fetchmail.'
    : '';
  throw refused(
    reason,
    verbatim(
      `${first} is a Roundup tracker's home. Leave it out, and name Postern's settings with --config FILE.${sources}`,
    ),
  );
}

/** A script may leave standard input open and send nothing, so this does not wait long. */
async function isInputWaiting(): Promise<boolean> {
  const { stdin } = process;
  await once(stdin, 'readable', { signal: AbortSignal.timeout(1000) }).catch(() => undefined);
  if (stdin.readableLength > 0) return true;
  stdin.destroy();
  return false;
}

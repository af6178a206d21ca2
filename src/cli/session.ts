import { commandCaller } from '../acts/caller.js';
import { type ConfigSource, loadConfig } from '../config/load.js';
import type { Bounds } from '../outgoing/couriers/send-due.js';
import { isDaemonConnected, openDatabase } from '../store/database.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { readRules } from '../tracker/rules.js';
import type { Caller, Log, Tracker } from '../tracker/tracker.js';
import { warn } from './terminal.js';

export interface Invocation extends ConfigSource {
  json: boolean;
  as?: string;
}

/** How long a pipe may send after its commit. No mail is begun in the second half. */
const PIPE_SECONDS = 30;

const quiet = (): void => undefined;
const aloud = (fields: { error?: string }, message: string): void =>
  warn([message, fields.error].filter(Boolean).join(': '));
const commandLog: Log = { debug: quiet, info: quiet, warn: aloud, error: aloud };

export async function withCaller<T>(
  invocation: Invocation,
  work: (caller: Caller) => Promise<T> | T,
): Promise<T> {
  const rules = await readRules(loadConfig(invocation));
  const tracker = { ...rules, log: commandLog, db: await openDatabase(rules.config) };
  try {
    return await work(await commandCaller(tracker, invocation.as));
  } finally {
    await tracker.db.close();
  }
}

/** For a command that works on files, and needs the database only to look up whom `--as` names. */
export async function requireAdmin(invocation: Invocation): Promise<void> {
  if (invocation.as !== undefined)
    await withCaller(invocation, (caller) => requireOnEverything(caller, 'Edit'));
}

interface Sending {
  /** Send only a little: a mail server kills a pipe that takes long, and bounces the mail that was filed. */
  isAwaited?: boolean;
  /** Say nothing of the sending, because a mail server may copy a pipe's output into a bounce to the sender. */
  isQuiet?: boolean;
}

/** For a command that may queue mail. If no daemon is there to send that, the command does. */
export function sendingAfter<T>(
  invocation: Invocation,
  work: (caller: Caller) => Promise<T>,
  { isAwaited = false, isQuiet = false }: Sending = {},
): Promise<T> {
  return withCaller(invocation, async (caller) => {
    const result = await work(caller);
    // The change is committed and its mail queued, so this must not fail the command.
    const log = isQuiet ? { ...commandLog, warn: quiet, error: quiet } : commandLog;
    await sendWithoutDaemon({ ...caller.tracker, log }, isAwaited).catch((error: unknown) =>
      log.warn({ error: (error as Error).message }, 'mail waits in the outbox'),
    );
    return result;
  });
}

async function sendWithoutDaemon(tracker: Tracker, isAwaited: boolean): Promise<void> {
  const { db, config } = tracker;
  if (config.outgoing.paused || (await isDaemonConnected(db, config.database.schema))) return;
  const { reportUndelivered } = await import('../acts/undelivered.js');
  // A bounce or a dropped row is reported first, so that the mail to its author goes out with the rest.
  await reportUndelivered(tracker);
  await sendWhatIsDue(tracker, isAwaited);
  if ((await reportUndelivered(tracker)) && !isAwaited) await sendWhatIsDue(tracker, false);
}

async function sendWhatIsDue(tracker: Tracker, isAwaited: boolean): Promise<void> {
  if (
    (await tracker.db.query(`select from outbox where state = 'pending' and due <= now() limit 1`)).length ===
    0
  )
    return;
  const { openCouriers, sendDue } = await import('../outgoing/couriers/send-due.js');
  const couriers = await openCouriers(tracker);
  const bounds = (): Bounds =>
    isAwaited
      ? {
          batches: 1,
          stopping: AbortSignal.timeout((PIPE_SECONDS / 2) * 1000),
          cutOff: AbortSignal.timeout(PIPE_SECONDS * 1000),
        }
      : {};
  await Promise.all(
    couriers.map((courier) => sendDue(tracker, courier, bounds()).finally(() => courier.close?.())),
  );
}

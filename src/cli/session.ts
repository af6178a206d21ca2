import { type ConfigSource, loadConfig } from '../config/load.js';
import { readRules } from '../daemon/rules.js';
import type { Bounds } from '../outgoing/couriers/send-due.js';
import type { ProvedActor } from '../security/grant.js';
import { isDaemonConnected, openDatabase } from '../store/database.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { quoted, Refused } from '../tracker/refusals.js';
import type { Log, Tracker } from '../tracker/tracker.js';
import { ADMIN } from '../tracker/users/admin.js';
import { actingAt, findUser } from '../tracker/users/users.js';
import { warn } from './terminal.js';

/** The options that every command takes. */
export interface Invocation extends ConfigSource {
  json: boolean;
  as?: string;
}

export interface Session {
  tracker: Tracker;
  /** Acts at the highest trust, since whoever can open the database could do anything in it anyway. */
  actor: ProvedActor;
  json: boolean;
}

/** How long a pipe may send after its commit. No mail is begun in the second half. */
const PIPE_SECONDS = 30;

const quiet = (): void => undefined;
const aloud = (fields: { error?: string }, message: string): void =>
  warn([message, fields.error].filter(Boolean).join(': '));
const commandLog: Log = { debug: quiet, info: quiet, warn: aloud, error: aloud };

export async function reading<T>(
  invocation: Invocation,
  work: (session: Session) => Promise<T> | T,
): Promise<T> {
  const rules = await readRules(loadConfig(invocation));
  const tracker = { ...rules, log: commandLog, db: await openDatabase(rules.config) };
  try {
    const name = invocation.as ?? ADMIN;
    const user = await findUser(tracker.db.read, name);
    if (!user) throw new Refused({ reason: 'not-found', quote: `the user ${quoted(name)}` });
    return await work({ tracker, actor: actingAt(user, 'admin-key'), json: invocation.json });
  } finally {
    await tracker.db.close();
  }
}

interface Sending {
  /** Send only a little: a mail server kills a pipe that takes long, and bounces the mail that was filed. */
  isAwaited?: boolean;
  /** Say nothing of the sending: what a pipe prints may go into a stranger's bounce. */
  isQuiet?: boolean;
}

/** For a command that only a holder of Edit on everything may give. */
export function writing<T>(
  invocation: Invocation,
  work: (session: Session) => Promise<T>,
  options: Sending = {},
): Promise<T> {
  return acting(
    invocation,
    (session) => {
      requireOnEverything(session.tracker, session.actor, 'Edit');
      return work(session);
    },
    options,
  );
}

/** For a command that may queue mail. If no daemon is there to send that, the command does. */
export function acting<T>(
  invocation: Invocation,
  work: (session: Session) => Promise<T>,
  { isAwaited = false, isQuiet = false }: Sending = {},
): Promise<T> {
  return reading(invocation, async (session) => {
    const result = await work(session);
    // The change is committed and its mail queued, so this must not fail the command.
    const log = isQuiet ? { ...commandLog, warn: quiet, error: quiet } : commandLog;
    await sendWithoutDaemon({ ...session.tracker, log }, isAwaited).catch((error: unknown) =>
      log.warn({ error: (error as Error).message }, 'mail waits in the outbox'),
    );
    return result;
  });
}

async function sendWithoutDaemon(tracker: Tracker, isAwaited: boolean): Promise<void> {
  const { db, config } = tracker;
  if (config.outgoing.paused || (await isDaemonConnected(db, config.database.schema))) return;
  if ((await db.query(`select from outbox where state = 'pending' and due <= now() limit 1`)).length === 0)
    return;
  const [{ openCouriers }, { sendDue }] = await Promise.all([
    import('../outgoing/couriers/open.js'),
    import('../outgoing/couriers/send-due.js'),
  ]);
  const couriers = await openCouriers(tracker);
  const bounds = (): Bounds =>
    isAwaited
      ? {
          batches: 1,
          stopping: AbortSignal.timeout(PIPE_SECONDS * 500),
          cutOff: AbortSignal.timeout(PIPE_SECONDS * 1000),
        }
      : {};
  await Promise.all(
    couriers.map((courier) => sendDue(tracker, courier, bounds()).finally(() => courier.close?.())),
  );
}

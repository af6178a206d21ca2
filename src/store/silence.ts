/**
 * After a failover, a connection can stay open and never answer again. A fixed time limit cannot tell that from
 * a long migration, so the server is asked, over a new connection, whether it is still at work.
 */
import type { Socket } from 'node:net';
import pg from 'pg';
import type { Host } from './hosts.js';
import { type Backend, connectAlone, leave } from './session.js';

const QUIET_SECONDS = 5;

/** Watches a connection that waits for an answer, until the function that it gives is called. */
export function watchForSilence(
  client: pg.ClientBase,
  isAtWork: () => Promise<boolean>,
  onSilence: () => void,
): () => void {
  const socket = (client as pg.Client).connection.stream as Socket;
  const traffic = (): number => socket.bytesRead + socket.bytesWritten - socket.writableLength;
  let seen = traffic();
  let isOver = false;
  const timer = setTimeout(() => void look(), QUIET_SECONDS * 1000);

  async function look(): Promise<void> {
    // The server is asked twice, because the query's answer may have been on its way the first time.
    const isAlive = traffic() !== seen || (await isAtWork()) || (await isAtWork()) || traffic() !== seen;
    if (isOver) return;
    seen = traffic();
    if (isAlive) timer.refresh();
    else onSilence();
  }

  return () => {
    isOver = true;
    clearTimeout(timer);
  };
}

/** False if the server process is gone or waits for us, or if the server cannot be reached. */
export async function isBackendAtWork(host: Host, { pid, started }: Backend): Promise<boolean> {
  const options = { ...host.options, connectionTimeoutMillis: QUIET_SECONDS * 1000 };
  let client: pg.Client | undefined;
  try {
    client = await connectAlone([{ ...host, options }]);
    const query = {
      text: `select from pg_stat_get_activity($1)
             where extract(epoch from backend_start)::text is not distinct from $2
               and wait_event_type is distinct from 'Client'`,
      values: [pid, started],
      query_timeout: QUIET_SECONDS * 1000,
    };
    return (await client.query(query)).rowCount === 1;
  } catch (error) {
    // too_many_connections: the server is there, and busy.
    return error instanceof pg.DatabaseError && error.code === '53300';
  } finally {
    if (client) leave(client);
  }
}

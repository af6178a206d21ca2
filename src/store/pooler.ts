import type pg from 'pg';
import { hostsOf } from './hosts.js';
import { connectAlone, leave } from './session.js';

/**
 * Whether a pooler lends server connections for less than a session. Our schema, settings and prepared
 * statements would then come and go between two queries.
 */
export async function isSessionShared(url: string): Promise<boolean> {
  const clients: pg.Client[] = [];
  async function backendOf(client: pg.Client): Promise<unknown> {
    const query = { text: 'select pg_backend_pid() as pid', query_timeout: 10_000 };
    return (await client.query<{ pid: number }>(query)).rows[0]?.pid;
  }
  try {
    const hosts = hostsOf(url);
    while (clients.length < 2) clients.push(await connectAlone(hosts));
    const seen: unknown[] = [];
    for (const client of [...clients, ...clients]) seen.push(await backendOf(client));
    return seen[0] === seen[1] || seen[0] !== seen[2] || seen[1] !== seen[3];
  } finally {
    clients.forEach(leave);
  }
}

import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { listen } from '../config/listen.js';
import type { Service } from '../tracker/service.js';
import type { Tracker } from '../tracker/tracker.js';
import { buildApp } from './app.js';
import { loadSite } from './site.js';

/** How long requests under way may take once the daemon stops. */
const DRAIN_SECONDS = 3;
/** Node would wait for ever on a client that stops reading, and keep its answer in memory. */
const IDLE_SECONDS = 120;

export async function startWeb(tracker: Tracker): Promise<Service> {
  let site = loadSite(tracker);
  const answer = getRequestListener(buildApp(tracker, () => site).fetch, { hostname: 'localhost' });
  const server = createServer((request, response) => void answer(request, response));
  server.maxConnections = tracker.config.limits.connections;
  server.timeout = IDLE_SECONDS * 1000;
  return {
    banner: [['Web', `http://${await listen(server, 'web.listen', tracker.config.web.listen)}`]],
    prepare(rules) {
      const reloaded = loadSite(rules);
      return () => void (site = reloaded);
    },
    stop: () => drain(server),
  };
}

async function drain(server: Server): Promise<void> {
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_SECONDS * 1000);
  await once(server.close(), 'close');
  clearTimeout(deadline);
}

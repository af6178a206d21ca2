import { createServer } from 'node:http';
import { listen } from '../config/listen.js';
import type { Service } from '../tracker/service.js';
import type { Tracker } from '../tracker/tracker.js';

export async function startWeb(tracker: Tracker): Promise<Service> {
  const server = createServer((request, response) => {
    if (request.url !== '/healthz') return void response.writeHead(404).end();
    tracker.db.query('select').then(
      () => response.end('ok\n'),
      () => response.writeHead(503).end('the database is unavailable\n'),
    );
  });
  return {
    banner: [['Web', `http://${await listen(server, 'web.listen', tracker.config.web.listen)}`]],
    stop: () => new Promise((resolve) => server.close(() => resolve())),
  };
}

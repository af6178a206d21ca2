import { createServer } from 'node:http';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Endpoint } from '../config/kinds.js';
import { listen } from '../config/listen.js';
import type { Intake } from '../intake/intake.js';
import type { Service } from '../tracker/service.js';

/** Serves Prometheus metrics, and counts each mail that goes through `intake` from now on. */
export async function startMetrics(intake: Intake, place: Endpoint): Promise<Service> {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const gauge = (name: string, help: string, labelNames: string[] = []): Gauge =>
    new Gauge({ name, help, labelNames, registers });
  const mails = new Counter({
    name: 'postern_mails_total',
    help: 'Mails by outcome and reason',
    labelNames: ['outcome', 'reason'],
    registers,
  });
  const duration = new Histogram({
    name: 'postern_mail_seconds',
    help: 'From the end of a mail to its commit',
    registers,
  });
  const connections = gauge('postern_connections', 'Open SMTP and LMTP connections');
  const inFlight = gauge('postern_bytes_in_flight', 'Bytes of large mails in memory');
  const up = gauge('postern_database_up', '1 if the database answers');
  const held = gauge('postern_mails_held', 'Mails that wait for an admin');
  const pending = gauge('postern_outbox_pending', 'Outbox rows that wait to be sent');
  const oldest = gauge('postern_outbox_oldest_seconds', 'The age of the oldest of them');

  const { receive } = intake;
  intake.receive = async (arrival) => {
    const receipts = await receive(arrival).finally(duration.startTimer());
    for (const { outcome, reason } of receipts) mails.inc({ outcome, reason: reason ?? '' });
    return receipts;
  };

  async function scrape(): Promise<string> {
    const [store] = await intake.tracker.db
      .query<{ held: number; pending: number; oldest: number }>(
        `select (select count(*) from mails where outcome = 'held') as held, count(*) as pending,
                coalesce(extract(epoch from now() - min(created)), 0)::float as oldest
         from outbox where state = 'pending'`,
      )
      .catch(() => []);
    up.set(Number(store !== undefined));
    held.set(store?.held ?? NaN);
    pending.set(store?.pending ?? NaN);
    oldest.set(store?.oldest ?? NaN);
    connections.set(intake.connections.total);
    inFlight.set(intake.budget.used);
    return registry.metrics();
  }

  const server = createServer((request, response) => {
    if (request.url !== '/metrics') response.writeHead(404).end();
    else
      void scrape().then((text) =>
        response.writeHead(200, { 'content-type': registry.contentType }).end(text),
      );
  });
  return {
    banner: [['Metrics', `http://${await listen(server, 'metrics.listen', place)}/metrics`]],
    stop: () => new Promise((resolve) => server.close(() => resolve())),
  };
}

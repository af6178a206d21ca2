import { createServer } from 'node:http';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Endpoint } from '../config/kinds.js';
import { listen } from '../config/listen.js';
import { HELD_COUNT } from '../gateway/log/held.js';
import type { Intake } from '../intake/intake.js';
import { readBacklog } from '../outgoing/backlog.js';
import type { Service } from '../tracker/service.js';

/** Less than the 10 seconds that Prometheus waits by default. */
const SCRAPE_SECONDS = 8;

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
  const mailboxUp = gauge('postern_mailbox_up', '1 if the mailbox is open', ['mailbox']);
  const held = gauge('postern_mails_held', 'Mails that wait for a moderator');
  const pending = gauge('postern_outbox_pending', 'Outbox rows that wait to be sent');
  const oldest = gauge('postern_outbox_oldest_seconds', 'The age of the oldest of them');
  const deferred = gauge('postern_outbox_deferred', 'Those of them that met an error');
  const stuck = gauge('postern_outbox_stuck', 'Those of them that should have gone long ago');
  const failed = gauge('postern_outbox_failed', 'Outbox rows that were given up');

  const { receive } = intake;
  intake.receive = async (arrival) => {
    const receipts = await receive(arrival).finally(duration.startTimer());
    for (const { outcome, reason } of receipts) mails.inc({ outcome, reason: reason ?? '' });
    return receipts;
  };

  async function scrape(): Promise<string> {
    const { db } = intake.tracker;
    const [[store], backlog] = await Promise.all([
      db.query<{ held: number; failed: number }>({
        text: `select (${HELD_COUNT}) as held,
                      (select count(*) from outbox where state = 'failed') as failed`,
        seconds: SCRAPE_SECONDS,
      }),
      readBacklog(db, SCRAPE_SECONDS),
    ]).catch(() => [[], undefined] as const);
    up.set(Number(store !== undefined));
    held.set(store?.held ?? NaN);
    failed.set(store?.failed ?? NaN);
    pending.set(backlog?.pending ?? NaN);
    oldest.set(backlog?.oldestSeconds ?? NaN);
    deferred.set(backlog?.deferred ?? NaN);
    stuck.set(backlog?.stuck ?? NaN);
    mailboxUp.reset();
    for (const mailbox of intake.tracker.config.imap.keys())
      mailboxUp.set({ mailbox }, Number(intake.openMailboxes.has(mailbox)));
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

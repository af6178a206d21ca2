import { once } from 'node:events';
import { relative } from 'node:path';
import { type Config, type ConfigSource, loadConfig } from '../../config/load.js';
import { packageFile } from '../../config/package-files.js';
import { keepHouse } from '../../gateway/housekeeping.js';
import { receive } from '../../gateway/receive.js';
import { Connections } from '../../intake/clients.js';
import { inConvoys } from '../../intake/convoy.js';
import type { Intake } from '../../intake/dialogue.js';
import { startMailboxes } from '../../intake/imap/service.js';
import { configuredListeners, startListener } from '../../intake/listeners.js';
import { openDatabase } from '../../store/database.js';
import { indexWhenQuiet } from '../../tracker/search-index.js';
import type { Service } from '../../tracker/service.js';
import type { Tracker } from '../../tracker/tracker.js';
import { startWeb } from '../../web/server.js';
import { readRules } from '../session.js';
import { print, shellWord } from '../terminal.js';
import { logReceipt, openLog } from './log.js';
import { startOutbox } from './outbox.js';
import { inRounds } from './rounds.js';

const HOUSEKEEPING_SECONDS = 3600;
const INDEXING_SECONDS = 5;

/** Runs until SIGTERM or SIGINT, and then lets the mails under way finish. */
export async function serve(source: ConfigSource): Promise<void> {
  const stopping = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  // npm passes on a signal that the terminal has sent us already, and the second must not cut the drain short.
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => undefined);

  const rules = await readRules(loadConfig(source));
  const tracker: Tracker = {
    ...rules,
    log: openLog(rules.config),
    db: await openDatabase(rules.config, true),
  };
  const services: Service[] = [];
  const underWay = new Set<Promise<unknown>>();
  try {
    for await (const service of startServices(tracker, underWay)) services.push(service);
    let reloading = Promise.resolve();
    process.on('SIGHUP', () => {
      reloading = reloading.then(() => reload(source, tracker, services));
    });
    process.on('unhandledRejection', (error) =>
      tracker.log.error({ error: String(error) }, 'a promise was rejected unheard'),
    );
    printBanner(tracker.config, services);
    await stopping;
    tracker.log.info({}, 'stopping');
    await reloading;
  } finally {
    await Promise.all(services.map((service) => service.stop()));
    await Promise.all(underWay);
    await tracker.db.close();
  }
}

/** SMTP comes last, so that once it answers, everything does. */
async function* startServices(tracker: Tracker, underWay: Set<Promise<unknown>>): AsyncGenerator<Service> {
  const outbox = await startOutbox(tracker);
  yield outbox;
  yield {
    banner: [],
    ...inRounds(tracker.log, 'housekeeping', HOUSEKEEPING_SECONDS, () => keepHouse(tracker)),
  };
  yield {
    banner: [],
    ...inRounds(tracker.log, 'indexing', INDEXING_SECONDS, (signal) => indexWhenQuiet(tracker.db, signal)),
  };
  yield await startWeb(tracker);

  const file = inConvoys((arrival) => receive(tracker, arrival));
  const intake: Intake = {
    tracker,
    connections: new Connections(),
    budget: { used: 0, limit: () => tracker.config.limits.bytes_in_flight },
    async receive(arrival) {
      const work = file(arrival);
      underWay.add(work);
      const receipts = await work.finally(() => underWay.delete(work));
      for (const receipt of receipts) logReceipt(tracker.log, arrival, receipt);
      outbox.hurry();
      return receipts;
    },
  };
  const { metrics } = tracker.config;
  if (metrics.listen) yield await (await import('./metrics.js')).startMetrics(intake, metrics.listen);
  yield startMailboxes(intake);
  for (const listener of configuredListeners(tracker.config).reverse())
    yield await startListener(intake, listener);
}

/** All of the new configuration is checked before any of it counts. */
async function reload(source: ConfigSource, tracker: Tracker, services: Service[]): Promise<void> {
  try {
    const rules = await readRules(loadConfig(source));
    const switches = await Promise.all(services.map(async (service) => service.prepare?.(rules)));
    Object.assign(tracker, rules);
    for (const switchOver of switches) switchOver?.();
    tracker.log.info({}, 'configuration reloaded');
  } catch (error) {
    tracker.log.error({ error: (error as Error).message }, 'reload failed; the old configuration stays');
  }
}

function printBanner(config: Config, services: Service[]): void {
  const rows = services.toReversed().flatMap((service) => service.banner);
  const database = config.database.url
    ? `schema ${config.database.schema} at database.url`
    : 'embedded Postgres in the data folder';
  const path = (file: string): string => {
    const near = relative('.', packageFile(file));
    return shellWord(near.startsWith('..') ? packageFile(file) : near);
  };
  const smtp =
    rows.find(([label]) => label === 'SMTP')?.[1].replace(/^(?:0\.0\.0\.0|\[::\])/, '127.0.0.1') ?? '';
  print(
    `Postern is listening for mail to ${config.tracker.address}`,
    '',
    ...[
      ...rows,
      ['Data', config.dataDir],
      ['Database', database],
      ['Settings', config.file ?? 'the defaults'],
    ].map(([label = '', value = '']) => `  ${label.padEnd(9)} ${value}`),
    '',
    'Send a first mail:',
    `  node ${path('dist/bin/postern.cjs')} send --server ${shellWord(smtp)} --to ${shellWord(config.tracker.address)} ${path('fixtures/first-mail.eml')}`,
    '',
  );
}

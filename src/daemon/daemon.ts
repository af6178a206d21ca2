import type { Config } from '../config/load.js';
import { loadSmimeSettings } from '../identity/smime-settings.js';
import { openDatabase } from '../store/database.js';
import { readRules } from '../tracker/rules.js';
import type { Service } from '../tracker/service.js';
import type { Log, Tracker } from '../tracker/tracker.js';
import { type LogOutput, openLog } from './log.js';
import { startServices } from './services.js';
import { warnOfStrays } from './strays.js';

export interface Daemon {
  config: Config;
  log: Log;
  /** Where each part listens or writes, such as `['SMTP', '127.0.0.1:2525']`. */
  places: Service['banner'];
  /** Reads the configuration again. If any of it is bad, that is logged and all of the old one stays. */
  reload: () => Promise<void>;
  /** Takes no more mail, and lets the mails under way finish. */
  stop: () => Promise<void>;
}

/** `readConfig` is called now, and again for each reload. */
export async function startDaemon(readConfig: () => Config, output: LogOutput): Promise<Daemon> {
  const rules = await readRules(readConfig());
  const { config } = rules;
  await loadSmimeSettings(config);
  const log = openLog(config, output);
  const tracker: Tracker = { ...rules, log, db: await openDatabase(config, true) };
  const services: Service[] = [];
  const underWay = new Set<Promise<unknown>>();
  let reloading = Promise.resolve();

  async function stop(): Promise<void> {
    await reloading;
    await Promise.all(services.map((service) => service.stop()));
    await Promise.all(underWay);
    await tracker.db.close();
  }

  try {
    for await (const service of startServices(tracker, underWay)) services.push(service);
  } catch (error) {
    await stop();
    throw error;
  }
  // Not awaited, because it reads every item, and mail need not wait for that.
  reloading = warnOfStrays(tracker);
  return {
    config,
    log,
    places: services.toReversed().flatMap((service) => service.banner),
    reload: () => (reloading = reloading.then(() => reload(readConfig, tracker, services))),
    stop,
  };
}

async function reload(readConfig: () => Config, tracker: Tracker, services: Service[]): Promise<void> {
  try {
    const rules = await readRules(readConfig());
    await loadSmimeSettings(rules.config);
    const switches = await Promise.all(services.map(async (service) => service.prepare?.(rules)));
    Object.assign(tracker, rules);
    for (const switchOver of switches) switchOver?.();
    await warnOfStrays(tracker);
    tracker.log.info({}, 'configuration reloaded');
  } catch (error) {
    tracker.log.error({ error: (error as Error).message }, 'reload failed; the old configuration stays');
  }
}

import { once } from 'node:events';
import { relative } from 'node:path';
import { type ConfigSource, loadConfig } from '../../config/load.js';
import { packageFile } from '../../config/package-files.js';
import { type Daemon, startDaemon } from '../../daemon/daemon.js';
import { standardError } from '../../daemon/log.js';
import { print, shellWord } from '../terminal.js';

/** Runs until SIGTERM or SIGINT, and then lets the mails under way finish. SIGHUP reloads. */
export async function serve(source: ConfigSource): Promise<void> {
  const stopping = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  // Under `npm start`, Ctrl-C arrives twice: from the terminal and from npm. Node's default for the
  // second would end the process before the mails under way have finished.
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => undefined);

  const daemon = await startDaemon(() => loadConfig(source), standardError());
  process.on('SIGHUP', () => void daemon.reload());
  process.on('unhandledRejection', (error) =>
    daemon.log.error({ error: String(error) }, 'a promise was rejected unheard'),
  );
  printBanner(daemon);
  await stopping;
  daemon.log.info({}, 'stopping');
  await daemon.stop();
}

function printBanner({ config, places }: Daemon): void {
  const database = config.database.url
    ? `schema ${config.database.schema} at database.url`
    : 'embedded Postgres in the data folder';
  const path = (file: string): string => {
    const near = relative('.', packageFile(file));
    return shellWord(near.startsWith('..') ? packageFile(file) : near);
  };
  const smtp =
    places.find(([label]) => label === 'SMTP')?.[1].replace(/^(?:0\.0\.0\.0|\[::\])/, '127.0.0.1') ?? '';
  print(
    `Postern is listening for mail to ${config.tracker.address}`,
    '',
    ...[
      ...places,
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

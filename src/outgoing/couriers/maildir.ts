import { mkdir, open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../../config/load.js';
import { newId } from '../../store/ids.js';
import type { Transport } from './courier.js';

export function maildirPath({ dataDir }: Config): string {
  return join(dataDir, 'outgoing');
}

export async function prepareMaildir(config: Config): Promise<void> {
  const make = (folder: string): Promise<unknown> =>
    mkdir(join(maildirPath(config), folder), { recursive: true, mode: 0o700 });
  await Promise.all(['tmp', 'new', 'cur'].map(make));
}

export function maildirTransport(config: Config): Transport {
  const maildir = maildirPath(config);
  return {
    async send({ from, to }, raw) {
      await prepareMaildir(config);
      const name = `${Math.floor(Date.now() / 1000)}.${newId()}.postern`;
      const file = await open(join(maildir, 'tmp', name), 'wx', 0o600);
      try {
        await file.writeFile(
          Buffer.concat([Buffer.from(`Return-Path: <${from}>\r\nX-Envelope-To: ${to}\r\n`), raw]),
        );
        await file.sync();
      } finally {
        await file.close();
      }
      await rename(join(maildir, 'tmp', name), join(maildir, 'new', name));
      return { state: 'sent' };
    },
  };
}

import { once } from 'node:events';
import { lstatSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, type Server } from 'node:net';
import { ConfigError, type Endpoint } from './kinds.js';

export async function listen(
  server: Server,
  setting: string,
  place: Endpoint | { path: string },
): Promise<string> {
  if ('path' in place) await removeDeadSocket(place.path);
  try {
    await once(
      server.listen('path' in place ? { ...place, readableAll: true, writableAll: true } : place),
      'listening',
    );
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'something listens there already' : message;
    throw new ConfigError(
      `${setting}: cannot listen on ${'path' in place ? place.path : `${place.host}:${place.port}`}: ${cause}`,
    );
  }
  if ('path' in place) return place.path;
  const { address, family, port } = server.address() as AddressInfo;
  return family === 'IPv6' ? `[${address}]:${port}` : `${address}:${port}`;
}

/** A killed daemon leaves its socket file behind. */
async function removeDeadSocket(path: string): Promise<void> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return;
  const probe = connect(path);
  await once(probe, 'connect').catch(() => rmSync(path));
  probe.destroy();
}

import { Resolver } from 'node:dns/promises';
import type { Config } from '../../config/load.js';

export type Resolve = (name: string, type: string) => Promise<string[][] | string[]>;

/** For the queries of one mail, which share one deadline. Past it they fail as a time-out does. */
export function resolverFor({ authentication }: Config): Resolve {
  const deadline = AbortSignal.timeout(authentication.dns_seconds * 1000);
  const resolver = new Resolver({ timeout: 1000, tries: 4 });
  if (authentication.dns_servers.length > 0) resolver.setServers(authentication.dns_servers);
  deadline.addEventListener('abort', () => resolver.cancel());
  return async (name, type) => {
    try {
      deadline.throwIfAborted();
      return (await resolver.resolve(name, type)) as string[][] | string[];
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // mailauth knows these two as "no such record", and only a time-out as temporary.
      const known =
        code === 'ENODATA' ? code : code === 'ENOTFOUND' || code === 'EBADNAME' ? 'ENOTFOUND' : 'ETIMEOUT';
      throw Object.assign(new Error(`${type} query failed`), { code: known });
    }
  };
}

import { BlockList, isIP } from 'node:net';
import type { Network } from '../config/kinds.js';
import type { Config } from '../config/load.js';

export function isTrustedRelay({ authentication }: Config, address: string): boolean {
  return isWithin(authentication.trusted_relays, address);
}

export function isWithin(networks: Network[], address: string): boolean {
  const list = new BlockList();
  for (const { address: network, prefix, family } of networks) list.addSubnet(network, prefix, family);
  return isIP(address) !== 0 && list.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

/** The key for per-client limits. For IPv6 that is the /64, because one subscriber has all of it. */
export function clientOf(address: string): string {
  if (isIP(address) !== 6) return address;
  const [left = [], right = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  return [...left, ...Array<string>(8 - left.length - right.length).fill('0'), ...right]
    .slice(0, 4)
    .join(':');
}

type ConnectionLimits = Pick<Config['limits'], 'connections' | 'connections_per_client'>;

export class Connections {
  readonly #byClient = new Map<string, number>();
  #total = 0;

  get total(): number {
    return this.#total;
  }

  /** Gives a function that releases the connection, or null if a limit is reached. A relay has no limit per client. */
  admit(limits: ConnectionLimits, address: string, isRelay: boolean): (() => void) | null {
    const client = clientOf(address);
    const open = this.#byClient.get(client) ?? 0;
    if (this.#total >= limits.connections || (!isRelay && open >= limits.connections_per_client)) return null;
    this.#total++;
    this.#byClient.set(client, open + 1);
    return () => {
      this.#total--;
      const left = (this.#byClient.get(client) ?? 1) - 1;
      if (left > 0) this.#byClient.set(client, left);
      else this.#byClient.delete(client);
    };
  }
}

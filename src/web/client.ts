import { isIP } from 'node:net';
import type { Config } from '../config/load.js';
import { clientOf, isWithin } from '../intake/clients.js';
import type { Visit } from './visit.js';

/** A socket that takes both families gives an IPv4 address as an IPv6 one. */
export const withoutMapping = (address: string): string => address.replace(/^::ffff:(?=\d+\.)/i, '');

/** The client of a request: the nearest address that is not one of our own proxies. */
export function clientKey(visit: Visit, { web }: Config): string {
  const peer = visit.env.incoming.socket.remoteAddress ?? '';
  const hops = [...(visit.req.header('X-Forwarded-For')?.split(',') ?? []), peer].map((hop) =>
    withoutMapping(hop.trim()),
  );
  const client = hops.findLast((hop) => !isWithin(web.trusted_proxies, hop)) ?? peer;
  return isIP(client) ? clientOf(client) : peer;
}

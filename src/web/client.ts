import { isIP } from 'node:net';
import { clientOf, isWithin } from '../intake/clients.js';
import type { Visit } from './visit.js';

/** Whom a request counts against: the nearest address that is not one of our own proxies. */
export function clientKey(visit: Visit): string {
  const peer = visit.env.incoming.socket.remoteAddress ?? '';
  const hops = [...(visit.req.header('X-Forwarded-For')?.split(',') ?? []), peer].map((hop) =>
    hop.trim().replace(/^::ffff:(?=\d+\.)/i, ''),
  );
  const proxies = visit.var.tracker.config.web.trusted_proxies;
  const client = hops.findLast((hop) => !isWithin(proxies, hop)) ?? peer;
  return isIP(client) ? clientOf(client) : peer;
}

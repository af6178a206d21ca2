import { isIP } from 'node:net';
import { clientOf, isWithin } from '../intake/clients.js';
import { ANONYMOUS } from '../security/grant.js';
import type { Visit } from './visit.js';

/** A socket that takes both families gives an IPv4 address as an IPv6 one. */
export const withoutMapping = (address: string): string => address.replace(/^::ffff:(?=\d+\.)/i, '');

/** The client of a request: the nearest address that is not one of our own proxies. */
export function clientKey(visit: Visit): string {
  const peer = visit.env.incoming.socket.remoteAddress ?? '';
  const hops = [...(visit.req.header('X-Forwarded-For')?.split(',') ?? []), peer].map((hop) =>
    withoutMapping(hop.trim()),
  );
  const proxies = visit.var.tracker.config.web.trusted_proxies;
  const client = hops.findLast((hop) => !isWithin(proxies, hop)) ?? peer;
  return isIP(client) ? clientOf(client) : peer;
}

/** Whom a request's cost counts against: its user, or for a visitor the client. */
export function personKey(visit: Visit): string {
  const { username } = visit.var.actor;
  return username === ANONYMOUS ? clientKey(visit) : username;
}

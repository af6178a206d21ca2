import { BlockList, isIP, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import type { SMTPConnectionOptions } from 'nodemailer/lib/smtp-connection';
import { readNamedFile } from '../../config/files.js';
import type { Config } from '../../config/load.js';

export function connectionOptions(config: Config, url: URL, signsIn: boolean): SMTPConnectionOptions {
  const { outgoing } = config;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const secure = url.protocol === 'smtps:';
  const isLocal = isLoopback(host);
  const timeout = outgoing.relay_seconds * 1000;
  return {
    host,
    port: Number(url.port) || (secure ? 465 : 25),
    secure,
    name: greetingName(config, hostname()),
    // A password or an OAuth2 token never crosses a network in the clear unless the operator says so.
    requireTLS: outgoing.relay_tls === 'required' || (outgoing.relay_tls === 'auto' && signsIn && !isLocal),
    ignoreTLS: outgoing.relay_tls === 'off',
    tls: {
      ca: outgoing.relay_ca && readNamedFile('outgoing.relay_ca', outgoing.relay_ca),
      // A relay on this machine usually has a certificate for another name. Loopback cannot
      // be intercepted, so it passes.
      rejectUnauthorized: !isLocal || outgoing.relay_tls === 'required' || outgoing.relay_ca !== undefined,
    },
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
  };
}

/** EHLO takes a full domain name (RFC 5321, section 2.3.5), which a container or a laptop seldom has. */
export function greetingName({ smtp, tracker }: Pick<Config, 'smtp' | 'tracker'>, machine: string): string {
  const isFull = /^[a-z\d-]+(?:\.[a-z\d-]+)+$/i.test(machine) && !/\.local(?:domain|host)?$/i.test(machine);
  return smtp.hostname ?? (isFull && !isIP(machine) ? machine : tracker.address.replace(/.*@/, ''));
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return host === 'localhost' || loopback.check(host, isIPv6(host) ? 'ipv6' : 'ipv4');
}

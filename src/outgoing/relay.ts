import { BlockList, isIPv6 } from 'node:net';
import { createTransport } from 'nodemailer';
import { readNamedFile } from '../config/files.js';
import type { Config } from '../config/load.js';
import type { Attempt } from './courier.js';

export interface Transport {
  send(envelope: { from: string; to: string }, raw: Buffer): Promise<Attempt>;
  /** Throws if mail could not go out this way. */
  verify(): Promise<unknown>;
  close?(): void;
}

export function relayTransport({ outgoing, smtp }: Config, relay: string): Transport {
  const url = new URL(relay);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const secure = url.protocol === 'smtps:';
  const isLocal = isLoopback(host);
  const timeout = outgoing.relay_seconds * 1000;
  const mailer = createTransport({
    pool: true,
    host,
    port: Number(url.port) || (secure ? 465 : 25),
    secure,
    name: smtp.hostname,
    // A password never crosses a network in the clear unless the operator says so.
    requireTLS:
      outgoing.relay_tls === 'required' || (outgoing.relay_tls === 'auto' && url.username !== '' && !isLocal),
    ignoreTLS: outgoing.relay_tls === 'off',
    tls: {
      ca: outgoing.relay_ca && readNamedFile('outgoing.relay_ca', outgoing.relay_ca),
      // A server on this machine usually has a certificate for another name, and nobody can sit in between.
      rejectUnauthorized: !isLocal || outgoing.relay_tls === 'required' || outgoing.relay_ca !== undefined,
    },
    auth: url.username
      ? { user: decodeURIComponent(url.username), pass: decodeURIComponent(url.password) }
      : undefined,
    maxConnections: outgoing.relay_connections,
    maxMessages: Infinity,
    // The outbox does the retrying.
    maxRequeues: 0,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
  });
  return {
    send: (envelope, raw) =>
      mailer
        .sendMail({ envelope: { from: envelope.from, to: [{ name: '', address: envelope.to }] }, raw })
        .then((): Attempt => ({ state: 'sent' }), failure),
    verify: () => mailer.verify(),
    close: () => mailer.close(),
  };
}

function failure(error: Error & { code?: string; responseCode?: number }): Attempt {
  // A wrong password or certificate is ours to mend, and the mail should still be there when it is.
  const isOurs = error.code === 'EAUTH' || error.code === 'ETLS';
  const isFinal = !isOurs && (error.responseCode ?? 0) >= 500;
  const isAboutThisMail = error.code === 'EENVELOPE' || error.code === 'EMESSAGE';
  return {
    state: isFinal ? 'failed' : 'pending',
    error: error.message,
    unreachable: !isFinal && !isAboutThisMail,
  };
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return host === 'localhost' || loopback.check(host, isIPv6(host) ? 'ipv6' : 'ipv4');
}

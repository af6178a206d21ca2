import { BlockList, isIPv6 } from 'node:net';
import SMTPConnection, { type SMTPConnectionOptions } from 'nodemailer/lib/smtp-connection';
import { readNamedFile } from '../../config/files.js';
import type { Config } from '../../config/load.js';
import type { Attempt } from './courier.js';

export interface Transport {
  send(envelope: { from: string; to: string }, raw: Buffer): Promise<Attempt>;
  /** Throws if mail could not go out this way. */
  verify(): Promise<unknown>;
  close?(): void;
}

/** Keeps connections open between mails. nodemailer's own pool would build each finished mail a second time. */
export function relayTransport(config: Config, relay: string): Transport {
  const url = new URL(relay);
  const options = connectionOptions(config, url);
  const idle = new Set<SMTPConnection>();
  return {
    async send(envelope, raw) {
      let [connection] = idle;
      try {
        if (connection) idle.delete(connection);
        else connection = await connect(options, url, (ended) => idle.delete(ended));
        const open = connection;
        await step(open, (done) => open.send({ from: envelope.from, to: [envelope.to] }, raw, done));
        if (!open.destroyed) idle.add(open);
        return { state: 'sent' };
      } catch (error) {
        connection?.close();
        return failure(error as Error);
      }
    },
    verify: async () => (await connect(options, url, () => undefined)).quit(),
    close: () => idle.forEach((connection) => connection.quit()),
  };
}

async function connect(
  options: SMTPConnectionOptions,
  url: URL,
  onEnd: (connection: SMTPConnection) => void,
): Promise<SMTPConnection> {
  const connection = new SMTPConnection(options);
  connection.on('error', () => undefined).once('end', () => onEnd(connection));
  const credentials = { user: decodeURIComponent(url.username), pass: decodeURIComponent(url.password) };
  try {
    await step(connection, (done) => connection.connect(done));
    if (url.username) await step(connection, (done) => connection.login(credentials, done));
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** The library reports some failures to the callback, some as an event, and some by just ending. */
function step(
  connection: SMTPConnection,
  run: (done: (error?: Error | null) => void) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const ended = (): void => done(new Error('the relay closed the connection'));
    function done(error?: Error | null): void {
      connection.off('error', done).off('end', ended);
      if (error) reject(error);
      else resolve();
    }
    connection.on('error', done).on('end', ended);
    run(done);
  });
}

function connectionOptions({ outgoing, smtp }: Config, url: URL): SMTPConnectionOptions {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const secure = url.protocol === 'smtps:';
  const isLocal = isLoopback(host);
  const timeout = outgoing.relay_seconds * 1000;
  return {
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
      // A relay on this machine usually has a certificate for another name. Loopback cannot
      // be intercepted, so it passes.
      rejectUnauthorized: !isLocal || outgoing.relay_tls === 'required' || outgoing.relay_ca !== undefined,
    },
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
  };
}

function failure(error: Error & { code?: string; responseCode?: number }): Attempt {
  // A wrong password or certificate is the operator's mistake. The mail waits until it is mended, and does not fail.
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

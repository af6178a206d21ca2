import type { Socket } from 'node:net';
import { createSecureContext } from 'node:tls';
import { SMTPServer, type SMTPServerSession } from 'smtp-server';
import { readNamedFile } from '../../config/files.js';
import { ConfigError, type Endpoint } from '../../config/kinds.js';
import { listen } from '../../config/listen.js';
import type { Config } from '../../config/load.js';
import type { Service } from '../../tracker/service.js';
import { isTrustedRelay } from '../clients.js';
import type { Intake } from '../intake.js';
import { dialogues, disabledCommands } from './dialogue.js';

/** How long a mail that is under way may take to finish when the daemon stops. */
const DRAIN_SECONDS = 30;

interface Listener {
  label: string;
  setting: string;
  place: Endpoint | { path: string };
  via: 'smtp' | 'lmtp';
  secure?: boolean;
}

export function configuredListeners({ smtp, lmtp }: Config): Listener[] {
  const listeners: Listener[] = [{ label: 'SMTP', setting: 'smtp.listen', place: smtp.listen, via: 'smtp' }];
  if (smtp.tls_listen)
    listeners.push({
      label: 'SMTPS',
      setting: 'smtp.tls_listen',
      place: smtp.tls_listen,
      via: 'smtp',
      secure: true,
    });
  if (lmtp.listen) listeners.push({ label: 'LMTP', setting: 'lmtp.listen', place: lmtp.listen, via: 'lmtp' });
  return listeners;
}

export async function startListener(
  intake: Intake,
  { label, setting, place, via, secure }: Listener,
): Promise<Service> {
  const { tracker } = intake;
  const { smtp, limits } = tracker.config;
  const useProxy = via === 'smtp' && smtp.proxy_protocol;
  const talk = dialogues(intake, {
    via,
    useProxy,
    connectionOf: (session) => connectionOf(server, session),
    hangUp: (session, why) => hangUp((other) => other === session, why),
  });
  const server: SMTPServer = new SMTPServer({
    ...talk.handlers,
    ...readCertificate(tracker.config),
    secure,
    lmtp: via === 'lmtp',
    name: smtp.hostname,
    banner: 'Postern',
    size: limits.message_bytes,
    disabledCommands: disabledCommands(tracker),
    disableReverseLookup: true,
    useProxy,
    useXForward: true,
    // Also bounds the sockets that have not got as far as a session.
    maxClients: limits.connections + 1,
    socketTimeout: limits.idle_seconds * 1000,
    closeTimeout: DRAIN_SECONDS * 1000,
    logger: false,
  });
  server.on('error', (error) => tracker.log.debug({ error: error.message }, 'connection error'));
  // The library accepts a PROXY header from anyone, so connections from others than trusted relays are dropped here.
  server.server.prependListener('connection', (socket: Socket) => {
    if (useProxy && !isTrustedRelay(tracker.config, socket.remoteAddress ?? '')) socket.destroy();
  });

  function hangUp(test: (session: SMTPServerSession) => boolean, why: string): void {
    for (const connection of server.connections) if (test(connection.session)) connection.send(421, why);
  }

  return {
    banner: [[label, await listen(server.server, setting, place)]],
    prepare({ config }) {
      if (!config.smtp.certificate !== !smtp.certificate)
        throw new ConfigError('turning TLS on or off needs a restart');
      const certificate = readCertificate(config);
      return () => server.updateSecureContext(certificate);
    },
    async stop() {
      const sweep = setInterval(
        () => hangUp((session) => !talk.isSending(session), '4.3.2 Shutting down'),
        20,
      );
      await new Promise<void>((resolve) => server.close(resolve));
      clearInterval(sweep);
    },
  };
}

function connectionOf(server: SMTPServer, session: SMTPServerSession): object | undefined {
  for (const connection of server.connections) if (connection.session === session) return connection;
  return undefined;
}

export function readCertificate({ smtp }: Config): { cert?: Buffer; key?: Buffer; minVersion: 'TLSv1.2' } {
  if (!smtp.certificate || !smtp.key) return { minVersion: 'TLSv1.2' };
  const pair = {
    cert: readNamedFile('smtp.certificate', smtp.certificate),
    key: readNamedFile('smtp.key', smtp.key),
  };
  try {
    createSecureContext(pair);
  } catch (error) {
    throw new ConfigError(
      `smtp.certificate and smtp.key are not a certificate and its key: ${(error as Error).message}`,
    );
  }
  return { ...pair, minVersion: 'TLSv1.2' };
}

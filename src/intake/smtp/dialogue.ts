import type { SMTPServerDataStream, SMTPServerOptions, SMTPServerSession } from 'smtp-server';
import type { Envelope } from '../../gateway/arrival.js';
import { destinationKey, destinationOf } from '../../gateway/destinations.js';
import { overall, type Receipt } from '../../gateway/receipt.js';
import { verbatim } from '../../language/words.js';
import { newId } from '../../store/ids.js';
import type { Tracker } from '../../tracker/tracker.js';
import { isTrustedRelay } from '../clients.js';
import type { Intake } from '../intake.js';
import { amend, type Amended } from './amendments.js';
import { collect } from './collect.js';
import { smtpError, type SmtpError, smtpReply } from './replies.js';

interface Client {
  /** Empty if a proxy could not name the client. */
  address: string;
  /** Decided once, at connection. XFORWARD names another client, but the same relay is still talking. */
  trusted: boolean;
  forwarded: Amended['forwarded'];
  /** Every accepted RCPT. The library drops repeats, but LMTP owes each a reply. */
  recipients: string[];
  isSending: boolean;
  leave(): void;
}

export interface Dialogues {
  handlers: Pick<SMTPServerOptions, 'onConnect' | 'onMailFrom' | 'onRcptTo' | 'onData' | 'onClose'>;
  isSending(session: SMTPServerSession): boolean;
}

export interface Listening {
  via: 'smtp' | 'lmtp';
  useProxy: boolean;
  connectionOf: (session: SMTPServerSession) => object | undefined;
  hangUp: (session: SMTPServerSession, why: string) => void;
}

export function dialogues(intake: Intake, { via, useProxy, connectionOf, hangUp }: Listening): Dialogues {
  const { tracker } = intake;
  const clients = new WeakMap<SMTPServerSession, Client>();

  const handlers: Dialogues['handlers'] = {
    onConnect(session, done) {
      const connection = connectionOf(session);
      if (!connection) return done(smtpError({ reason: 'unavailable' }, undefined, 421));
      const { forwarded, isNamedByProxy } = amend(connection);
      // After "PROXY UNKNOWN" the address is the proxy's, whose trust the client must not inherit.
      const address = useProxy && !isNamedByProxy ? '' : session.remoteAddress;
      // A client on a Unix socket is trusted. The permissions of the socket's folder decide who can connect.
      const trusted = session.localAddress === '' || isTrustedRelay(tracker.config, address);
      const free = intake.connections.admit(tracker.config.limits, address, trusted);
      if (!free)
        return done(
          smtpError({ reason: 'busy', advice: verbatim('There are too many connections.') }, undefined, 421),
        );
      const timer = setTimeout(
        () => hangUp(session, '4.4.2 The dialogue took too long'),
        tracker.config.limits.dialogue_seconds * 1000,
      );
      const leave = (): void => {
        clearTimeout(timer);
        free();
      };
      clients.set(session, { address, trusted, forwarded, recipients: [], isSending: false, leave });
      if (!trusted) session.disabledCommands = [...disabledCommands(tracker), 'XFORWARD'];
      done();
    },

    onMailFrom({ address, args }, session, done) {
      const client = clients.get(session);
      client?.recipients.splice(0);
      const size = Number(((args as { SIZE?: string } | false | undefined) || {}).SIZE);
      if (!client || !(size > tracker.config.limits.message_bytes)) return done();
      void refuseForSize(intake, { ...envelopeOf(via, session, client), from: address }, size).then(done);
    },

    onRcptTo({ address }, session, done) {
      const recipients = clients.get(session)?.recipients ?? [];
      if (!destinationOf(tracker, address)) return done(smtpError({ reason: 'unknown-recipient' }));
      if (recipients.length >= tracker.config.limits.recipients)
        return done(smtpError({ reason: 'too-many-recipients' }));
      recipients.push(address);
      done();
    },

    onData(stream, session, done) {
      const client = clients.get(session);
      if (!client) return done(smtpError({ reason: 'unavailable' }));
      client.isSending = true;
      take(intake, stream, envelopeOf(via, session, client)).then(
        (replies) => {
          client.isSending = false;
          const [first] = replies;
          if (via === 'smtp' && first instanceof Error) done(first);
          else done(null, replies);
        },
        (error: unknown) =>
          tracker.log.info({ client: session.remoteAddress, error: String(error) }, 'mail broken off'),
      );
    },

    onClose: (session) => clients.get(session)?.leave(),
  };
  return { handlers, isSending: (session) => clients.get(session)?.isSending ?? false };
}

export function disabledCommands({ config }: Tracker): string[] {
  // Without a certificate of ours the library would offer its own, whose key is public.
  return ['AUTH', 'WIZ', 'SHELL', 'KILL', ...(config.smtp.certificate ? [] : ['STARTTLS'])];
}

function envelopeOf(
  via: 'smtp' | 'lmtp',
  session: SMTPServerSession,
  { address, trusted, forwarded, recipients }: Client,
): Envelope {
  const { mailFrom } = session.envelope;
  const client = { address, helo: session.hostNameAppearsAs, ...forwarded(), trusted };
  return { via, from: mailFrom ? mailFrom.address : '', recipients: [...recipients], client };
}

/** Refuses a mail for the size that it declares (RFC 1870). Its log row has only the envelope to go by. */
async function refuseForSize({ receive }: Intake, envelope: Envelope, size: number): Promise<SmtpError> {
  const raw = Buffer.from(`From: <${envelope.from ?? ''}>\r\n\r\n`);
  const { id, refusal } = overall(
    await receive({ raw, oversize: size, id: newId(), envelope, received: new Date(), notice: 'never' }),
  );
  return smtpError(refusal ?? { reason: 'too-large' }, id);
}

/** One reply for SMTP, and one for each recipient for LMTP. */
async function take(
  { tracker, receive, budget }: Intake,
  stream: SMTPServerDataStream,
  envelope: Envelope,
): Promise<(string | SmtpError)[]> {
  const isLmtp = envelope.via === 'lmtp';
  const collected = await collect(stream, tracker.config.limits.message_bytes, budget);
  if (!collected) {
    tracker.log.warn({ client: envelope.client?.address, reason: 'busy' }, 'deferred');
    return (isLmtp ? envelope.recipients : ['']).map(() => smtpError({ reason: 'busy' }));
  }
  const { raw, oversize, release } = collected;
  const receipts = await receive({
    raw,
    oversize,
    id: newId(),
    envelope,
    received: new Date(),
    notice: isLmtp ? 'never' : undefined,
  }).finally(release);
  return (
    isLmtp
      ? envelope.recipients.map((recipient) => receiptFor(tracker, recipient, receipts))
      : [overall(receipts)]
  ).map(smtpReply);
}

/** Several recipients can amount to one destination, and then share its receipt. */
function receiptFor(tracker: Tracker, recipient: string, receipts: Receipt[]): Receipt {
  const wanted = destinationOf(tracker, recipient);
  const atAddress = receipts.filter(({ destination }) => destination.address === wanted?.address);
  const exact = atAddress.find(
    ({ destination }) => wanted && destinationKey(destination) === destinationKey(wanted),
  );
  return exact ?? overall(atAddress.length > 0 ? atAddress : receipts);
}

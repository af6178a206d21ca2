/** A running Postern with all that surrounds it: DNS, a relay, a webhook, a chat channel, a sign-on provider, and people's browsers. */
import { stringify } from 'smol-toml';
import { reportUndelivered } from '../../dist/acts/undelivered.js';
import { loadConfig } from '../../dist/config/load.js';
import { readRules } from '../../dist/tracker/rules.js';
import { openCouriers, sendDue } from '../../dist/outgoing/couriers/send-due.js';
import { openDatabase } from '../../dist/store/database.js';
import { startChat } from '../support/chat.js';
import { whenDone } from '../support/cleanup.js';
import { controlClock } from '../support/clock.js';
import { dkimRecord } from '../support/dkim.js';
import { startDns } from '../support/dns.js';
import { setUp } from '../support/postern.js';
import { startProvider } from '../support/provider.js';
import { scriptedRelay } from '../support/relay.js';
import { dial } from '../support/smtp.js';
import { startReceiver } from '../support/webhook.js';
import { allAddresses } from './cast.js';
import { deskCertificate, deskKey, root } from './keys.js';
import { describeTracker, type Drawn } from './trackers.js';

/** Mail from this client is checked through DNS. Mail from 127.0.0.1 comes through the operator's relay. */
const STRANGER = '127.0.0.2';
export const MOST_ATTACHED = 200_000;
const UNLIMITED = 1_000_000;

export async function install(drawn: Drawn) {
  const { config, rolesOf, policy } = describeTracker(drawn);
  const clock = controlClock();
  const domains = allAddresses.map((address) => address.split('@')[1]);
  const [dns, relay, receiver, chat, provider] = await Promise.all([
    startDns(Object.fromEntries(domains.map((domain) => [`s._domainkey.${domain}`, dkimRecord]))),
    scriptedRelay(),
    startReceiver(),
    startChat(),
    startProvider(),
  ]);
  const settings = stringify({
    ...config,
    tracker: { ...config.tracker, auditors: ['pause.js'], templates: 'own' },
    outgoing: {
      ...config.outgoing,
      relay: `smtp://127.0.0.1:${relay.port}`,
      attachment_bytes: MOST_ATTACHED,
    },
    authentication: {
      trusted_relays: ['127.0.0.1'],
      trusted_authserv: ['mx.test'],
      dns_servers: [dns.address],
      ...(drawn.keys && { smime_ca: 'ca.pem' }),
    },
    web: {
      public_url: 'http://tracker.example',
      sign_ins_per_hour: 0,
      oidc: { ...provider.settings, roles_claim: 'groups', roles: { Personnel: ['hr'] } },
    },
    limits: { answers_per_hour: UNLIMITED, unproved_notifications_per_day: 0, auditor_seconds: 120 },
    openpgp: drawn.keys ? { key_file: 'tracker.key' } : {},
    smime: drawn.keys ? { certificate: 'desk.pem', key: 'desk.key' } : {},
  });
  const user = `user = "${drawn.webhookUser}"\n`;
  const when = drawn.chatWhen ? `when = "${drawn.chatWhen}"\n` : '';
  const toml = `${settings}\n${receiver.settings}${user}${chat.settings}${user}${when}`;
  const postern = setUp(toml, { spawned: false });
  postern.write('pause.js', 'export default () => globalThis.pauseOnce?.();');
  postern.write('own/answers/pry.txt', 'We know: {{ item.title }} {{ item.cost }} {{ item.superseder }}.');
  postern.write('tracker.key', deskKey.key.armor(), 0o600);
  postern.write('desk.key', deskCertificate.keyPem, 0o600);
  postern.write('desk.pem', deskCertificate.pem);
  postern.write('ca.pem', root.pem);

  const state = { daemon: await postern.serve(), sender: await startSender(postern) };
  whenDone(() => state.sender.stop());

  return {
    ...postern,
    policy,
    rolesOf,
    clock,
    /** A configuration for commands. The daemon has no rules, because its rounds would act when no history says so. */
    withRules: (rules: object) => postern.write('rules.toml', `${toml}\n${stringify({ rules })}`),
    relay,
    provider,
    events: receiver.calls,
    posts: chat.posts,
    web: () => state.daemon.web,
    /** Gives once the outbox has nothing left that is due. */
    sendAll: () => state.sender.sendAll(),

    /** `meanwhile` is done when the mail first reaches the auditor, which waits for that. */
    async smtp(
      raw: Buffer,
      envelope: { from: string; to: string[] },
      isStranger: boolean,
      meanwhile?: (() => Promise<void>) | null,
    ) {
      const client = await dial({ ...state.daemon.smtp, localAddress: isStranger ? STRANGER : undefined });
      let paused: Promise<void> | undefined;
      globalThis.pauseOnce = () => {
        delete globalThis.pauseOnce;
        return (paused = meanwhile?.());
      };
      try {
        return await client.send(raw, envelope);
      } finally {
        delete globalThis.pauseOnce;
        client.close();
        await paused;
      }
    },

    /** The database is lost, and `work` fills a new one. */
    async rebuild(work: () => Promise<unknown>) {
      await Promise.all([state.daemon.stop(), state.sender.stop()]);
      await postern.sql(`drop schema ${postern.schema} cascade`);
      await work();
      Object.assign(state, { daemon: await postern.serve(), sender: await startSender(postern) });
    },
  };
}

/** The daemon finds mail that a page or a command has queued only once a second. This sends as a second daemon would. */
async function startSender({ folder, env }: ReturnType<typeof setUp>) {
  const rules = await readRules(loadConfig({ config: `${folder}/postern.toml` }, env));
  const quiet = () => undefined;
  const log = { debug: quiet, info: quiet, warn: quiet, error: quiet };
  const tracker = { ...rules, log, db: await openDatabase(rules.config) };
  const couriers = await openCouriers(tracker);
  const due = { name: 'due', text: `select from outbox where state = 'pending' and due <= now() limit 1` };
  return {
    async sendAll() {
      do {
        while ((await tracker.db.query(due)).length > 0)
          await Promise.all(couriers.map((courier) => sendDue(tracker, courier, {})));
      } while ((await reportUndelivered(tracker)) || (await tracker.db.query(due)).length > 0);
    },
    stop() {
      for (const courier of couriers) courier.close?.();
      return tracker.db.close();
    },
  };
}

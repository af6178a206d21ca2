import { buffer } from 'node:stream/consumers';
import type { Sealer } from '../../identity/sealer.js';
import { loadTemplates } from '../../templates/load.js';
import type { Tracker } from '../../tracker/tracker.js';
import { pausedAddresses } from '../../tracker/users/users.js';
import { returnPath } from '../addressing.js';
import { PAUSED_BY_BOUNCES } from '../backlog.js';
import { audienceOf } from '../compose/audience.js';
import { compose } from '../compose/mime.js';
import { writeLetter } from '../compose/write-letter.js';
import { PAST_LIMIT } from '../deliveries.js';
import { relayTransport } from '../relay/transport.js';
import { roomFor } from '../unproved-limit.js';
import type { Attempt, Courier, Job, Send } from './courier.js';
import { dkimSigner } from './dkim.js';
import { maildirTransport } from './maildir.js';

export function mailCourier(tracker: Tracker, sealer: Sealer): Courier {
  const { config } = tracker;
  const stationery = { tracker, sealer, templates: loadTemplates(tracker, 'mail') };
  const dkim = dkimSigner(config);
  const { relay } = config.outgoing;
  const transport = relay ? relayTransport(config, relay, tracker.db) : maildirTransport(config);

  async function prepare(job: Job): Promise<Send | Attempt> {
    const address = job.kind === 'notification' ? job.user?.addresses[0] : job.recipient;
    if (!address) return { state: 'dropped', error: `${job.recipient} has no address` };
    const audience = audienceOf(tracker, job);
    const letter = await writeLetter(stationery, job, address, audience);
    if ('withheld' in letter) return { state: 'dropped', error: `${job.recipient} ${letter.withheld}` };
    const room = await roomFor(tracker, job, address);
    if (room === 'none') return { state: 'dropped', address, error: PAST_LIMIT };
    if (job.user && pausedAddresses(tracker, job.user).includes(address)) {
      return { state: 'pending', address, error: PAUSED_BY_BOUNCES };
    }
    const text =
      room === 'last'
        ? `${stationery.templates.render('last-notification.txt', audience, {})}\n${letter.text}`
        : letter.text;
    const composed = await compose(config, sealer, job, address, { ...letter, text }, audience.voice.tag);
    const raw = dkim ? await buffer(dkim.sign(composed)) : composed;
    const envelope = { from: returnPath(config, job), to: address };
    const { messageId } = letter;
    return async (isCurrent) => ({ ...(await transport.send(envelope, raw, isCurrent)), address, messageId });
  }

  return {
    webhook: null,
    concurrency: config.outgoing.relay_connections,
    prepare,
    close: () => transport.close?.(),
  };
}

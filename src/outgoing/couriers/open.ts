import { pgpSealer } from '../../identity/sealer.js';
import type { Tracker } from '../../tracker/tracker.js';
import type { Courier } from './courier.js';
import { mailCourier } from './mail.js';
import { webhookCouriers } from './webhook.js';

/** Throws if a template, a key or a certificate is bad. */
export async function openCouriers(tracker: Tracker): Promise<Courier[]> {
  return [mailCourier(tracker, await pgpSealer(tracker)), ...webhookCouriers(tracker)];
}

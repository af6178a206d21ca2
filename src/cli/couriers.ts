import { pgpSealer } from '../identity/sealer.js';
import type { Courier } from '../outgoing/courier.js';
import { mailCourier } from '../outgoing/mail-courier.js';
import { webhookCouriers } from '../outgoing/webhook-courier.js';
import type { Tracker } from '../tracker/tracker.js';

/** Throws if a template, a key or a certificate is bad. */
export async function openCouriers(tracker: Tracker): Promise<Courier[]> {
  return [mailCourier(tracker, await pgpSealer(tracker)), ...webhookCouriers(tracker)];
}

import { authenticate } from './authenticate.js';
import { authorize } from './authorize.js';
import { commit, commitFor } from './commit.js';
import type { Delivery } from './delivery.js';
import { identify } from './identify.js';
import { plan } from './plan.js';
import type { Receipt } from './receipt.js';
import { route } from './route.js';
import { screenMessage, screenSender } from './screen.js';
import { isVerdict } from './verdict.js';

/**
 * The way of one mail. A step that gives a verdict ends it early. Nothing is written before the commit,
 * so `receive` can run it again after a conflict, and a dry run is the same code.
 */
export async function followPath(delivery: Delivery): Promise<Receipt> {
  const reading = await delivery.read();
  const unverified = await screenMessage(delivery, reading);
  if (isVerdict(unverified)) return commit(delivery, unverified);

  const { mail, proof } = await authenticate(unverified);
  const sender = await identify(mail, proof);
  const screened = await screenSender(mail, sender);
  if (screened) return commitFor(delivery, sender, mail, screened);

  const target = await route(mail, sender);
  const planned = await plan(mail, sender, target);
  if (isVerdict(planned)) return commitFor(delivery, sender, mail, planned);
  return commitFor(delivery, sender, mail, await authorize(mail, sender, planned));
}

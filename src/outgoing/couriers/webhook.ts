import type { Sql } from '../../store/pool.js';
import { entryAsSeen, itemAsSeen, type SeenEntry, type SeenItem } from '../../tracker/query/sight.js';
import type { Tracker } from '../../tracker/tracker.js';
import { asRecipient, findUser } from '../../tracker/users/users.js';
import type { Attempt, Courier, Job } from './courier.js';
import { currentPause, endpointKey, heed, type Pause } from './webhook-pauses.js';
import { callWebhook, NoAnswer } from './webhook-request.js';

export function webhookCouriers(tracker: Tracker): Courier[] {
  return [...tracker.config.webhooks].map(([name, webhook]) => ({
    webhook: name,
    // One at a time, so that events arrive in order unless one fails.
    concurrency: 1,
    async prepare(job) {
      const user = await findUser(tracker.db.facts, webhook.user);
      if (!user) return { state: 'pending', error: `there is no user ${webhook.user}` };
      const actor = asRecipient(user);
      const entry = job.about && entryAsSeen(tracker, actor, job.about.item, job.about.entry);
      if (!job.about || !entry) return { state: 'dropped', error: `${webhook.user} does not hold Access` };
      const body = JSON.stringify(eventOf(itemAsSeen(tracker, actor, job.about.item), entry));
      return () => post(tracker.db, webhook, job, body);
    },
  }));
}

function eventOf(item: SeenItem, entry: SeenEntry): object {
  const { author, via, trust, fingerprint, changes, text, internal, files } = entry;
  const confidential = item.confidential || entry.confidential;
  const content = {
    title: item.values.title ?? null,
    author,
    ...(entry.delegate && { delegate: entry.delegate }),
    via,
    trust,
    fingerprint,
    changes,
    ...(entry.subject && { subject: entry.subject }),
    text,
    internal,
    files,
  };
  return {
    type: entry.opened ? 'item.created' : 'item.updated',
    timestamp: new Date(entry.at).toISOString(),
    data: { id: item.id, class: item.className, confidential, ...(!confidential && content) },
  };
}

async function post(
  sql: Sql,
  webhook: { url: string; secret: string },
  job: Job,
  body: string,
): Promise<Attempt> {
  const endpoint = endpointKey(job.recipient, webhook.url);
  const earlier = await currentPause(sql, endpoint);
  if (earlier)
    return { ...during(earlier), error: `not posted, after an earlier ${earlier.error}`, untried: true };
  try {
    const response = await callWebhook(webhook, `msg_${job.token}`, body);
    if (response.ok) return { state: 'sent' };
    const pause = await heed(sql, endpoint, response, job.attempts);
    return pause ? during(pause) : { state: 'pending', error: `HTTP ${response.status}` };
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    return { state: 'pending', error: error.message, unreachable: true };
  }
}

function during({ until, error }: Pause): Attempt {
  return until ? { state: 'pending', due: until, error } : { state: 'failed', error };
}

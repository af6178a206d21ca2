import type { Webhook } from '../../config/webhooks.js';
import type { Sql } from '../../store/pool.js';
import { loadTemplates } from '../../templates/load.js';
import { webhookFilter } from '../../tracker/rules.js';
import type { Tracker } from '../../tracker/tracker.js';
import { asRecipient, findUser } from '../../tracker/users/users.js';
import { chatText } from '../events/chat.js';
import { jsonEvent } from '../events/json.js';
import { newsFor } from '../events/news.js';
import { removalEvent } from '../events/removals.js';
import type { Attempt, Courier, Job } from './courier.js';
import { currentPause, endpointKey, heed, type Pause } from './webhook-pauses.js';
import { callWebhook, NoAnswer } from './webhook-request.js';

export function webhookCouriers(tracker: Tracker): Courier[] {
  return [...tracker.config.webhooks].map(([name, webhook]) => {
    const write = writerFor(tracker, name, webhook);
    return {
      webhook: name,
      // One at a time, so that events arrive in order unless one fails.
      concurrency: 1,
      async prepare(job) {
        const body = await write(job);
        return typeof body === 'string' ? () => post(tracker.db, webhook, job, body) : body;
      },
    };
  });
}

const dropped = (error: string): Attempt => ({ state: 'dropped', error });

/** The writer gives a row's body, or else what becomes of the row. */
function writerFor(
  tracker: Tracker,
  name: string,
  webhook: Webhook,
): (job: Job) => Promise<string | Attempt> {
  const when = webhookFilter(tracker, name);
  const chat = webhook.format === 'text' ? loadTemplates(tracker, 'chat') : null;
  return async (job) => {
    const { removal, restored = false } = job.kind === 'webhook' ? job.content : {};
    if (chat && (removal || restored)) return dropped('a chat channel is not told of removals');
    if (removal) {
      const event = await removalEvent(tracker, removal, job);
      return event ? JSON.stringify(event) : dropped('the item is no longer marked as spam');
    }
    const user = await findUser(tracker.db.facts, webhook.user);
    if (!user) return { state: 'pending', error: `there is no user ${webhook.user}` };
    if (!job.about) return dropped('its item is deleted');
    const news = await newsFor(tracker, { user, when }, job.about, restored);
    if ('withheld' in news) return dropped(news.withheld);
    if (!chat) return JSON.stringify(jsonEvent(tracker, news));
    const voice = tracker.languages.voice('insider', user.language);
    const text = chatText(chat, { rules: tracker, actor: asRecipient(user), voice }, job, news);
    return text ? JSON.stringify({ text }) : dropped('the template gives no text');
  };
}

async function post(sql: Sql, webhook: Webhook, job: Job, body: string): Promise<Attempt> {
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

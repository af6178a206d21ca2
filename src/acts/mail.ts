import { readLogged, retryMail, showMail } from '../gateway/log/admin.js';
import type { LoggedMail } from '../gateway/log/sight.js';
import { say } from '../language/words.js';
import { readBacklog, STUCK_MINUTES } from '../outgoing/backlog.js';
import { TooHeavy } from '../threads/pool.js';
import { SHOWN_CHARACTERS } from '../tracker/query/journal-pages.js';
import { refusalWords, refused } from '../tracker/refusals.js';
import { type Caller, personOf, type Tracker } from '../tracker/tracker.js';
import { withoutTokens } from '../tracker/users/reply-tokens.js';
import { inWorker } from '../views/in-worker.js';
import { pictureWords } from '../views/messages.js';

export { isRetriable, listMail, retryMail, showMail } from '../gateway/log/admin.js';
export { outcomes } from '../gateway/verdict.js';
export { dropOutbox, listOutbox, outboxStates, retryOutbox } from '../outgoing/outbox-admin.js';
export { rawMail } from '../views/raw.js';

/** A held or refused mail, with its text and the names of its files if the caller may read it. */
export async function readHeldMail(
  caller: Caller,
  id: string,
): Promise<{ mail: LoggedMail; text?: string; files?: string[] }> {
  const mail = await showMail(caller, id);
  if (mail.withheld) return { mail };
  const raw = await readLogged(caller, id);
  try {
    const wanted = { reader: personOf(caller), id, load: () => Promise.resolve(raw) };
    const { text, files } = await inWorker(
      { kind: 'attached', partsAt: '', words: pictureWords(caller) },
      wanted,
    );
    return {
      mail,
      text: withoutTokens(text).slice(0, SHOWN_CHARACTERS),
      files: files.map(({ name }) => withoutTokens(name)),
    };
  } catch (error) {
    // A mail may be held because it breaks our parser. Its log row must still be shown.
    if (error instanceof TooHeavy) return { mail };
    throw error;
  }
}

export async function releaseMail(caller: Caller, id: string): Promise<void> {
  if ((await showMail(caller, id)).pruned) throw refused('bad-value', say('release-removed'));
  const { outcome, refusal } = await retryMail(caller, id, true);
  if (refusal) throw refused('bad-value', say('release-refused', { refusal: refusalWords(refusal) }));
  if (outcome === 'held') throw refused('fault', say('release-held'));
}

const BACKLOG_SECONDS = 3;

/**
 * `isUp` says only whether the database answers, because a restart would mend neither a relay nor a full disk. Anyone
 * may ask, so `troubles` has no address and no error text.
 */
export async function healthOf(tracker: Tracker): Promise<{ isUp: boolean; troubles: string[] }> {
  const isUp = await tracker.db.query('select').then(Boolean, () => false);
  if (!isUp) return { isUp, troubles: [] };
  const troubles = [
    tracker.db.wasFull() ? 'disk full: mail was deferred for lack of space' : null,
    await outboxTrouble(tracker).catch(() => 'outbox unreadable'),
  ];
  return { isUp, troubles: troubles.filter((each) => each !== null) };
}

async function outboxTrouble({ db, config }: Tracker): Promise<string | null> {
  const { stuck, deferred } = await readBacklog(db, BACKLOG_SECONDS);
  const paused = config.outgoing.paused ? ', as outgoing.paused is on' : '';
  if (stuck > 0) return `outbox stuck: ${stuck} waiting for over ${STUCK_MINUTES} minutes${paused}`;
  return deferred > 0 ? `outbox deferred: ${deferred} waiting after an error` : null;
}

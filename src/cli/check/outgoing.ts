/** The checks of the ways out. They send no mail and no event. */
import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { TokenRefused } from '../../oauth/request.js';
import { maildirPath, prepareMaildir } from '../../outgoing/couriers/maildir.js';
import { currentPause, endpointKey, GONE } from '../../outgoing/couriers/webhook-pauses.js';
import { callWebhook } from '../../outgoing/couriers/webhook-request.js';
import { RelayError } from '../../outgoing/relay/blame.js';
import { relayAccount } from '../../outgoing/relay/login.js';
import { probeRelay } from '../../outgoing/relay/probe.js';
import { openDatabase } from '../../store/database.js';
import { newId } from '../../store/ids.js';
import type { Pool } from '../../store/pool.js';
import type { Rules, Tracker } from '../../tracker/tracker.js';
import { findUser } from '../../tracker/users/users.js';
import { type CheckResult, okUnless } from './result.js';

const TLS_MISTAKE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|ERR_SSL|ERR_TLS/i;

export async function checkRelay({ config }: Rules): Promise<CheckResult> {
  const { relay, paused } = config.outgoing;
  const warning = paused && 'outgoing.paused is on';
  if (!relay) {
    await prepareMaildir(config).catch((error: unknown) => {
      throw new ConfigError((error as Error).message);
    });
    return okUnless([warning], `none, so mail goes into ${maildirPath(config)}`);
  }
  const refusal = await withTokenStore(config, (db) => probeRelay(config, relay, db)).catch(
    (error: unknown) => {
      throw error instanceof RelayError && isMistake(error) ? new ConfigError(error.message) : error;
    },
  );
  return okUnless([warning, refusal?.message ?? false], `${new URL(relay).host} answers`);
}

/** Opens the database only for an OAuth2 refresh token, so that other relays can be checked while it is down. */
async function withTokenStore<T>(config: Config, work: (db: Pool | null) => Promise<T>): Promise<T> {
  const db = relayAccount(config)?.refresh_token ? await openDatabase(config) : null;
  return work(db).finally(() => db?.close());
}

/** Whether the error is a mistake in the settings, which waiting will not mend. */
function isMistake({ reply, cause }: RelayError): boolean {
  if (reply) return reply.startsWith('5');
  if (cause instanceof TokenRefused) return true;
  // nodemailer calls a bad certificate a socket error, and keeps Node's code apart.
  const { code, originalCode = '' } = (cause ?? {}) as Record<string, string | undefined>;
  return code === 'EAUTH' || code === 'ETLS' || (code === 'ESOCKET' && TLS_MISTAKE.test(originalCode));
}

/** Many endpoints know only POST, and answer HEAD with 400, 405 or 501. That shows that they are there. */
export async function checkWebhook(
  { db }: Tracker,
  name: string,
  webhook: { url: string; secret: string; user: string },
): Promise<CheckResult> {
  if (!(await findUser(db.facts, webhook.user))) throw new ConfigError(`there is no user ${webhook.user}`);
  const pause = await currentPause(db, endpointKey(name, webhook.url));
  if (pause && !pause.until)
    throw new ConfigError(
      `it answered ${pause.error}, and gets no events until its url changes or "postern outbox retry" is run`,
    );
  if (pause?.until)
    return okUnless([`after ${pause.error}, events wait until ${pause.until.toISOString()}`], '');

  const { status } = await callWebhook(webhook, `check_${newId()}`).catch((error: unknown) => {
    const { message } = error as Error;
    throw TLS_MISTAKE.test(message) || message.includes('this port') ? new ConfigError(message) : error;
  });
  if (status === GONE) throw new ConfigError(`HTTP ${status}: the endpoint is gone`);
  if (status >= 300 && status < 400) throw new ConfigError(`HTTP ${status}: redirects are not followed`);
  const isDoubtful = [401, 403, 404, 429].includes(status) || (status >= 500 && status !== 501);
  return okUnless(
    [isDoubtful && `it answers a HEAD request with HTTP ${status}, so events may not arrive`],
    `${new URL(webhook.url).host} answers`,
  );
}

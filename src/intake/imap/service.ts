import { isDeepStrictEqual } from 'node:util';
import { readNamedFile } from '../../config/files.js';
import { ConfigError } from '../../config/kinds.js';
import { checkOAuth } from '../../config/oauth.js';
import { isOurs } from '../../gateway/destinations.js';
import type { Service } from '../../tracker/service.js';
import type { Rules } from '../../tracker/tracker.js';
import type { Intake } from '../intake.js';

/** Watches the configured mailboxes. One that cannot be reached is tried again, and never stops the daemon. */
export function startMailboxes(intake: Intake): Service {
  checkMailboxes(intake.tracker);
  let accounts = intake.tracker.config.imap;
  let stopping = new AbortController();
  let running = watchAll(intake, stopping.signal);
  return {
    banner: [...accounts.values()].map(({ user, host, mailbox }) => [
      'IMAP',
      `${mailbox} of ${user} at ${host}`,
    ]),
    prepare(rules) {
      checkMailboxes(rules);
      return () => {
        if (isDeepStrictEqual(rules.config.imap, accounts)) return;
        accounts = rules.config.imap;
        stopping.abort();
        const { signal } = (stopping = new AbortController());
        running = running.then(() => watchAll(intake, signal));
      };
    },
    stop() {
      stopping.abort();
      return running;
    },
  };
}

async function watchAll(intake: Intake, stopping: AbortSignal): Promise<void> {
  const accounts = [...intake.tracker.config.imap];
  if (accounts.length === 0) return;
  const { watchMailbox } = await import('./watch.js');
  await Promise.all(
    accounts.map(([name, account]) => watchMailbox({ intake, name, account, stopping, tried: new Map() })),
  );
}

export function checkMailboxes(rules: Rules): void {
  for (const [name, account] of rules.config.imap) {
    const key = `imap.${name}`;
    if (!account.password === !account.token_url)
      throw new ConfigError(`${key} needs either password or token_url`);
    checkOAuth(key, account);
    if (account.move_to?.toUpperCase() === account.mailbox.toUpperCase())
      throw new ConfigError(`${key}.move_to must be another mailbox than ${account.mailbox}`);
    if (account.recipient && !isOurs(rules, account.recipient))
      throw new ConfigError(`${key}.recipient must be tracker.address or one of addresses`);
    if (account.ca) readNamedFile(`${key}.ca`, account.ca);
  }
}

/** A request acts once, however often it is sent. A form is its own idempotency key, and a program sends one. */

import { setTimeout as sleep } from 'node:timers/promises';
import { say } from '../language/words.js';
import { decrypt, encrypt } from '../store/cipher.js';
import { digestOf, hmacOf, newToken } from '../store/tokens.js';
import { defineWrite } from '../store/writes.js';
import { refused } from '../tracker/refusals.js';
import { type Caller, personOf } from '../tracker/tracker.js';
import { isSignedIn } from './caller.js';

export interface Submission {
  /** A hash of all that a form sent, or of a program's token and key. Nobody can guess it, and it is never stored. */
  secret: string;
  /** Names the page that made the form, if sending another form of that page makes this one new again. */
  page: string | null;
}

/** The answer to a request. It is `lost` if the request has changed that item, and its daemon died before it could answer. */
export type FirstAnswer = { text: string } | { lost: string | null };

const LEASE_SECONDS = 15;
const WAIT_SECONDS = 60;
const POLL_MS = 50;
const MOST_PER_PERSON = 1000;

const LOST_ITEM = '(select class || number from items where key = forms.item) as lost';
const leaseEnd = `now() + interval '${LEASE_SECONDS} seconds'`;

/** It fences off a request whose lease another has taken over. */
const formActs = defineWrite<{ id: string; lease: string; item: string | null }>({
  name: 'acting_forms',
  columns: 'id text, lease text, item text',
  sql: `acted_forms as (
    update forms set acted = case when forms.lease = acting.lease then true else conflict() = 0 end,
      item = coalesce(forms.item, acting.item)
    from acting_forms as acting where forms.id = decode(acting.id, 'hex'))`,
});

/**
 * Runs `act` and gives null, unless the form has acted before. A copy that comes meanwhile waits for the answer.
 * `act` gives the answer to keep, or null if it has changed nothing, so that the form can be sent again.
 */
export async function actOnce(
  caller: Caller,
  submission: Submission,
  act: (caller: Caller) => Promise<string | null>,
): Promise<FirstAnswer | null> {
  const deadline = performance.now() + WAIT_SECONDS * 1000;
  while (performance.now() < deadline) {
    const lease = await takeLease(caller, submission);
    if (lease) return actUnderLease(caller, submission, lease, act);
    const answer = await firstAnswer(caller, submission);
    if (answer) return answer;
    await sleep(POLL_MS);
  }
  throw refused('busy', say('form-under-way'));
}

/** Null if the form is unknown, or still under way. */
export async function firstAnswer({ tracker }: Caller, { secret }: Submission): Promise<FirstAnswer | null> {
  const [row] = await tracker.db.query<{ answer: Buffer | null; lost: string | null }>(
    `select answer, ${LOST_ITEM} from forms where id = $1 and (answer is not null or acted and leased_until < now())`,
    [digestOf(secret)],
  );
  if (!row) return null;
  return row.answer ? { text: decrypt(secret, row.answer).toString() } : { lost: row.lost };
}

async function takeLease(caller: Caller, { secret, page }: Submission): Promise<string | null> {
  const [row] = await caller.tracker.db.query<{ lease: string }>(
    `with forgotten as (
       delete from forms where id in (
         select id from forms where sender = $2 and id <> $1 order by sent desc offset ${MOST_PER_PERSON}))
     insert into forms (id, sender, page, lease, leased_until) values ($1, $2, $3, $4, ${leaseEnd})
     on conflict (id) do update set lease = excluded.lease, leased_until = excluded.leased_until
       where forms.answer is null and not forms.acted and forms.leased_until < now()
     returning lease`,
    [digestOf(secret), senderOf(caller), page, newToken()],
  );
  return row?.lease ?? null;
}

/** A short hash of the person, by which their rows are limited. */
export const senderOf = (caller: Caller): number => digestOf(personOf(caller)).readIntBE(0, 3);

async function actUnderLease(
  caller: Caller,
  { secret, page }: Submission,
  lease: string,
  act: (caller: Caller) => Promise<string | null>,
): Promise<FirstAnswer | null> {
  const { db, log } = caller.tracker;
  const id = digestOf(secret);
  // The form's answer must not depend on this bookkeeping. If it fails, the lease runs out.
  const note = (text: string, ...values: unknown[]): Promise<unknown[]> =>
    db.query(text, [id, lease, ...values]).catch((error: unknown) => {
      log.warn({ error: String(error) }, 'a form could not be recorded');
      return [];
    });
  const own = 'id = $1 and lease = $2';
  const renewal = setInterval(
    () => void note(`update forms set leased_until = ${leaseEnd} where ${own}`),
    (LEASE_SECONDS * 1000) / 3,
  );
  const receipt: Caller['receipt'] = (item) => formActs({ id: id.toString('hex'), lease, item });
  const answer = await act({ ...caller, receipt }).finally(() => clearInterval(renewal));
  if (answer !== null) {
    await note(
      `with superseded as (delete from forms where sender = $4 and page = $5 and id <> $1 and answer is not null)
       update forms set answer = $3 where ${own}`,
      ...[encrypt(secret, Buffer.from(answer)), senderOf(caller), page],
    );
    return null;
  }
  // A commit can succeed although its connection broke, and the person must then not be asked to send it again.
  const [acted] = await note(
    `with released as (delete from forms where ${own} and not acted)
     update forms set leased_until = now() where ${own} and acted returning ${LOST_ITEM}`,
  );
  return (acted as FirstAnswer | undefined) ?? null;
}

/** Shows in a form's token for whom it was made, and outlasts the session. Empty for a visitor. */
export async function userMarkOf(caller: Caller): Promise<string> {
  return isSignedIn(caller) ? hmacOf(caller.tracker.db.facts, `forms of ${caller.actor.username}`) : '';
}

/** Each person has a few requests under way, and their others wait. So nobody has all of the thread, the pool or the memory. */

import { setTimeout as sleep } from 'node:timers/promises';
import type { MiddlewareHandler, Next } from 'hono';
import { personOf } from '../acts/caller.js';
import { say } from '../language/words.js';
import { takingTurns, type Turns } from '../threads/turns.js';
import { refused, Refused } from '../tracker/refusals.js';
import type { Visit, Web } from './visit.js';

const AT_ONCE = 3;
const WAIT_SECONDS = 30;
const LONG_CHARACTERS = 250_000;
const LONGEST_REST_MS = 1000;

/** A turn lasts until the answer is sent, because the answer takes memory until then. */
export function inTurns(): MiddlewareHandler<Web> {
  const turns = takingTurns(AT_ONCE);
  return (visit, next) => {
    const isOver = untilOver(visit);
    return answerInTurn(turns, visit, next, () => (visit.var.isStreamedFromStore ? null : isOver));
  };
}

/** A very long text blocks the thread for a moment. Others get as much time before that person's next long text. */
export function longTextsOneByOne(charactersOf: (visit: Visit) => number): MiddlewareHandler<Web> {
  const turns = takingTurns(1);
  return (visit, next) =>
    charactersOf(visit) > LONG_CHARACTERS
      ? answerInTurn(turns, visit, next, (taken) => sleep(Math.min(taken, LONGEST_REST_MS)))
      : next();
}

/** Sends the answer as soon as it is ready, but holds the turn until `keep` resolves. `keep` is told the time taken. */
function answerInTurn(
  turns: Turns,
  visit: Visit,
  next: Next,
  keep: (taken: number) => Promise<void> | null,
): Promise<void> {
  const patience = new AbortController();
  const busy = (): Refused => refused('too-many-requests', say('page-too-many-at-once'));
  const deadline = setTimeout(() => patience.abort(busy()), WAIT_SECONDS * 1000);
  return new Promise<void>((answered, failed) => {
    async function answer(): Promise<void> {
      // The client has gone, so no page is rendered. A form that has arrived is still acted on.
      if (visit.env.incoming.socket.destroyed && visit.req.method !== 'POST') throw busy();
      const start = performance.now();
      await next().then(answered);
      await keep(performance.now() - start);
    }
    turns(personOf(visit.var.caller), answer, patience.signal).catch(failed);
  }).finally(() => clearTimeout(deadline));
}

/** Until the answer is sent or the client is gone. A pipelined answer gets no `close`, so the socket is watched too. */
function untilOver({ env: { incoming, outgoing } }: Visit): Promise<void> {
  const { socket } = incoming;
  if (socket.destroyed) return Promise.resolve();
  return new Promise((resolve) => {
    function end(): void {
      socket.off('close', end);
      resolve();
    }
    socket.setMaxListeners(0).once('close', end);
    outgoing.once('close', end);
  });
}

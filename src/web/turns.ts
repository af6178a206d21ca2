/** Each person has a few requests under way, and their others wait. So nobody has all of the thread, the pool or the memory. */

import type { MiddlewareHandler } from 'hono';
import { takingTurns } from '../threads/turns.js';
import { personKey } from './client.js';
import { Problem } from './problem.js';
import type { Visit, Web } from './visit.js';

const AT_ONCE = 3;
const WAIT_SECONDS = 30;

export function inTurns(): MiddlewareHandler<Web> {
  const inTurn = takingTurns(AT_ONCE);
  return (visit, next) =>
    new Promise<void>((answered, failed) => {
      const patience = new AbortController();
      const giveUp = (): void =>
        patience.abort(new Problem(429, 'Too many of your requests are under way. Try again in a moment.'));
      const deadline = setTimeout(giveUp, WAIT_SECONDS * 1000);
      const isOver = untilOver(visit);
      // Nobody is left to see a page, but a form that has arrived still counts.
      if (visit.req.method !== 'POST') void isOver.then(giveUp);
      async function answer(): Promise<void> {
        await next().then(answered, failed);
        // An answer takes memory until it is sent.
        if (!visit.var.isStreamedFromStore) await isOver;
      }
      inTurn(personKey(visit), answer, patience.signal)
        .catch(failed)
        .finally(() => clearTimeout(deadline));
    });
}

/** Until the answer is sent or the client is gone. An answer that is queued behind another hears nothing of that. */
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

import type { Receive } from '../gateway/receive.js';

const LONGEST_WAIT_MS = 5;

/**
 * Under load, starts mails in groups, so that they share round trips to the database and the processor's
 * cache. A group is half of the mails that were lately under way at once: one half is worked on while the
 * other waits for the database. On a quiet daemon a group is one mail, which starts at once.
 */
export function inConvoys(receive: Receive): Receive {
  let waiting: (() => void)[] = [];
  let underWay = 0;
  let peak = 0;
  let timer: NodeJS.Timeout | undefined;

  function setOut(): void {
    clearTimeout(timer);
    for (const go of waiting) go();
    waiting = [];
  }

  function giveUp(): void {
    peak = underWay;
    setOut();
  }

  return async (arrival) => {
    peak = Math.max(peak, ++underWay);
    try {
      await new Promise<void>((go) => {
        waiting.push(go);
        if (waiting.length >= Math.floor(peak / 2)) setOut();
        else if (waiting.length === 1) timer = setTimeout(giveUp, LONGEST_WAIT_MS);
      });
      return await receive(arrival);
    } finally {
      underWay--;
    }
  };
}

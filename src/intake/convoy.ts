import type { Receive } from '../gateway/receive.js';

const LONGEST_WAIT_MS = 5;

/**
 * Under load, lets mails set out together. They then share their round trips to the database, and each
 * step's code runs for all of them while it is in the processor's cache. A convoy is half of the mails
 * that have lately been under way at once, so that one is worked on while the database has the other.
 * On a quiet daemon that is one mail, which does not wait.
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

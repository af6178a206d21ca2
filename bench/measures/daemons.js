// Several daemons on one Postgres, and how long they wait for each other's rows.
import { setTimeout as sleep } from 'node:timers/promises';
import { blast, conversation } from '../rig/load.js';
import { inTurn, median, report } from '../rig/rig.js';
import { ALL_MAILS, ROUND_MAILS } from './intake.js';

const SAMPLE_MS = 20;
const WAITING = `pg_stat_activity where wait_event in ('transactionid', 'tuple')`;

async function contestant(rig, size) {
  const tracker = await rig.tracker();
  const ports = [];
  while (ports.length < size) ports.push((await tracker.serve()).port);
  const [mails, shares] = [conversation(), []];
  async function load() {
    const round = await mails.next(ROUND_MAILS);
    let [isOver, samples, waiting] = [false, 0, 0];
    const sampling = (async () => {
      for (; !isOver; samples++) {
        waiting += await tracker.count(WAITING);
        await sleep(SAMPLE_MS);
      }
    })();
    const rate = await blast(ports, round).finally(() => (isOver = true));
    await sampling;
    shares.push(waiting / samples / size);
    await tracker.index();
    return rate;
  }
  // Node compiles a daemon's code during its first thousands of mails, so each gets a round of its own.
  for (const port of ports.slice(1)) await blast(port, await mails.next(ROUND_MAILS));
  return { tracker, load, shares };
}

export async function daemons(rig) {
  const all = new Map();
  for (const size of [1, 2, 4]) all.set(size, await contestant(rig, size));
  const rates = await inTurn(Object.fromEntries([...all].map(([size, { load }]) => [size, load])));
  for (const [size, { tracker, shares }] of all) {
    await tracker.verify(ALL_MAILS + (size - 1) * ROUND_MAILS);
    report(`Daemons: ${size}`, rates[size], 'mails/s', rates[size] / rates[1], 'one');
    report("  a daemon's time spent waiting for a row", median(shares.slice(1)) * 100, '%');
  }
}

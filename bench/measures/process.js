import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { blast, bodyOf, conversation, headersOf, senderOf } from '../rig/load.js';
import { inTurn, median, program, report, ROUNDS } from '../rig/rig.js';

const STEP = 20_000;

export async function memory(rig) {
  const tracker = await rig.tracker();
  const daemon = await tracker.serve();
  await sleep(3000);
  report('Idle, after the start', daemon.memory(), 'MiB');
  const mails = conversation();
  for (let sent = STEP; sent <= 6 * STEP; sent += STEP) {
    await blast(daemon.port, await mails.next(STEP));
    report(`Right after ${sent.toLocaleString('en')} mails`, daemon.memory(), 'MiB');
  }
  await sleep(60_000);
  report('Idle, a minute later', daemon.memory(), 'MiB');
  await tracker.verify(6 * STEP);
}

export async function deliver(rig) {
  const tracker = await rig.tracker();
  const timing = (args, input) => () => {
    const times = Array.from({ length: 10 }, () => {
      const start = performance.now();
      const { status } = spawnSync(process.execPath, args, { env: tracker.env, input: input?.() });
      assert.equal(status, 0);
      return performance.now() - start;
    });
    return median(times);
  };
  const mail = () => headersOf({ from: senderOf(0), subject: 'Printer stops' }) + bodyOf(false);
  const times = await inTurn({ node: timing(['-e', '0']), deliver: timing([program, 'deliver'], mail) });
  assert.equal(await tracker.count('items'), 10 * (ROUNDS + 1));
  report('node -e 0', times.node, 'ms');
  report('postern deliver', times.deliver, 'ms', times.deliver / times.node, 'that');
}

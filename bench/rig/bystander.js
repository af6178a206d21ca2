// Someone else, who sends a small mail and loads a page ten times a second. A process of its own keeps its clock true.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { dial, headersOf, textEntity, wire } from './load.js';
import { client } from './pages.js';

const BYSTANDER = 'bystander@example.org';
const PAUSE_MS = 100;

/** Gives `during`, which does some work and tells how long that took, and the bystander's longest wait meanwhile. */
export async function startBystander(rig, tracker, daemon) {
  const smtp = await dial(daemon.port);
  const html = 'Content-Type: text/html\r\n\r\n<p>It is <b>urgent</b>.</p>\r\n';
  await smtp.send(wire(BYSTANDER, headersOf({ from: BYSTANDER, subject: 'My own issue' }) + html));
  await smtp.close();
  const [{ id }] = await tracker.db.query('select id from issues_v1 where creator = $1', [BYSTANDER]);
  const { cookie } = await daemon.signIn(BYSTANDER);
  const child = fork(import.meta.filename, [daemon.port, daemon.site, cookie, id]);
  const ended = once(child, 'exit');
  rig.later(() => (child.kill(), ended));
  const answer = () =>
    Promise.race([once(child, 'message'), ended.then(() => assert.fail('the bystander was refused'))]);
  await answer();
  return async function during(work) {
    child.send('start');
    const start = performance.now();
    await work();
    const time = performance.now() - start;
    child.send('stop');
    const [wait] = await answer();
    return { time, wait };
  };
}

async function standBy([port, site, cookie, id]) {
  const [smtp, pages] = [await dial(Number(port)), await client(site, cookie)];
  const mail = () =>
    smtp.send(
      wire(BYSTANDER, headersOf({ from: BYSTANDER, subject: 'A question' }) + textEntity('Why?\r\n')),
    );
  const page = () => pages.get(`/${id}`);
  let isWatching = false;
  async function longest(work) {
    let most = 0;
    do {
      const start = performance.now();
      await work();
      most = Math.max(most, performance.now() - start);
      await sleep(PAUSE_MS);
    } while (isWatching);
    return most;
  }
  process.on('message', async (order) => {
    isWatching = order === 'start';
    if (isWatching) process.send(Math.max(...(await Promise.all([longest(mail), longest(page)]))));
  });
  await Promise.all([mail(), page()]);
  process.send('ready');
}

if (process.argv[1] === import.meta.filename) await standBy(process.argv.slice(2));

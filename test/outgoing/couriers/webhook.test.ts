import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { setUp } from '../../support/postern.js';

/** `answer` can be changed while it runs. */
async function startEndpoint(status: number, headers = {}) {
  const endpoint = { answer: { status, headers }, posts: [] as (string | undefined)[] };
  const server = createServer((request, response) => {
    if (request.method === 'POST') endpoint.posts.push(request.headers.authorization);
    response.writeHead(endpoint.answer.status, { ...endpoint.answer.headers, connection: 'close' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const settings = (credentials = '', path = '') =>
    `[webhooks.chat]\nurl = "http://${credentials}127.0.0.1:${server.address().port}/${path}"\nsecret = "whsec_${'a'.repeat(32)}"`;
  return Object.assign(endpoint, { settings, stop: () => server.close() });
}

const create = (postern) => postern.json('issue', 'create', 'title=New');
const events = (postern) =>
  postern.sql(`select state, attempts, extract(epoch from due - now())::int as wait from outbox
               where kind = 'webhook' order by id`);
const finding = async (postern) =>
  JSON.parse((await postern.run('check', '--json')).stdout).find(({ check }) => check === 'webhooks.chat');

test.for([
  [429, '3600'],
  [503, new Date(Date.now() + 7_200_000).toUTCString()],
] as const)('after %i with Retry-After, no event is posted until then', async ([status, after]) => {
  const endpoint = await startEndpoint(status, { 'retry-after': after });
  const postern = setUp(endpoint.settings());
  for (let count = 0; count < 2; count++) await create(postern);
  expect(endpoint.posts).toHaveLength(1);
  const wait = expect.toSatisfy((seconds) => seconds > 3000);
  expect(await events(postern)).toEqual([1, 0].map((attempts) => ({ state: 'pending', attempts, wait })));
  expect(await finding(postern)).toMatchObject({ status: 'warning' });

  endpoint.answer.status = 204;
  await postern.json('outbox', 'retry');
  expect(await events(postern)).toMatchObject([{ state: 'sent' }, { state: 'sent' }]);
});

test('after 410 nothing is posted, until the URL changes', async () => {
  const endpoint = await startEndpoint(410);
  const postern = setUp(endpoint.settings());
  for (let count = 0; count < 2; count++) await create(postern);
  expect(endpoint.posts).toHaveLength(1);
  endpoint.answer.status = 204;
  expect(await finding(postern)).toMatchObject({ exit: 78, detail: expect.stringContaining('410') });

  postern.write('postern.toml', endpoint.settings('', 'new'));
  await create(postern);
  expect(await events(postern)).toMatchObject([{ state: 'failed' }, { state: 'failed' }, { state: 'sent' }]);
});

test('a user and a password in the URL are sent as Basic authentication', async () => {
  const endpoint = await startEndpoint(204);
  await create(setUp(endpoint.settings('me:p%40ss@')));
  expect(endpoint.posts).toEqual([`Basic ${btoa('me:p@ss')}`]);
});

test('the check tries the URL, and posts nothing', async () => {
  const endpoint = await startEndpoint(405);
  const postern = setUp(endpoint.settings());
  for (const [answer, status] of [
    [405, 'ok'],
    [404, 'warning'],
    [301, 'failed'],
  ]) {
    endpoint.answer.status = answer;
    expect(await finding(postern)).toMatchObject({ status });
  }
  endpoint.stop();
  expect(await finding(postern)).toMatchObject({ exit: 75, detail: 'no answer (ECONNREFUSED)' });
  expect(endpoint.posts).toEqual([]);
});

test("a removed webhook's events are dropped", async () => {
  const postern = setUp((await startEndpoint(400)).settings());
  await create(postern);
  expect(await events(postern)).toMatchObject([{ state: 'pending' }]);
  postern.write('postern.toml', '');
  await postern.serve();
  await expect.poll(() => events(postern)).toMatchObject([{ state: 'dropped' }]);
});

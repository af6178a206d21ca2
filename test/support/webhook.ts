import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { whenDone } from './cleanup.js';

const secret = `whsec_${randomBytes(24).toString('base64')}`;

/** Answers with the given statuses in turn, and then with 204. */
export async function startReceiver(...statuses: number[]) {
  const calls = [];
  const server = createServer(async (request, response) => {
    // This is how `postern check` asks.
    if (request.method === 'HEAD') return void response.writeHead(405).end();
    calls.push({
      id: request.headers['webhook-id'],
      event: new Webhook(secret).verify(await text(request), request.headers),
    });
    response.writeHead(statuses.shift() ?? 204).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  whenDone(() => void server.close());
  return {
    calls,
    settings: `[webhooks.chat]\nurl = "http://127.0.0.1:${server.address().port}/"\nsecret = "${secret}"\n`,
  };
}

import { Hono } from 'hono';
import { keyInDirectory, publishedKeys } from '../../acts/published-keys.js';
import { sendBytes } from '../download.js';
import { notFound } from '../problem.js';
import { render } from '../render.js';
import type { Visit, Web } from '../visit.js';

const DIRECTORY = '/.well-known/openpgpkey';

/** Mail programs that run in a browser ask from another origin. */
const FOR_ANY_ORIGIN = { 'Access-Control-Allow-Origin': '*', 'Cross-Origin-Resource-Policy': 'cross-origin' };

const fileNameOf = ({ kind, fingerprint }: { kind: string; fingerprint: string }): string =>
  `${fingerprint}.${kind === 'smime' ? 'crt' : 'asc'}`;

/** These need no sign-in, even where visitors may see nothing else: a reporter has no account yet. */
export const publishedKeyPages = new Hono<Web>()
  .get('/keys', async (visit) => {
    const keys = await publishedKeys(visit.var.caller);
    if (keys.length === 0) throw notFound();
    return render(visit, 'published-keys', { keys: keys.map((key) => ({ ...key, file: fileNameOf(key) })) });
  })
  .get('/keys/:file', async (visit) => {
    const key = (await publishedKeys(visit.var.caller)).find(
      (each) => fileNameOf(each) === visit.req.param('file'),
    );
    if (!key) throw notFound();
    return sendBytes(visit, fileNameOf(key), Buffer.from(key.armored));
  })
  .get(`${DIRECTORY}/policy`, policy)
  .get(`${DIRECTORY}/hu/:hash`, directoryEntry)
  .get(`${DIRECTORY}/:domain/policy`, policy)
  .get(`${DIRECTORY}/:domain/hu/:hash`, directoryEntry);

/** It must exist, and has nothing to say. */
function policy(visit: Visit): Response {
  return visit.text('', 200, FOR_ANY_ORIGIN);
}

async function directoryEntry(visit: Visit): Promise<Response> {
  const key = await keyInDirectory(
    visit.var.caller,
    visit.req.param('hash') ?? '',
    visit.req.param('domain'),
  );
  if (!key) return visit.text('', 404, FOR_ANY_ORIGIN);
  return visit.body(new Uint8Array(key), 200, {
    ...FOR_ANY_ORIGIN,
    'Content-Type': 'application/octet-stream',
  });
}

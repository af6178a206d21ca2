import { Hono } from 'hono';
import {
  htmlOfMessage,
  type MessageAt,
  openAttachedMail,
  partOfAttachedMail,
  patchesOf,
  pictureOfMessage,
  textOfMessage,
} from '../../acts/messages.js';
import { itemName } from '../../language/words.js';
import { asBuffer } from '../../threads/pool.js';
import { encoded, sendBytes, sendFile } from '../download.js';
import { render } from '../render.js';
import { idOf, ITEM, type Visit, type Web } from '../visit.js';

const MESSAGE = `${ITEM}/messages/:entry`;
const FILE = '/:id{file[0-9]+}';

export const messagePages = new Hono<Web>()
  .get(MESSAGE, async (visit) => {
    const pieces = encoded(await textOfMessage(visit.var.caller, messageAt(visit)));
    return sendFile(visit, { name: `${idOf(visit)}.txt`, type: '', size: null, pieces });
  })
  .get(`${MESSAGE}/html`, async (visit) =>
    render(visit, 'html-version', {
      ...(await htmlOfMessage(visit.var.caller, messageAt(visit))),
      shownId: itemName(idOf(visit)),
    }),
  )
  .get(`${MESSAGE}/pictures/:sha256`, async (visit) =>
    sendPart(visit, await pictureOfMessage(visit.var.caller, messageAt(visit), visit.req.param('sha256'))),
  )
  .get(`${MESSAGE}/patch`, (visit) => sendPatches(visit, 'patch'))
  .get(`${MESSAGE}/series`, (visit) => sendPatches(visit, 'mbox'))
  .get(`${FILE}/mail`, async (visit) =>
    render(
      visit,
      'attached-mail',
      await openAttachedMail(visit.var.caller, idOf(visit), visit.var.site.root),
    ),
  )
  .get(`${FILE}/parts/:sha256`, async (visit) =>
    sendPart(visit, await partOfAttachedMail(visit.var.caller, idOf(visit), visit.req.param('sha256'))),
  );

export function messageAt(visit: Visit): MessageAt {
  return { id: idOf(visit), entry: visit.req.param('entry') ?? '', root: visit.var.site.root };
}

async function sendPatches(visit: Visit, extension: 'patch' | 'mbox'): Promise<Response> {
  const { id, entry } = messageAt(visit);
  return sendBytes(
    visit,
    `${id}.${extension}`,
    await patchesOf(visit.var.caller, id, entry, extension === 'mbox'),
  );
}

function sendPart(
  visit: Visit,
  part: { name: string; type: string; content: Uint8Array },
): Promise<Response> {
  return sendBytes(visit, part.name, asBuffer(part.content), part.type);
}

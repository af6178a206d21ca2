/** What can be opened or downloaded of one message, and of a mail that is attached to it. */

import { Hono } from 'hono';
import { ourAddresses } from '../../gateway/route/destinations.js';
import { isMailFile } from '../../mail/body/files.js';
import { readBlob } from '../../store/blobs.js';
import { Markup } from '../../templates/escaping.js';
import { asBuffer } from '../../threads/pool.js';
import type { StoredFile } from '../../tracker/journal.js';
import { getFile, getItem } from '../../tracker/query/checked-reads.js';
import { readEntry, SHOWN_CHARACTERS } from '../../tracker/query/journal-pages.js';
import type { SeenEntry } from '../../tracker/query/sight.js';
import { inWorker, type Wanted } from '../../views/in-worker.js';
import { isVisitor, maskedPieces } from '../../views/masking.js';
import { pictureOf, viewAsSent, type Viewer } from '../../views/messages.js';
import { downloadPatch, downloadSeries } from '../../views/patches/series.js';
import { writePlain } from '../../views/plain/write.js';
import type { TaskResults } from '../../views/tasks.js';
import { personKey } from '../client.js';
import { encoded, sendBytes, sendFile } from '../download.js';
import { formattedView, sizeText } from '../item-view.js';
import { notFound } from '../problem.js';
import { render } from '../render.js';
import type { Visit, Web } from '../visit.js';

const MESSAGE = '/:id{[a-z_]+[0-9]+}/messages/:entry';
const FILE = '/:id{file[0-9]+}';

export const messagePages = new Hono<Web>()
  .get(MESSAGE, downloadText)
  .get(`${MESSAGE}/html`, showAsSent)
  .get(`${MESSAGE}/pictures/:sha256`, async (visit) => {
    const { viewer, entry } = await messageOf(visit);
    return sendPart(visit, await pictureOf(viewer, entry, visit.req.param('sha256')));
  })
  .get(`${MESSAGE}/patch`, (visit) => sendPatches(visit, downloadPatch, 'patch'))
  .get(`${MESSAGE}/series`, (visit) => sendPatches(visit, downloadSeries, 'mbox'))
  .get(`${FILE}/mail`, showAttached)
  .get(`${FILE}/parts/:sha256`, async (visit) => {
    const { wanted } = await attachedOf(visit);
    return sendPart(visit, await inWorker({ kind: 'part', sha256: visit.req.param('sha256') }, wanted));
  });

export async function viewerOf(visit: Visit): Promise<Viewer & { isSpam: boolean }> {
  const { tracker, actor, site } = visit.var;
  const item = await getItem(tracker, actor, visit.req.param('id') ?? '');
  return { tracker, actor, reader: personKey(visit), item, isSpam: item.isSpam, root: site.root };
}

async function messageOf(visit: Visit): Promise<{ viewer: Viewer; entry: SeenEntry }> {
  const viewer = await viewerOf(visit);
  const entry = await readEntry(viewer.tracker, viewer.actor, viewer.item, visit.req.param('entry') ?? '');
  if (typeof entry?.text !== 'string') throw notFound();
  return { viewer, entry };
}

async function downloadText(visit: Visit): Promise<Response> {
  const { viewer, entry } = await messageOf(visit);
  const text = entry.fullText ?? '';
  const texts = isVisitor(viewer.actor) ? maskedPieces(ourAddresses(viewer.tracker), text) : [text];
  return sendFile(visit, { name: `${viewer.item.id}.txt`, type: '', size: null, pieces: encoded(texts) });
}

async function showAsSent(visit: Visit): Promise<Response> {
  const { viewer, entry } = await messageOf(visit);
  const formatted = await viewAsSent(viewer, entry);
  if (!formatted) throw notFound();
  const places = { classes: viewer.tracker.classes, root: viewer.root, files: [] };
  return render(visit, 'html-version', {
    id: viewer.item.id,
    entry: entry.id,
    formatted: formattedView(formatted, places),
  });
}

async function sendPatches(
  visit: Visit,
  download: typeof downloadPatch,
  extension: string,
): Promise<Response> {
  const { viewer, entry } = await messageOf(visit);
  return sendBytes(visit, `${viewer.item.id}.${extension}`, await download(viewer, entry.id));
}

async function attachedOf(visit: Visit): Promise<{ file: StoredFile; wanted: Wanted }> {
  const { tracker, actor } = visit.var;
  const file = await getFile(tracker, actor, visit.req.param('id') ?? '');
  if (!isMailFile(file)) throw notFound();
  const load = (): Promise<Buffer | null> => readBlob(tracker.db, file.sha256);
  return { file, wanted: { reader: personKey(visit), id: file.sha256, load } };
}

async function showAttached(visit: Visit): Promise<Response> {
  const { tracker, site } = visit.var;
  const { file, wanted } = await attachedOf(visit);
  const partsAt = `${site.root}/${file.id}/parts/`;
  const mail = await inWorker({ kind: 'attached', partsAt }, wanted);
  const files = mail.files.map((part) => ({
    name: part.name,
    size: sizeText(part.size),
    address: partsAt + part.sha256,
  }));
  const places = { classes: tracker.classes, root: site.root, files };
  return render(visit, 'attached-mail', {
    ...mail,
    id: file.id,
    files,
    plain: new Markup(writePlain(mail.text.slice(0, SHOWN_CHARACTERS), places)),
    clipped: mail.text.length > SHOWN_CHARACTERS,
    formatted:
      typeof mail.formatted === 'object' && mail.formatted ? formattedView(mail.formatted, places) : null,
    unformatted: mail.formatted === 'too heavy',
  });
}

function sendPart(visit: Visit, part: TaskResults['part']): Promise<Response> {
  if (!part) throw notFound();
  return sendBytes(visit, part.name, asBuffer(part.content), part.type);
}

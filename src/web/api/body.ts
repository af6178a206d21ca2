/** Reads a body within the limits, before the library that checks it would read it without any. */

import { createHash } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';
import { collectPosted } from '../../intake/http.js';
import { verbatim } from '../../language/words.js';
import { digestOf } from '../../store/tokens.js';
import { quoted, refused, Refused } from '../../tracker/refusals.js';
import { type Form, readForm } from '../form/form.js';
import type { Room } from '../form/room.js';
import type { FrontDoor } from '../front-door.js';
import { formLimits } from '../guards.js';
import type { Visit, Web } from '../visit.js';
import type { Payload } from './exchange.js';
import { readJson } from './json-body.js';
import type { Operation } from './operation.js';
import { JSON_TYPE } from './send.js';

const typeOf = ({ req }: Visit): string =>
  (req.header('Content-Type') ?? '').split(';')[0]?.trim().toLowerCase() ?? '';

/** Whatever is not multipart is read as JSON, because curl labels it as a form unless it is told otherwise. */
export function readingBody(door: FrontDoor, { body, editsItem }: Operation): MiddlewareHandler<Web> {
  return async (visit, next) => {
    const room = door.roomFor(visit);
    try {
      const isMultipart = typeOf(visit) === 'multipart/form-data';
      if (isMultipart && !editsItem) throw refused('wrong-type', verbatim('Send application/json.'));
      const { json, files } = await (isMultipart ? readParts : readWhole)(visit, room);
      if (!body && json !== '{}') throw refused('bad-value', verbatim('This route takes no body.'));
      const attached = files.map(({ name, sha256 }) => [name, sha256]);
      const digest = digestOf(json + JSON.stringify(attached)).toString('hex');
      visit.set('payload', { digest, files, characters: json.length });
      const { url, method } = visit.req;
      const headers = new Headers(visit.req.raw.headers);
      headers.set('Content-Type', JSON_TYPE['Content-Type']);
      visit.req.raw = new Request(url, { method, headers, body: json });
      await next();
    } finally {
      room.release();
    }
  };
}

type Read = Pick<Payload, 'files'> & { json: string };

async function readWhole(visit: Visit, room: Room): Promise<Read> {
  return { json: await readJson(visit.env.incoming, formLimits(visit), room), files: [] };
}

async function readParts(visit: Visit, room: Room): Promise<Read> {
  const form = await readForm(visit.env.incoming, formLimits(visit), room);
  if (form.fault?.refusal.reason === 'too-large')
    throw refused('too-large', verbatim(form.fault.message.replace('This form', 'This request')));
  if (form.fault) throw form.fault;
  return { json: JSON.stringify(fieldsAsJson(form)), files: form.files };
}

const SET = 'set.';

function fieldsAsJson(form: Form): object {
  const repeated = form.names.find((name) => !name.startsWith(SET) && form.texts(name).length > 1);
  if (repeated)
    throw new Refused({
      reason: 'bad-value',
      quote: verbatim(`${quoted(repeated)} is given twice`),
      field: repeated,
    });
  const values = form.names
    .filter((name) => name.startsWith(SET))
    .map((name) => [name.slice(SET.length), oneOrAll(form.texts(name))] as const);
  const others = form.names
    .filter((name) => !name.startsWith(SET))
    .map((name) => [name, form.text(name)] as const);
  return { set: Object.fromEntries(values), ...Object.fromEntries(others) };
}

const oneOrAll = (texts: string[]): unknown => (texts.length === 1 ? texts[0] : texts);

export function readingMail({ intake }: FrontDoor): MiddlewareHandler<Web> {
  return async (visit, next) => {
    if (typeOf(visit) !== 'message/rfc822')
      throw refused('wrong-type', verbatim('Send the mail as message/rfc822.'));
    const hash = createHash('sha256');
    const body = visit.env.incoming.on('data', (chunk: Buffer) => hash.update(chunk));
    const { release, ...mail } = await collectPosted(intake, body);
    visit.set('payload', { digest: hash.digest('hex'), characters: 0, files: [], mail });
    await next().finally(release);
  };
}

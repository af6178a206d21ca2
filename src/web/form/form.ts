import type { IncomingMessage } from 'node:http';
import type { NewFile } from '../../tracker/change/change.js';
import { Problem } from '../problem.js';
import { type FormLimits, MOST_FIELDS, MOST_TYPED, type Parsed, receive, tooMany } from './body.js';
import { readMultipart } from './multipart.js';
import type { Room } from './room.js';

/** What a POST sent. Line ends are LF. */
export interface Form {
  text(name: string): string | undefined;
  texts(name: string): string[];
  files: NewFile[];
  /** Why it must not be acted on. What was typed can still be handed back. */
  fault: Problem | null;
}

const unreadable = (): Problem => new Problem(400, 'This is not a form that can be read.');

export async function readForm(request: IncomingMessage, limits: FormLimits, room: Room): Promise<Form> {
  const isMultipart = /^multipart\/form-data\s*;/i.test(request.headers['content-type'] ?? '');
  const parsed = await (isMultipart ? readMultipart : readEncoded)(request, limits, room);
  if (!parsed) throw unreadable();
  const { fields, files, fault } = parsed;
  if (fields.reduce((sum, [, text]) => sum + text.length, 0) > MOST_TYPED)
    throw new Problem(413, `A form takes at most ${MOST_TYPED} characters. Attach a longer text as a file.`);

  const hasNul = fields.some(([, text]) => text.includes('\0'));
  const texts = (name: string): string[] =>
    fields.flatMap(([own, text]) => (own === name ? text.replace(/\r\n?/g, '\n') : []));
  return {
    text: (name) => texts(name)[0],
    texts,
    files,
    fault: fault ?? (hasNul ? new Problem(400, 'The form holds a NUL character.') : null),
  };
}

async function readEncoded(request: IncomingMessage, limits: FormLimits, room: Room): Promise<Parsed | null> {
  const chunks: Buffer[] = [];
  const most = { ...limits, bytes: Math.min(limits.bytes, MOST_TYPED) };
  const fault = await receive(request, most, room, (chunk) => chunks.push(chunk));
  if (fault) throw fault;
  const body = Buffer.concat(chunks).toString();
  if (body !== '' && !/^application\/x-www-form-urlencoded\b/i.test(request.headers['content-type'] ?? ''))
    return null;
  if (body.split('&', MOST_FIELDS + 1).length > MOST_FIELDS) throw tooMany(limits);
  return { fields: [...new URLSearchParams(body)], files: [], fault: null };
}

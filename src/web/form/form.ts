import type { IncomingMessage } from 'node:http';
import { say } from '../../language/words.js';
import { inSlices } from '../../mail/strings.js';
import type { NewFile } from '../../tracker/change/change.js';
import { refused, Refused } from '../../tracker/refusals.js';
import { type FormLimits, MOST_FIELDS, MOST_TYPED, type Parsed, receive, tooMany } from './body.js';
import { readMultipart } from './multipart.js';
import type { Room } from './room.js';

/** What a POST sent. Line ends are LF. */
export interface Form {
  names: string[];
  text(name: string): string | undefined;
  texts(name: string): string[];
  characters: number;
  files: NewFile[];
  /** How many files were chosen, counting those that were too large to keep. */
  chosenFiles: number;
  /** False if fields may be missing, such as the tick that makes a message a note. */
  hasAllFields: boolean;
  /** Why it must not be acted on. What was typed can still be handed back. */
  fault: Refused | null;
}

export const withLineFeeds = (text: string): string =>
  inSlices(text, (slice) => slice.split('\r\n').join('\n').split('\r').join('\n'));

const unreadable = (): Refused => refused('bad-value', say('page-form-unreadable'));

export async function readForm(request: IncomingMessage, limits: FormLimits, room: Room): Promise<Form> {
  const isMultipart = /^multipart\/form-data\s*;/i.test(request.headers['content-type'] ?? '');
  const parsed = await (isMultipart ? readMultipart : readEncoded)(request, limits, room);
  if (!parsed) throw unreadable();
  const { fields, fault, ...rest } = parsed;
  const characters = fields.reduce((sum, [, text]) => sum + text.length, 0);
  if (characters > MOST_TYPED) throw refused('too-large', say('page-too-much-typed', { count: MOST_TYPED }));

  const hasNul = fields.some(([, text]) => text.includes('\0'));
  const read = new Map<string, string[]>();
  function texts(name: string): string[] {
    const typed =
      read.get(name) ?? fields.flatMap(([own, text]) => (own === name ? withLineFeeds(text) : []));
    read.set(name, typed);
    return typed;
  }
  return {
    ...rest,
    names: [...new Set(fields.map(([name]) => name))],
    text: (name) => texts(name)[0],
    texts,
    characters,
    fault: fault ?? (hasNul ? refused('bad-value', say('page-nul-in-form')) : null),
  };
}

async function readEncoded(request: IncomingMessage, limits: FormLimits, room: Room): Promise<Parsed | null> {
  const chunks: Buffer[] = [];
  const most = { ...limits, bytes: Math.min(limits.bytes, MOST_TYPED) };
  const fault = await receive(request, most, room, (chunk, isRefused) => isRefused || chunks.push(chunk));
  if (fault) throw fault;
  const body = Buffer.concat(chunks).toString();
  if (body !== '' && !/^application\/x-www-form-urlencoded\b/i.test(request.headers['content-type'] ?? ''))
    return null;
  if (body.split('&', MOST_FIELDS + 1).length > MOST_FIELDS) throw tooMany(limits);
  return {
    fields: [...new URLSearchParams(body)],
    files: [],
    chosenFiles: 0,
    hasAllFields: true,
    fault: null,
  };
}

export const fieldsOf = (form: Form): [name: string, text: string][] =>
  form.names.flatMap((name) => form.texts(name).map((text): [string, string] => [name, text]));

import type { IncomingMessage } from 'node:http';
import { sizeText } from '../../acts/messages.js';
import { english } from '../../language/voice.js';
import { verbatim } from '../../language/words.js';
import { refused, Refused } from '../../tracker/refusals.js';
import { type FormLimits, receive } from '../form/body.js';
import type { Room } from '../form/room.js';

/** JSON is parsed all at once, on the daemon's one thread. That takes long for many bytes, and longer for many values. */
const MOST_BYTES = 8_000_000;
const MOST_VALUES = 20_000;

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = Buffer.from('"\\,[{');

/** Gives JSON that is within the limits and that Postgres can store. An empty body counts as `{}`. */
export async function readJson(request: IncomingMessage, limits: FormLimits, room: Room): Promise<string> {
  const bytes = Math.min(limits.bytes, MOST_BYTES);
  const chunks: Buffer[] = [];
  const count = valueCounter();
  let values = 0;
  const fault = await receive(request, { ...limits, bytes }, room, (chunk, isRefused) => {
    if (isRefused) return;
    chunks.push(chunk);
    values += count(chunk);
  });
  if (fault?.refusal.reason === 'too-large')
    throw refused(
      'too-large',
      verbatim(
        `JSON may have ${english(sizeText(bytes))}.${bytes < limits.bytes ? ' Send larger files as multipart/form-data.' : ''}`,
      ),
    );
  if (fault) throw fault;
  if (values > MOST_VALUES) throw refused('too-large', verbatim(`JSON may have ${MOST_VALUES} values.`));
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks)).trim() || '{}';
    return JSON.stringify(withoutNulls(JSON.parse(text, storable)));
  } catch (error) {
    throw error instanceof Refused
      ? error
      : refused('bad-value', verbatim('The body is not JSON in UTF-8. To send fields with curl, use -F.'));
  }
}

/** Counts the commas and opening brackets that stand outside strings, in the chunks of one text. */
function valueCounter(): (chunk: Buffer) => number {
  let [isInString, isEscaped] = [false, false];
  return (chunk) => {
    let count = 0;
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      if (isEscaped) isEscaped = false;
      else if (byte === QUOTE) isInString = !isInString;
      else if (isInString) isEscaped = byte === BACKSLASH;
      else if (byte === COMMA || byte === BRACKET || byte === BRACE) count++;
    }
    return count;
  };
}

/** Many clients write null for a field that they leave out. Within `set` it means more, and stays. */
function withoutNulls(body: unknown): unknown {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return body;
  return Object.fromEntries(Object.entries(body).filter(([, value]) => value !== null));
}

function storable(field: string, value: unknown): unknown {
  // The schemas would drop this name without a word.
  if (field === '__proto__') throw new Refused({ reason: 'bad-value', quote: verbatim(field), field });
  if (typeof value !== 'string') return value;
  if (value.includes('\0'))
    throw new Refused({ reason: 'bad-value', text: verbatim('The body holds a NUL character.'), field });
  return value.toWellFormed();
}

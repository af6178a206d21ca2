/**
 * A message holds its text three times: whole, without history, and the author's lines. Those are mostly one string,
 * which crossing to another thread would make three. So a long one crosses once, as bytes that are handed over.
 */
import type { Message } from '../../mail/message.js';

const FIELDS = ['text', 'reply', 'authored'] as const;
const LONG_CHARACTERS = 1_000_000;

export interface LongText {
  bytes: Uint8Array<ArrayBuffer>;
  /** The fields that are left empty, as they hold just this. */
  fields: (typeof FIELDS)[number][];
}

/** `spare` is memory that nothing refers to any more. */
export function takeLongText(message: Message, spare: Buffer<ArrayBuffer> | null): LongText | null {
  const { text } = message;
  if (text.length < LONG_CHARACTERS) return null;
  const size = Buffer.byteLength(text);
  const bytes = spare && spare.length >= size ? spare.subarray(0, spare.write(text)) : Buffer.from(text);
  const fields = FIELDS.filter((field) => message[field] === text);
  for (const field of fields) message[field] = '';
  return { bytes, fields };
}

export function putLongText(message: Message, { bytes, fields }: LongText): void {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  for (const field of fields) message[field] = text;
}

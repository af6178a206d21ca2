import type { Message } from '../../src/mail/message.js';
import { type MimeLimits, parseMime } from '../../src/mail/mime/parse.js';
import { readMessage } from '../../src/mail/read.js';

export const LIMITS: MimeLimits = { headerBytes: 1024 * 1024, depth: 30, parts: 1000 };

export function read(raw: string | Buffer): Message {
  return readMessage(parseMime(Buffer.from(raw), LIMITS));
}

/** A mail from Ann, unless the headers say otherwise. */
export function mail(headers: Record<string, string>, body = 'Hello'): string {
  const fields = Object.entries({ From: 'Ann <ann@example.org>', Subject: 'Printer', ...headers });
  return `${fields.map(([name, value]) => `${name}: ${value}\n`).join('')}\n${body}`;
}

export function answer(body: string, type = 'text/plain'): Message {
  return read(mail({ Subject: 'Re: Printer', 'In-Reply-To': '<1@example.org>', 'Content-Type': type }, body));
}

/** A Content-Type header and a body, to follow other headers or to be a part itself. */
export function multipart(subtype: string, ...parts: string[]): string {
  const boundary = `=${subtype.split(';')[0]}=`;
  const body = parts.map((part) => `--${boundary}\n${part}\n`).join('');
  return `Content-Type: multipart/${subtype}; boundary="${boundary}"\n\n${body}--${boundary}--\n`;
}

export function base64Part(type: string, content: Buffer): string {
  const lines = content.toString('base64').replace(/.{76}/g, '$&\n');
  return `Content-Type: ${type}\nContent-Transfer-Encoding: base64\n\n${lines}`;
}

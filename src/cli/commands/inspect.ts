import { loadConfig } from '../../config/load.js';
import { readBytes } from '../../gateway/read/read-bytes.js';
import { withPlaintexts } from '../../identity/encrypted-files.js';
import type { Message } from '../../mail/message.js';
import { orThrow } from '../../tracker/refusals.js';
import { exitCodeOf } from '../exit.js';
import { readMailFile } from '../input.js';
import type { Invocation } from '../session.js';
import { printFields } from '../table.js';
import { print, printJson, warn } from '../terminal.js';

export async function inspect(invocation: Invocation, files: string[]): Promise<void> {
  const config = loadConfig(invocation);
  for (const file of files) {
    try {
      const { message: sent, pieces } = orThrow(await readBytes(config, { raw: await readMailFile(file) }));
      const message = withPlaintexts(sent, pieces);
      if (invocation.json) printJson(summarize(message));
      else printMessage(file, message);
    } catch (error) {
      if (invocation.json) printJson({ error: (error as Error).message });
      else warn((error as Error).message);
      process.exitCode = exitCodeOf(error);
    }
  }
}

function summarize({ from, subject, messageId, text, reply, attachments, automatic }: Message): object {
  const files = attachments.map(({ name, type, content, sha256 }) => ({
    name,
    type,
    size: content.length,
    sha256,
  }));
  return { from, subject, messageId, text, reply, attachments: files, automatic };
}

function printMessage(
  file: string,
  { from, subject, messageId, text, reply, attachments, automatic }: Message,
): void {
  printFields({
    file,
    from: from ? `${from.name} <${from.address}>`.trim() : '(nobody)',
    subject,
    id: messageId,
    automatic,
    files: attachments
      .map(({ name, type, content }) => `${name} (${type}, ${content.length} bytes)`)
      .join(', '),
    trimmed: reply.trim() === text.trim() ? '' : 'the reply is shown; --json has the whole text',
  });
  print('');
  for (const line of reply.split('\n')) print(`| ${line}`.trimEnd());
  print('');
}

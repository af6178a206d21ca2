import { createTransport } from 'nodemailer';
import type { Endpoint } from '../../config/kinds.js';
import { loadConfig } from '../../config/load.js';
import { glance } from '../../gateway/read/parse.js';
import { verbatim } from '../../language/words.js';
import { refused } from '../../tracker/refusals.js';
import { readMailFile } from '../input.js';
import type { Invocation } from '../session.js';
import { print, printJson } from '../terminal.js';

export async function send(
  invocation: Invocation,
  file: string,
  options: { server?: Endpoint; to?: string[] },
): Promise<void> {
  const config = loadConfig(invocation);
  const raw = await readMailFile(file);
  const server = options.server ?? config.smtp.listen;
  const envelope = { from: glance(raw)?.from?.address ?? '', to: options.to ?? [config.tracker.address] };
  try {
    const { response } = await createTransport({ ...server, secure: false, ignoreTLS: true }).sendMail({
      envelope,
      raw,
    });
    if (invocation.json) printJson({ reply: response });
    else print(response);
  } catch (error) {
    const {
      response,
      responseCode = 0,
      message,
    } = error as Error & { response?: string; responseCode?: number };
    throw refused(
      responseCode >= 500 ? 'not-permitted' : 'unavailable',
      verbatim(response ?? `no daemon answers: ${message}`),
    );
  }
}

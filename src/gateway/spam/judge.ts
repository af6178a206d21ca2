import { connect } from 'node:net';
import { addAbortSignal } from 'node:stream';
import type { Endpoint } from '../../config/kinds.js';
import type { Reading } from '../../identity/unwrap.js';
import type { Header } from '../../mail/mime/headers.js';
import { oneLine } from '../../mail/strings.js';
import { quoted } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { type Arrival, type Envelope, runOf } from '../arrival.js';

export interface SpamFinding {
  isSpam: boolean;
  summary: string | null;
}

/** The verdict of an upstream filter, or else of spamd. If spamd is unreachable, the mail passes. */
export async function judgeSpam(
  { config, log }: Tracker,
  arrival: Arrival,
  { outer }: Reading,
): Promise<SpamFinding> {
  const [{ envelope }, run] = [arrival, runOf(arrival)];
  if (run.overridesScreens) return { isSpam: false, summary: null };
  const flag = envelope.client?.trusted === false ? null : spamFlagIn(outer.headers);
  if (flag) return { isSpam: true, summary: `Spam: so says its header ${flag}` };
  if (!config.spam.spamd || run.isHistory) return { isSpam: false, summary: null };
  try {
    const { isSpam, score } = await askSpamd(config.spam.spamd, arrival);
    return { isSpam, summary: `Spam: ${isSpam ? 'yes' : 'no'}, says spamd, with the score ${score}` };
  } catch (error) {
    const cause = (error as Error).message;
    log.warn({ id: arrival.id, error: cause }, 'spamd is away, so the mail passes unchecked');
    return { isSpam: false, summary: `Spam: not checked, as spamd is away (${cause})` };
  }
}

/** The headers by which SpamAssassin, rspamd and Microsoft call a mail spam. */
const FLAGS = new Map([
  ['x-spam-flag', /^yes/i],
  ['x-spam-status', /^yes/i],
  ['x-spam', /^(?:yes|true)/i],
  ['x-rspamd-action', /^(?:reject|add header|rewrite subject)/i],
  ['x-spamd-result', /^\w+: true/i],
  ['x-ms-exchange-organization-scl', /^[5-9]/],
  // With DIR:OUT, the header is the verdict of the sender's own Microsoft tenant, and is ignored.
  ['x-forefront-antispam-report', /^(?!.*\bDIR:OUT\b).*\b(?:SCL:[5-9]|SFV:(?:SPM|SKS|SKB|BLK))\b/],
]);

/** The name of a header that flags the mail. A sender who forges one only holds their own mail. */
function spamFlagIn(headers: Header[]): string | null {
  return headers.find(({ name, value }) => FLAGS.get(name)?.test(value.slice(0, 5000)))?.name ?? null;
}

// Asks SpamAssassin's daemon, in the protocol of its `spamc`.

const SECONDS = 20;
/** spamc's own limit. Of a larger mail, the start is judged. */
const JUDGED_BYTES = 500 * 1024;
const LONGEST_ANSWER = 4096;

/** Throws if spamd is away, slow or at fault. */
async function askSpamd(
  place: Endpoint | { path: string },
  { raw, envelope, received }: Arrival,
): Promise<{ isSpam: boolean; score: string }> {
  const mail = Buffer.concat([Buffer.from(traceOf(envelope, received)), raw.subarray(0, JUDGED_BYTES)]);
  const socket = addAbortSignal(AbortSignal.timeout(SECONDS * 1000), connect(place));
  socket.write(`CHECK SPAMC/1.5\r\nContent-length: ${mail.length}\r\n\r\n`);
  socket.end(mail);
  let answer = '';
  for await (const chunk of socket as AsyncIterable<Buffer>) {
    answer += chunk.toString('latin1');
    if (answer.includes('\r\n\r\n') || answer.length > LONGEST_ANSWER) break;
  }
  const [, verdict, score] = /^SPAMD\/\S+ 0 [^]*^Spam: (\w+) ; (-?[\d.]+ \/ -?[\d.]+)/m.exec(answer) ?? [];
  if (!verdict || !score) throw new Error(`it answered ${quoted(oneLine(answer))}`);
  return { isSpam: /^(?:true|yes)$/i.test(verdict), score };
}

/** SpamAssassin learns of the envelope and the client only from the headers that a mail server would add. */
function traceOf({ from, client }: Envelope, received: Date): string {
  if (!client || client.trusted) return '';
  const word = (text = ''): string => text.replace(/[^!-~]|[<>()]/g, '').slice(0, 255);
  const date = received.toUTCString().replace('GMT', '+0000');
  return `Return-Path: <${word(from)}>\r\nReceived: from ${word(client.helo) || 'unknown'} (unknown [${client.address}]) by postern with ESMTP; ${date}\r\n`;
}

import { type Logger, pino } from 'pino';
import type { Config } from '../config/load.js';
import type { Arrival } from '../gateway/arrival.js';
import type { Receipt } from '../gateway/receipt.js';
import type { Log } from '../tracker/tracker.js';
import { printable, printableJson } from './printable.js';

export interface LogOutput {
  write(line: string): void;
}

export function openLog({ log }: Config, output: LogOutput): Logger {
  const options = {
    level: log.level,
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  return pino(options, output);
}

/** Writes the lines as they are, or in plain words if standard error is a terminal. */
export function standardError(): LogOutput {
  const format = process.stderr.isTTY ? readable : printableJson;
  let lines = '';
  // Under load, one write for each turn of the event loop is much cheaper than one for each line.
  const flush = (): void => {
    process.stderr.write(lines);
    lines = '';
  };
  // A log that cannot be written, as on a full disk, must not stop the mail.
  process.stderr.on('error', () => undefined);
  process.once('exit', flush);
  return {
    write(line) {
      if (!lines) setImmediate(flush);
      lines += format(line);
    },
  };
}

function readable(line: string): string {
  const {
    time = '',
    level = '',
    msg = '',
    ...fields
  } = JSON.parse(line) as Record<string, string | undefined>;
  const pairs = Object.entries(fields).map(
    ([name, value]) => `${name}=${/^\S+$/.test(String(value)) ? String(value) : JSON.stringify(value)}`,
  );
  return `${printable([new Date(time).toTimeString().slice(0, 8), level.toUpperCase().padEnd(5), msg, ...pairs].join(' '))}\n`;
}

/** Logs what became of a mail. Subjects and bodies are kept out of the log. */
export function logReceipt(log: Log, { envelope, raw, oversize }: Arrival, receipt: Receipt): void {
  const { id, outcome, from, destination, item, user, trust, reason, explanation } = receipt;
  const noted = (topic: string): string | undefined =>
    explanation.find((line) => line.startsWith(`${topic}: `))?.slice(topic.length + 2);
  const fields = {
    id,
    outcome,
    reason: reason ?? undefined,
    item: item ?? undefined,
    from: from ?? undefined,
    to: destination.address,
    user: user ?? undefined,
    trust: trust ?? undefined,
    via: envelope.via,
    client: envelope.client?.address,
    bytes: oversize ?? raw.length,
    signature: noted('Signature'),
    fault: noted('Fault') ?? (reason === 'misconfigured' ? noted('Reply') : undefined),
  };
  log[fields.fault ? 'error' : outcome === 'deferred' ? 'warn' : 'info'](fields, 'mail');
}

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ConfigError } from '../../config/kinds.js';
import { packageFile } from '../../config/package-files.js';
import { filesOf, type Reading } from '../../identity/unwrap.js';
import { copyGently } from '../../threads/gently.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import { putLongText } from './long-texts.js';
import type { Report, Task } from './worker.js';

/** Two, so that one slow mail does not hold up all other large mail. */
const MOST_WORKERS = 2;
const IDLE_MS = 5000;
/** An idle thread collects no garbage, so one that read a mail this large is ended. */
const RETIRING_BYTES = 8 * 1024 * 1024;

type Order = Omit<Task, 'raw'> & { raw: Buffer };

const idle = new Map<Worker, NodeJS.Timeout>();
const waiting: (() => void)[] = [];
let busy = 0;

/** Reads a mail in a worker thread, where it stalls no connection and can be stopped. */
export async function readAside(task: Order, seconds: number): Promise<Reading | Refusal> {
  if (busy < MOST_WORKERS) busy++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    const report = await run(task, seconds);
    if ('error' in report)
      throw report.isConfigError ? new ConfigError(report.error) : new Error(report.error);
    if (isRefusal(report.result)) return report.result;
    if (report.longText) putLongText(report.result.message, report.longText);
    return withBuffers(report.result);
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}

async function run(task: Order, seconds: number): Promise<Report> {
  const worker = takeWorker();
  const timeUp = new AbortController();
  const timer = setTimeout(() => timeUp.abort(), seconds * 1000);
  let isReusable = false;
  try {
    // The worker gets a copy, as the mail must still be there to be held if the worker is stopped.
    const raw = await copyGently([task.raw]);
    worker.postMessage({ ...task, raw }, [raw.buffer]);
    const [report] = (await once(worker, 'message', { signal: timeUp.signal })) as [Report];
    isReusable = task.raw.length < RETIRING_BYTES;
    return report;
  } catch (error) {
    throw timeUp.signal.aborted
      ? new Error(`reading it took longer than limits.reading_seconds (${seconds})`)
      : error;
  } finally {
    clearTimeout(timer);
    if (isReusable) rest(worker);
    else await worker.terminate();
  }
}

function takeWorker(): Worker {
  const [worker = new Worker(packageFile('dist/bin/read-worker.cjs')).on('error', () => undefined)] =
    idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);
  return worker;
}

function rest(worker: Worker): void {
  worker.unref();
  idle.set(worker, setTimeout(() => idle.delete(worker) && void worker.terminate(), IDLE_MS).unref());
}

/** A Buffer arrives from another thread as a plain Uint8Array. */
function withBuffers(reading: Reading): Reading {
  for (const file of filesOf(reading)) {
    file.content = Buffer.from(file.content.buffer, file.content.byteOffset, file.content.length);
  }
  return reading;
}

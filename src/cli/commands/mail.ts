import { listMail, type MailFilter, retryMail, showMail } from '../../gateway/log/admin.js';
import { listOutbox, type OutboxFilter, retryOutbox } from '../../outgoing/outbox-admin.js';
import { rawMail } from '../../views/raw.js';
import { exitCodeFor, printReceipt } from '../receipts.js';
import { acting, type Invocation, reading, writing } from '../session.js';
import { printFields, printRows } from '../table.js';
import { print, printBytes, printJson, shortTime } from '../terminal.js';

export function list(invocation: Invocation, filter: MailFilter): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) => {
    printRows(json, await listMail(tracker, actor, filter), {
      ID: (mail) => mail.id,
      RECEIVED: (mail) => shortTime(mail.received, tracker.config.tracker.time_zone),
      FROM: (mail) => mail.from,
      OUTCOME: (mail) => mail.outcome,
      'ITEM OR REASON': (mail) => mail.item ?? mail.reason,
      SUBJECT: ({ subject, withheld }) =>
        withheld ? `(can be read by ${withheld.readers.join(', ')})` : subject,
    });
  });
}

export function show(invocation: Invocation, id: string, options: { raw?: boolean }): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) => {
    if (options.raw) return printBytes(await rawMail(tracker, actor, id));
    const mail = await showMail(tracker, actor, id);
    if (json) return printJson(mail);
    const { envelope, explanation, received, pruned, removed, withheld, ...fields } = mail;
    printFields({
      ...fields,
      received: shortTime(received, tracker.config.tracker.time_zone),
      way: [envelope.via, envelope.client?.address].filter(Boolean).join(' from '),
      envelope: `${envelope.from === undefined ? '' : `<${envelope.from}> `}to <${envelope.recipients.join('')}>`,
      raw: removed ? 'removed' : pruned ? 'not kept' : '',
      withheld: withheld ? `it can be read by ${withheld.readers.join(', ')}` : '',
    });
    print('', ...explanation);
  });
}

export function retry(invocation: Invocation, id: string, options: { release?: boolean }): Promise<void> {
  return acting(invocation, async ({ tracker, actor, json }) => {
    const receipt = await retryMail(tracker, actor, id, options.release);
    printReceipt(receipt, { json, explain: receipt.outcome === 'held' });
    process.exitCode = exitCodeFor(receipt);
  });
}

export function outboxList(invocation: Invocation, filter: OutboxFilter): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) => {
    printRows(json, await listOutbox(tracker, actor, filter), {
      ID: (row) => row.id,
      CREATED: (row) => shortTime(row.created, tracker.config.tracker.time_zone),
      KIND: (row) => row.kind,
      ITEM: (row) => row.item,
      TO: (row) => row.address ?? row.recipient,
      STATE: (row) => row.state,
      TRIES: (row) => row.attempts,
      ERROR: (row) => row.error,
    });
  });
}

export function outboxRetry(invocation: Invocation, ids: number[]): Promise<void> {
  return writing(invocation, async ({ tracker, actor, json }) => {
    const retried = await retryOutbox(tracker, actor, ids);
    if (json) printJson({ retried });
    else print(`${retried} due now`);
  });
}

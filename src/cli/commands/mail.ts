import {
  dropOutbox,
  listMail,
  listOutbox,
  rawMail,
  retryMail,
  retryOutbox,
  showMail,
} from '../../acts/mail.js';
import type { MailFilter } from '../../gateway/log/admin.js';
import type { OutboxFilter } from '../../outgoing/outbox-admin.js';
import { exitCodeFor, printReceipt } from '../receipts.js';
import { type Invocation, sendingAfter, withCaller } from '../session.js';
import { printFields, printRows } from '../table.js';
import { print, printBytes, printJson, shortTime } from '../terminal.js';

export function list(invocation: Invocation, filter: MailFilter): Promise<void> {
  return withCaller(invocation, async (caller) => {
    printRows(invocation.json, await listMail(caller, filter), {
      ID: (mail) => mail.id,
      RECEIVED: (mail) => shortTime(mail.received, caller.tracker.config.tracker.time_zone),
      FROM: (mail) => mail.from,
      OUTCOME: (mail) => mail.outcome,
      'ITEM OR REASON': (mail) => mail.item ?? mail.reason,
      SUBJECT: ({ subject, withheld }) =>
        withheld ? `(can be read by ${withheld.readers.join(', ')})` : subject,
    });
  });
}

export function show(invocation: Invocation, id: string, options: { raw?: boolean }): Promise<void> {
  return withCaller(invocation, async (caller) => {
    if (options.raw) return printBytes(await rawMail(caller, id));
    const mail = await showMail(caller, id);
    if (invocation.json) return printJson(mail);
    const { envelope, explanation, received, pruned, removed, withheld, ...fields } = mail;
    printFields({
      ...fields,
      received: shortTime(received, caller.tracker.config.tracker.time_zone),
      way: [envelope.via, envelope.client?.address].filter(Boolean).join(' from '),
      envelope: `${envelope.from === undefined ? '' : `<${envelope.from}> `}to <${envelope.recipients.join('')}>`,
      raw: removed ? 'removed' : pruned ? 'not kept' : '',
      withheld: withheld ? `it can be read by ${withheld.readers.join(', ')}` : '',
    });
    print('', ...explanation);
  });
}

export function retry(invocation: Invocation, id: string, options: { release?: boolean }): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    const receipt = await retryMail(caller, id, options.release);
    printReceipt(receipt, { json: invocation.json, explain: receipt.outcome === 'held' });
    process.exitCode = exitCodeFor(receipt);
  });
}

export function outboxList(invocation: Invocation, filter: OutboxFilter): Promise<void> {
  return withCaller(invocation, async (caller) => {
    printRows(invocation.json, await listOutbox(caller, filter), {
      ID: (row) => row.id,
      CREATED: (row) => shortTime(row.created, caller.tracker.config.tracker.time_zone),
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
  return sendingAfter(invocation, async (caller) => {
    const retried = await retryOutbox(caller, ids);
    if (invocation.json) printJson({ retried });
    else print(`${retried} due now`);
  });
}

export function outboxDrop(invocation: Invocation, ids: number[]): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    const dropped = await dropOutbox(caller, ids);
    if (invocation.json) printJson({ dropped });
    else print(`${dropped} dropped`);
  });
}

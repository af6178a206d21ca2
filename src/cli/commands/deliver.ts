import type { Envelope } from '../../gateway/arrival.js';
import { parseAssignments } from '../../gateway/commands.js';
import { overall } from '../../gateway/notice.js';
import { receive } from '../../gateway/receive.js';
import { newId } from '../../store/ids.js';
import { getClass } from '../../tracker/reading.js';
import { quoted } from '../../tracker/refusals.js';
import type { Rules } from '../../tracker/tracker.js';
import { exit, exitCodeOf, Failure } from '../exit.js';
import { readMailFile } from '../input.js';
import { exitCodeFor, printReceipt } from '../receipts.js';
import { type Invocation, writing } from '../session.js';
import { printJson, warn } from '../terminal.js';

interface DeliverOptions {
  dryRun?: boolean;
  class?: string;
  set?: string[];
  to?: string[];
  from?: string;
  archive?: boolean;
}

export function deliver(invocation: Invocation, files: string[], options: DeliverOptions): Promise<void> {
  return writing(invocation, async ({ tracker, json }) => {
    const envelope = envelopeOf(tracker, files.length > 0 ? 'file' : 'pipe', options);
    for (const file of files.length > 0 ? files : ['-']) {
      try {
        const raw = await readMailFile(file);
        const receipts = await receive(tracker, {
          id: newId(),
          raw,
          envelope,
          received: new Date(),
          dryRun: options.dryRun,
        });
        for (const receipt of receipts) printReceipt(receipt, { json, explain: options.dryRun ?? false });
        process.exitCode ||= exitCodeFor(overall(receipts));
      } catch (error) {
        if (json) printJson({ error: (error as Error).message });
        else warn((error as Error).message);
        process.exitCode ||= exitCodeOf(error);
      }
    }
  });
}

function envelopeOf(rules: Rules, via: 'file' | 'pipe', options: DeliverOptions): Envelope {
  const assignments = (options.set ?? []).flatMap((text) => {
    const { assignments: given, fault } = parseAssignments(text);
    if (fault) throw new Failure(exit.usage, `write -S ${quoted(text)} as [CLASS.]PROPERTY=VALUE`);
    return given.map(({ property, text: value }) => {
      const [name = '', className] = property.split('.').reverse();
      return { property: name, text: value, className };
    });
  });
  const className = options.class && getClass(rules, options.class).name;
  return {
    via,
    from: options.from,
    recipients: options.to ?? [],
    className,
    assignments,
    archive: options.archive,
  };
}

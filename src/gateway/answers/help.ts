import { keyWrites } from '../../identity/key-evidence.js';
import { resumption } from '../../outgoing/bounces.js';
import { type Answer, automaticAnswers } from '../../outgoing/outbox.js';
import type { Rules } from '../../tracker/tracker.js';
import type { Sender } from '../identify.js';
import { duplicateMarker } from '../log/duplicates.js';
import { causeOf, isAnswerable, type Mail } from '../mail.js';
import type { Verdict } from '../verdict.js';

/** A mail with the subject "Help" that has a file, or goes to an item's address, is a real report. */
export function asksForHelp({ message, destination }: Mail): boolean {
  return (
    message.subject.trim().toLowerCase() === 'help' &&
    !destination.designator &&
    message.attachments.length === 0
  );
}

export async function answerHelp(mail: Mail, sender: Sender): Promise<Verdict> {
  const { tracker, read, message, arrival, from } = mail;
  if (!isAnswerable(message, arrival)) {
    return {
      outcome: 'ignored',
      reason: 'generated',
      explanation: ['Machines and lists get no answer'],
      writes: [],
    };
  }
  const answer = await automaticAnswers(tracker, read, [
    {
      kind: 'answer',
      recipient: from.address,
      content: { ...causeOf(message), ...guide(tracker) },
    },
  ]);
  return {
    outcome: 'answered',
    marker: await duplicateMarker(mail),
    // Asking for help registers nobody, so a key that a stranger sent along is not stored.
    writes: [
      ...answer,
      ...(sender.isNew
        ? []
        : [
            ...keyWrites(sender.proof.keys, sender.user.username),
            ...resumption(sender.user, [from.address]),
          ]),
    ],
    explanation: answer.length > 0 ? [] : ['No guide is sent: this address has had its answers for the hour'],
  };
}

function guide({ config, classes }: Rules): Answer {
  const className = config.tracker.default_class;
  const properties = [...(classes.get(className)?.properties ?? [])].map(
    ([name, { type, multiple, values }]) => ({
      name,
      values: values?.join(', ') ?? (multiple ? `a list of ${type} values` : type),
    }),
  );
  const variables = { class: className, classes: [...classes.keys()], properties };
  return { template: 'help', subject: `How to use ${config.tracker.name} by mail`, variables };
}

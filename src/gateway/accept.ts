import { proofWrites } from '../identity/proof.js';
import { resumption } from '../outgoing/bounces.js';
import { announcements, type Answer, automaticAnswer } from '../outgoing/outbox.js';
import type { Write } from '../store/writes.js';
import type { Change } from '../tracker/change.js';
import type { Rules } from '../tracker/tracker.js';
import { registration } from '../tracker/users.js';
import { membersOf } from '../tracker/values.js';
import { isOurs } from './destinations.js';
import { duplicateMarker } from './duplicates.js';
import { type Person, registrationAllowance, type Sender } from './identify.js';
import { causeOf, isAnswerable, type Mail } from './mail.js';
import { threadWrites } from './threads.js';
import type { Verdict } from './verdict.js';

/** Gathers all else that an approved change brings with it. */
export async function accept(mail: Mail, sender: Sender, guests: Person[], change: Change): Promise<Verdict> {
  const { tracker, message, arrival, from } = mail;
  const joined = guests.filter(({ user }) => membersOf(change.values.nosy).includes(user.username));
  const newcomers = [sender, ...joined].filter((person) => person.isNew).map((person) => person.user);
  const isAcknowledged =
    !change.draft.item && isAnswerable(message, arrival) && !isOurs(tracker, from.address);
  const acknowledgement = {
    kind: 'acknowledgement',
    recipient: from.address,
    entry: change.id,
    content: causeOf(message),
  } as const;
  const writes: Write[] = [
    ...newcomers.map(registration),
    ...(newcomers.length > 0 ? (await registrationAllowance(mail)).spend(newcomers.length) : []),
    ...proofWrites(sender.proof, sender.user.username),
    ...resumption(sender.user, [from.address]),
    ...(await threadWrites(mail, change)),
    ...(arrival.envelope.archive ? [] : announcements(tracker, change, causeOf(message))),
    ...(isAcknowledged ? await automaticAnswer(tracker, mail.read, acknowledgement) : []),
  ];
  return {
    outcome: change.draft.item ? 'updated' : 'created',
    change,
    writes,
    marker: await duplicateMarker(mail),
    explanation: newcomers.map(
      ({ username, roles }) => `Registers: ${username}, with the roles ${roles.join(', ') || '(none)'}`,
    ),
  };
}

/** With a file or an item's own address, "Help" is a report. */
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
  const answer = await automaticAnswer(tracker, read, {
    kind: 'answer',
    recipient: from.address,
    content: { ...causeOf(message), ...guide(tracker) },
  });
  return {
    outcome: 'answered',
    marker: await duplicateMarker(mail),
    // Asking for help registers nobody, so a stranger's key has no owner to go to.
    writes: [
      ...answer,
      ...(sender.isNew
        ? []
        : [...proofWrites(sender.proof, sender.user.username), ...resumption(sender.user, [from.address])]),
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

import { keyWrites } from '../identity/key-evidence.js';
import { trustOf } from '../identity/proof.js';
import { resumption } from '../outgoing/bounces.js';
import { announcements, type Answer, automaticAnswers, type Queued } from '../outgoing/outbox.js';
import { reaches } from '../security/trust.js';
import type { Write } from '../store/writes.js';
import type { Change } from '../tracker/change/change.js';
import type { Rules } from '../tracker/tracker.js';
import { addressProofs, registration } from '../tracker/users/users.js';
import { membersOf } from '../tracker/values.js';
import { noticeOf, type Remark, remarksOn } from './answers/remarks.js';
import { type Person, registrationAllowance, type Sender } from './identify.js';
import { duplicateMarker } from './log/duplicates.js';
import { causeOf, isAnswerable, type Mail } from './mail.js';
import type { Target } from './route.js';
import { isOurs } from './route/destinations.js';
import { threadWrites } from './route/threads.js';
import type { Orders } from './syntax/own-commands.js';
import type { Verdict } from './verdict.js';

/** What led to a change. */
export interface Grounds {
  sender: Sender;
  guests: Person[];
  target: Target;
  orders: Orders;
}

/** Gathers all else that an approved change brings with it. */
export async function accept(
  mail: Mail,
  { sender, guests, target, orders }: Grounds,
  change: Change,
): Promise<Verdict> {
  const { tracker, message, arrival, from } = mail;
  const proved = provedAddresses(mail, sender, target);
  const joined = guests.filter(({ user }) => membersOf(change.values.nosy).includes(user.username));
  const newcomers = [sender, ...joined]
    .filter((person) => person.isNew)
    .map(({ user }) => ({ ...user, unproved: user.unproved.filter((address) => !proved.includes(address)) }));
  const remarks = remarksOn(orders, target);
  const writes: Write[] = [
    ...newcomers.map(registration),
    ...(newcomers.length > 0 ? (await registrationAllowance(mail)).spend(newcomers.length) : []),
    ...(sender.isNew ? [] : addressProofs(sender.user, proved)),
    ...keyWrites(sender.proof.keys, sender.user.username),
    ...resumption(sender.user, [from.address]),
    ...(await threadWrites(mail, sender.proof.domain.proved?.ids ?? [], change)),
    ...(arrival.envelope.archive ? [] : announcements(tracker, change, causeOf(message))),
    ...(await automaticAnswers(tracker, mail.read, answersTo(mail, change, remarks))),
  ];
  return {
    outcome: change.draft.item ? 'updated' : 'created',
    change,
    writes,
    marker: await duplicateMarker(mail),
    remarks: remarks.map(({ text }) => text),
    explanation: [
      ...newcomers.map(
        ({ username, roles }) => `Registers: ${username}, with the roles ${roles.join(', ') || '(none)'}`,
      ),
      ...remarks.map(({ text }) => `Remark: ${text}`),
    ],
  };
}

/** The addresses whose owner has shown up with this mail. */
function provedAddresses({ from, message }: Mail, { proof }: Sender, { parent }: Target): string[] {
  return [
    ...(reaches(trustOf(proof, 'mail'), 'domain') ? [from.address] : []),
    ...(parent.kind === 'ours' && !message.automatic ? [parent.address] : []),
  ];
}

function answersTo(mail: Mail, change: Change, remarks: Remark[]): Queued[] {
  const { tracker, message, arrival, from } = mail;
  if (!isAnswerable(message, arrival) || isOurs(tracker, from.address)) return [];
  const [recipient, content] = [from.address, causeOf(message)];
  const acknowledgement: Queued = { kind: 'acknowledgement', recipient, entry: change.id, content };
  return [
    ...(change.draft.item ? [] : [acknowledgement]),
    ...(remarks.length > 0
      ? [{ kind: 'answer' as const, recipient, content: { ...content, ...noticeOf(mail, remarks) } }]
      : []),
  ];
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
    // Asking for help registers nobody, so a stranger's key has no owner to go to.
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

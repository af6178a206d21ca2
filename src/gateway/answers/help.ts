import { keyWrites } from '../../identity/key-evidence.js';
import { say } from '../../language/words.js';
import { ENGLISH } from '../../language/files.js';
import { withoutGatewayTags } from '../../mail/gateway-tags.js';
import { isDeviceLine } from '../../mail/reply/device-line.js';
import { resumption } from '../../outgoing/bounces.js';
import { senderOf } from '../../outgoing/compose/heading.js';
import { type Answer, automaticAnswers } from '../../outgoing/outbox.js';
import { ANONYMOUS } from '../../security/grant.js';
import { knowsOf, wouldBeItem } from '../../tracker/permissions.js';
import type { Rules } from '../../tracker/tracker.js';
import { asRecipient } from '../../tracker/users/users.js';
import { splitList } from '../../tracker/values.js';
import { causeOf, mayBeAnswered } from '../answerable.js';
import type { Sender } from '../identify.js';
import { languageOf } from '../language.js';
import { duplicateMarker } from '../log/duplicates.js';
import type { ProvedMail } from '../mail.js';
import type { Verdict } from '../verdict.js';

const LONGEST_HELP_WORD = 20;
const LONGEST_REQUEST = 200;

const wordsOf = (text: string): string[] => foldedWord(text).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
const foldedWord = (text: string): string => text.normalize().toLowerCase();

/** The languages in which the subject is the word for "help". */
function languagesAsking({ rules: { languages }, message }: ProvedMail): string[] {
  const subject = foldedWord(withoutGatewayTags(message.subject));
  if (subject.length > LONGEST_HELP_WORD) return [];
  return languages.known.filter((tag) =>
    splitList(foldedWord(languages.voice('customer', tag).say(say('help-words')))).includes(subject),
  );
}

/** Under the subject "Help", a mail is a real report if it says anything, has a file, or goes to an item's address. */
export function asksForHelp(mail: ProvedMail): boolean {
  const { rules, message, destination, from } = mail;
  if (destination.designator || message.attachments.length > 0 || message.quotes || message.inReplyTo)
    return false;
  if (message.authored.length >= LONGEST_REQUEST) return false;
  const asking = languagesAsking(mail);
  if (asking.length === 0) return false;
  const fillers = [...asking, ...rules.languages.offered].flatMap((tag) =>
    wordsOf(rules.languages.voice('customer', tag).say(say('help-fillers'))),
  );
  const name = wordsOf(from.name);
  const saysNothing = (text: string): boolean =>
    text.length < LONGEST_REQUEST &&
    wordsOf(text).every((word) => fillers.includes(word) || name.includes(word));
  // Text that was trimmed as a sign-off may be the report, unless it starts with the sender's name or is a phone's.
  const signature =
    message.text
      .slice(message.authored.length, 2000)
      .split('\n')
      .find((line) => wordsOf(line).length > 0) ?? '';
  return saysNothing(message.authored) && (saysNothing(signature) || isDeviceLine(signature));
}

export async function answerHelp(mail: ProvedMail, sender: Sender): Promise<Verdict> {
  const { rules, facts, from } = mail;
  if (!mayBeAnswered(mail, sender.proof)) {
    return {
      outcome: 'ignored',
      reason: 'generated',
      explanation: ['Machines, lists and senders who fail SPF get no answer'],
      writes: [],
    };
  }
  const answer = await automaticAnswers(rules, facts, [
    {
      kind: 'answer',
      recipient: from.address,
      content: {
        ...causeOf(mail),
        ...guide(rules, sender, mail.destination.address),
        language: await languageAsked(mail, sender),
      },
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

/** People try "help" in any language, so that word alone says nothing of theirs. */
async function languageAsked(mail: ProvedMail, { user, isNew }: Sender): Promise<string | undefined> {
  const { languages } = mail.rules;
  const asking = languagesAsking(mail);
  const byWord = asking.includes(ENGLISH) ? undefined : asking.find((tag) => languages.offered.includes(tag));
  const isUnknown = isNew || user.username === ANONYMOUS;
  return byWord ?? (isUnknown ? await languageOf(languages, mail.message, mail.marks.language) : undefined);
}

function guide(rules: Rules, { user }: Sender, address: string): Answer {
  const { config, classes } = rules;
  const className = config.addresses.get(address)?.class ?? config.tracker.default_class;
  const own = wouldBeItem(className, user.username);
  const known = [...(classes.get(className)?.properties ?? [])].filter(([name]) =>
    knowsOf(rules, asRecipient(user), own, name),
  );
  const properties = known.map(([name, { type, multiple, values }]) => ({
    name,
    values: values?.join(', ') ?? say(multiple ? 'help-list-of-type' : 'help-type', { type }),
  }));
  const sets = rules.security.hasNodePermission(asRecipient(user), 'Edit', own, 'status');
  const variables = {
    address,
    class: className,
    classes: [...classes.keys()],
    properties,
    sets,
    closed: classes.get(className)?.workflow.closed[0],
  };
  return {
    template: 'help',
    subject: say('subject-help', { tracker: senderOf(config, address).name }),
    through: address,
    variables,
  };
}

import { trustOf } from '../../identity/proof.js';
import { say, sentences, type Words } from '../../language/words.js';
import { readForward } from '../../mail/reply/forward.js';
import type { Answer } from '../../outgoing/outbox.js';
import { REACHES_NOBODY, reachesNobody } from '../../outgoing/reach.js';
import { hearersOf } from '../../outgoing/recipients.js';
import { shortfallsOf } from '../../outgoing/shortfalls.js';
import { type Change, type Draft, judgedNode } from '../../tracker/change/change.js';
import { LINKED_BY_TOKEN, ONLY_LINKED } from '../../tracker/change/merge.js';
import { remarksOnMove } from '../../tracker/change/move-effects.js';
import { quoted } from '../../tracker/refusals.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import { asRecipient, type User, userByAddress } from '../../tracker/users/users.js';
import { membersOf } from '../../tracker/values.js';
import type { Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import { peopleOn } from '../marks.js';
import type { Plan } from '../plan.js';
import { recipientsOf } from '../route/participants.js';
import { findStrayCommand } from '../syntax/stray-commands.js';
import { remarksOnKeys } from './key-mail.js';

/** The address may be forged, so the notice repeats little of the mail. */
const MOST_REPEATED = 3;

const LEFT_OUT_OF_SUBJECT = say('remark-subject-left-out');
const LEFT_OUT_OF_TEXT = say('remark-text-left-out');
const STRUCK_OUT = say('remark-struck-out');
const LEFT_OUT_AS_ASTRAY = say('remark-astray-left-out');
const HOW_TO_REDIRECT = say('remark-how-to-redirect');
const HOW_TO_PUBLISH = say('remark-how-to-publish');
const TOKEN_ENDED = say('remark-token-ended');
const STRAY_COMMAND = say('remark-stray-command');
const WITHHELD = say('remark-withheld');
const HOW_TO_DELEGATE = say('remark-how-to-delegate');
const OWN_WORDS_KEPT = say('remark-own-words-kept');
const ONLY_LEFT = say('remark-only-left');
const STAYS_ENCRYPTED = say('remark-stays-encrypted');
const NOBODY_ADDED = say('remark-nobody-added');

export interface Remark {
  /** It is also part of the SMTP reply, so it never quotes the mail. */
  text: Words;
  commands: string[];
}

export async function remarksOn(
  mail: ProvedMail,
  sender: Sender,
  plan: Plan,
  change: Change,
): Promise<Remark[]> {
  const { user, proof } = sender;
  const {
    commands: { leftOut, struck },
    target,
  } = plan;
  const isSent = mail.run.tells;
  const stray = strayCommandOf(mail, sender, plan, change);
  const hasShownToken =
    proof.token &&
    needsToken(mail, user) &&
    peopleOn(mail.rules, mail.message, mail.marks).some((address) => !user.addresses.includes(address));
  const remarks = [
    leftOut.inSubject.length > 0 && { text: LEFT_OUT_OF_SUBJECT, commands: leftOut.inSubject },
    leftOut.inText.length > 0 && {
      text: target.isAstray ? LEFT_OUT_AS_ASTRAY : LEFT_OUT_OF_TEXT,
      commands: leftOut.inText,
    },
    struck.length > 0 && { text: STRUCK_OUT, commands: struck },
    ...mail.custody.obstacles.map((obstacle) => ({
      text: sentences(STAYS_ENCRYPTED, obstacle),
      commands: [],
    })),
    ...remarksOnKeys(mail.message.commands, proof.keys).map((text) => ({ text, commands: [] })),
    stray && { text: STRAY_COMMAND, commands: [stray] },
    isSent &&
      (await reachesNobody(mail.rules, mail.facts, change, await recipientsOf(mail, sender))) && {
        text: REACHES_NOBODY,
        commands: [],
      },
    ...(isSent ? await shortfallsOf(mail.rules, mail.facts, change) : []).map(({ text, names }) => ({
      text,
      commands: names,
    })),
    isSent && (await remarkOnForward(mail, sender, change)),
    change.draft.merge?.kind === 'linked' && {
      text: change.draft.origin.actor.trust === 'token' ? LINKED_BY_TOKEN : ONLY_LINKED,
      commands: [],
    },
    ...(await remarksOnMove(mail.rules, mail.facts, change)).map((text) => ({ text, commands: [] })),
    target.forLine?.forward &&
      mail.subject.isReply &&
      change.noteId && { text: OWN_WORDS_KEPT, commands: [] },
    hasContent(plan.draft) && !hasContent(change.draft) && { text: ONLY_LEFT, commands: [] },
    plan.withholds && { text: WITHHELD, commands: [] },
    target.doubt && {
      text: sentences(
        say('remark-kept-as-note', { doubt: target.doubt }),
        target.isAstray ? HOW_TO_REDIRECT : HOW_TO_PUBLISH,
      ),
      commands: [],
    },
    hasShownToken && {
      text: trustOf(proof, 'recipients') === 'address' ? sentences(TOKEN_ENDED, NOBODY_ADDED) : TOKEN_ENDED,
      commands: [],
    },
  ];
  return remarks.flatMap((remark) => remark || []);
}

const hasContent = ({ message, files }: Draft): boolean => Boolean(message ?? files?.length);

/** Whether the user's rights depend on a reply token. A customer's do not, so its end is not worth a remark. */
function needsToken({ rules }: ProvedMail, { roles, requiredTrust }: User): boolean {
  const levels = [
    requiredTrust,
    ...roles.flatMap((role) => rules.security.roles.get(role) ?? []).map(({ trust }) => trust),
  ];
  return levels.includes('token') || levels.includes('self-key');
}

/** Only a sender who may give commands, or whose mail became a note by doubt, is told of a mistyped command. */
function strayCommandOf(
  { rules, message }: ProvedMail,
  { user }: Sender,
  { target }: Plan,
  { draft, values }: Change,
): string | null {
  if (!draft.message || target.forLine?.forward) return null;
  const givesCommands = rules.security.hasNodePermission(
    asRecipient(user),
    'Edit',
    judgedNode(draft, values),
    'status',
  );
  return givesCommands || target.doubt ? findStrayCommand(message.authored, rules.classes) : null;
}

/** Whoever forwards a customer's mail tends to think that the item is now the customer's. */
async function remarkOnForward(
  mail: ProvedMail,
  { user }: Sender,
  { draft, values }: Change,
): Promise<Remark | null> {
  const { rules, facts, subject, message, destination } = mail;
  if (draft.item || draft.delegation || subject.isReply || subject.copiedBy !== 'forward') return null;
  const author = readForward(message)?.from?.address;
  if (
    author &&
    (user.addresses.includes(author) ||
      membersOf(values.nosy).includes((await userByAddress(facts, author))?.username ?? author))
  )
    return null;
  const hearers = await hearersOf(rules, facts, null, judgedNode(draft, values), {
    address: destination.address,
  });
  const isAlone = [...hearers.keys()].every((username) => username === user.username);
  const mayDelegate = rules.security.hasNodePermission(
    asRecipient(user),
    'Delegate',
    judgedNode(draft, values),
  );
  if (!isAlone && !mayDelegate) return null;
  return {
    text: sentences(
      say(isAlone ? 'remark-forward-alone' : 'remark-forward-unanswered'),
      mayDelegate && HOW_TO_DELEGATE,
    ),
    commands: [],
  };
}

export function remarksAsAnswer({ logged, decrypted, destination }: ProvedMail, remarks: Remark[]): Answer {
  const repeated = (commands: string[]): string[] =>
    decrypted ? [] : commands.slice(0, MOST_REPEATED).map((command) => quoted(withoutTokens(command)));
  return {
    template: 'left-out',
    subject: say('subject-left-out'),
    through: destination.address,
    variables: {
      id: logged.id,
      address: destination.address,
      remarks: remarks.map(({ text, commands }) => ({ text, commands: repeated(commands) })),
    },
  };
}

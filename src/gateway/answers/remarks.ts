import { trustOf } from '../../identity/proof.js';
import { english } from '../../language/voice.js';
import { readForward } from '../../mail/reply/forward.js';
import { REMARK_SUBJECT } from '../../outgoing/compose/subject.js';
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

/** The address may be forged, so the notice repeats little of the mail. */
const MOST_REPEATED = 3;

const LEFT_OUT_OF_SUBJECT =
  'A command in the subject was left out, as it may be copied from the mail that you answer or forward. To apply it, put it on a "/set" line.';
const LEFT_OUT_OF_TEXT =
  'A line with "/set", "/answer", "/for", "/merge" or "/move" was left out, as it may be part of a quotation. To apply it, make it the first line of a mail.';
const STRUCK_OUT =
  'A line with "/set", "/answer", "/for", "/merge" or "/move" is struck out, at least in part. It was not applied, and is not in the message.';
const LEFT_OUT_AS_ASTRAY = 'Its commands were left out, as they may be meant for another item.';
const HOW_TO_REDIRECT =
  'Check the number, and send it again as a reply to a notification about the right item.';
const HOW_TO_PUBLISH = 'To publish it, send it again as a reply to a notification that is not about a note.';
const TOKEN_ENDED =
  'Others have now seen your secret reply address, so that address has ended. To go on with the item, reply to the remark that is mailed to you.';
const STRAY_COMMAND =
  'A line looks like a command, but is none. A command starts its line, as in "/set status=resolved" or "/note". If it is text, indent it by four spaces.';
const WITHHELD =
  "Your mail quotes someone else's, which customers are not shown. If they are to read it, paste its words into a reply.";
const HOW_TO_DELEGATE =
  'To add them, reply with "/set nosy=+ADDRESS". A forward with the line "/for" opens the item in their name.';
const OWN_WORDS_KEPT =
  'The item begins with the mail that you quote, and your own words are an internal note. To send them to the customer, reply to a notification.';
const ONLY_LEFT = 'You have left the item. Your text and files were left out, as you may not add to it.';
const STAYS_ENCRYPTED = 'An encrypted file or block was not decrypted, so it cannot be read here.';
const NOBODY_ADDED = 'To and Cc added nobody to the item.';

export interface Remark {
  /** It is also part of the SMTP reply, so it never quotes the mail. */
  text: string;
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
      text: `${STAYS_ENCRYPTED} ${english(obstacle)}`,
      commands: [],
    })),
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
      text: `The message was kept as an internal note, as ${target.doubt}. ${target.isAstray ? HOW_TO_REDIRECT : HOW_TO_PUBLISH}`,
      commands: [],
    },
    hasShownToken && {
      text: trustOf(proof, 'recipients') === 'address' ? `${TOKEN_ENDED} ${NOBODY_ADDED}` : TOKEN_ENDED,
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
  const who = isAlone ? 'Nobody else will hear of it, not even' : 'No answer will reach';
  return {
    text: `The item is yours. ${who} the sender of the mail that you forwarded.${mayDelegate ? ` ${HOW_TO_DELEGATE}` : ''}`,
    commands: [],
  };
}

export function remarksAsAnswer({ logged, decrypted, destination }: ProvedMail, remarks: Remark[]): Answer {
  const repeated = (commands: string[]): string[] =>
    decrypted ? [] : commands.slice(0, MOST_REPEATED).map((command) => quoted(withoutTokens(command)));
  return {
    template: 'left-out',
    subject: REMARK_SUBJECT,
    through: destination.address,
    variables: {
      id: logged.id,
      address: destination.address,
      remarks: remarks.map(({ text, commands }) => ({ text, commands: repeated(commands) })),
    },
  };
}

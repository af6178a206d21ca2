import { say } from '../language/words.js';
import { joinsNosy } from '../tracker/change/workflow.js';
import { designate, type ItemClass } from '../tracker/classes.js';
import type { Item } from '../tracker/items.js';
import { maySee, wouldBeItem } from '../tracker/permissions.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { alertOf, openItemOf } from './alerts.js';
import { actorOf, type Sender } from './identify.js';
import { isMarkedAsNote, type ProvedMail } from './mail.js';
import { CAME_BEFORE } from './proof/ciphertext.js';
import { isAstray, keptBack } from './route/astray.js';
import { classToOpen, findTwin, indiscretionOf, staysAsNote } from './route/discretion.js';
import { type ForLine, readForLine } from './route/for-line.js';
import { findNamed, findThreaded, fits, guessItem, type Match } from './route/match.js';
import { type Secrecy, secrecyOf, secrecyOfForward } from './route/notes.js';
import { findParent, type Parent } from './route/parent.js';
import { isAnswerLine } from './syntax/answer-lines.js';
import { actingLinesOf } from './syntax/assignments.js';
import { traceLineage } from './threads.js';

export interface Target extends Secrecy {
  itemClass: ItemClass;
  /** Null: the mail opens a new item. */
  item: Item | null;
  /** For a new item: the one that the mail named or answered, and could not join. */
  linkedTo: Item | null;
  parent: Parent;
  /** The mail was written about another item, so none of its commands is for this one. */
  isAstray: boolean;
  /** Who in To and Cc may join `nosy`. `readers` means only those who may see the item already. */
  invites: 'anyone' | 'readers' | 'nobody';
  forLine: ForLine | null;
  description: string;
}

export async function route(mail: ProvedMail, sender: Sender): Promise<Target | Refusal> {
  const { rules } = mail;
  if (mail.custody.isReplay) return { reason: 'undecryptable', advice: CAME_BEFORE };
  const newClass = await classToOpen(mail, sender);
  const forLine = sender.isSentCopy ? null : await readForLine(mail, sender, newClass);
  if (isRefusal(forLine)) return forLine;
  const named = await findNamed(mail);
  const found = forLine ? null : await findMatch(mail, sender, named, newClass);
  if (isRefusal(found)) return found;
  const indiscretion = found && (await indiscretionOf(mail, found.item, found === named));
  const joined = indiscretion && !staysAsNote(mail, sender, found.item) ? null : found;
  const match = joined ?? (forLine ? null : await findTwin(mail, sender, newClass));

  const item = match?.item ?? null;
  const className = item?.class ?? newClass;
  const itemClass = rules.classes.get(className);
  if (!itemClass) return { reason: 'misconfigured', advice: say('no-class', { class: className }) };
  const meant = named && !isRefusal(named) ? named.item : (await traceLineage(mail)).items[0];
  const parent = await findParent(mail, sender, item);
  const astray = item !== null && match === named && (await isAstray(mail, sender, item, parent));
  const usual = astray
    ? keptBack(mail, sender, item)
    : forLine?.forward
      ? await secrecyOfForward(mail, forLine.forward)
      : await secrecyOf(mail, sender, item ?? wouldBeItem(className, sender.user.username), parent);
  if (isRefusal(usual)) return usual;
  const secrecy = joined && indiscretion && !usual.internal ? { internal: true, doubt: indiscretion } : usual;
  const mayJoin = item && (parent.kind === 'foreign' || sender.isSentCopy) ? 'readers' : 'anyone';
  const isClosedToGuests = !joinsNosy(rules.config.tracker.recipients_join, item);
  const invites = secrecy.internal || match?.isGuess || isClosedToGuests ? 'nobody' : mayJoin;
  const linkedTo = item || meant?.hidden ? null : (meant ?? null);
  const description = match
    ? `${designate(match.item)}, by ${match.by}`
    : `a new ${className}${linkedTo ? `, linked to ${designate(linkedTo)}` : ''}`;
  return { itemClass, item, linkedTo, parent, isAstray: astray, invites, forLine, description, ...secrecy };
}

async function findMatch(
  mail: ProvedMail,
  sender: Sender,
  named: Match | Refusal | null,
  className: string,
): Promise<Match | Refusal | null> {
  const alert = alertOf(mail);
  if (alert) {
    const item = await openItemOf(mail, alert);
    return item && fits(mail, sender, item) ? { item, by: 'its alert', isGuess: true } : null;
  }
  if (!named) return (await findThreaded(mail, sender)) ?? guessItem(mail, sender, className);
  const isUnknown = isRefusal(named) || !maySee(mail.rules, actorOf(sender), named.item);
  // A command was meant for the named item, and must not act on another.
  const opensAnother =
    isUnknown &&
    (mail.rules.config.tracker.unknown_items === 'open' || mail.run.overridesScreens) &&
    !hasCommands(mail);
  return opensAnother ? findThreaded(mail, sender) : named;
}

function hasCommands(mail: ProvedMail): boolean {
  const { rules, subject, message } = mail;
  const inSubject = subject.assignments.length > 0 || subject.fault !== null || subject.misspelt !== null;
  if (message.commands.some(isAnswerLine)) return true;
  return inSubject || isMarkedAsNote(mail) || actingLinesOf(message.commands, rules.classes).length > 0;
}

export function describeTarget({ description }: Target): string {
  return `Target: ${description}`;
}

/**
 * Staff who answer below or inside a quotation would show a customer what they quote: our mail to them, with
 * the properties that it lists, or a colleague's. Such lines stay only in the untrimmed text.
 */
import { squeezed } from '../../mail/compare.js';
import { hasQuotations, withoutQuotations } from '../../mail/reply/history.js';
import { FACT_MARK, isLineOfFacts, isSurelyOurs, VIA_MARK } from '../../outgoing/compose/own-lines.js';
import { HISTORY } from '../../tracker/permissions.js';
import { latestTexts } from '../../tracker/query/for-mail.js';
import { readersOf } from '../../tracker/readership.js';
import { showValue } from '../../tracker/values.js';
import type { Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import type { Target } from '../route.js';
import { customersOf } from '../route/participants.js';

const COMPARED = { count: 50, characters: 200_000 };

/** Mail programs wrap quoted lines at about 72 columns, and none much earlier than this. */
const NARROWEST_WRAP = 56;

const hasPastedFacts = (reply: string): boolean =>
  reply.includes(FACT_MARK) && reply.split('\n').some(isSurelyOurs);

/** Whether the mail's history is one that its sender may see, and some readers of the item may not. */
export function hasPrivateHistory(
  { rules, message }: ProvedMail,
  { user }: Sender,
  { item, internal }: Target,
): boolean {
  if (!item || internal || !(message.quotes || hasPastedFacts(message.reply))) return false;
  const readers = readersOf(rules, item);
  return readers.includes(user, HISTORY) && readers.someLack(HISTORY);
}

export async function withoutPrivateHistory(
  mail: ProvedMail,
  sender: Sender,
  target: Target,
): Promise<{ words: string; withholds?: boolean }> {
  const { rules, message } = mail;
  const { item, itemClass } = target;
  if (
    !item ||
    !hasPrivateHistory(mail, sender, target) ||
    !(hasQuotations(message.reply) || hasPastedFacts(message.reply))
  )
    return { words: message.reply };

  const said = (await latestTexts(mail.facts, item, COMPARED)).map(squeezed).join('\n');
  const customers = await customersOf(mail, item);
  const { tracker: settings, addresses } = rules.config;
  const known = [
    settings.address,
    ...addresses.keys(),
    VIA_MARK,
    ...customers.flatMap((user) => [user.name || [], user.addresses].flat()),
  ];
  // People type answers into the quoted mail without marks. So a quotation of us or of a customer may hold the answer.
  const mayHoldAnswer = (source: string): boolean =>
    known.some((each) => source.toLowerCase().includes(each.toLowerCase()));
  const isForward = mail.subject.copiedBy === 'forward' && !mail.subject.isReply;
  const values = squeezed(Object.values(item.values).map(showValue).join('\n'));
  let withholds = false;
  let lineOfOurs = '';
  const words = withoutQuotations(message.reply, ({ text, isOwn, isAttributed, source }) => {
    const mayBeWrapped =
      lineOfOurs !== '' &&
      text.trim() !== '' &&
      lineOfOurs.length + (text.trim().split(' ', 1)[0] ?? '').length >= NARROWEST_WRAP;
    const isFact = isOwn ? isSurelyOurs(text) : isLineOfFacts(rules.classes, itemClass, text);
    lineOfOurs = isFact || mayBeWrapped ? text : '';
    const isOthers = !isOwn && source !== null && !isForward && !mayHoldAnswer(source);
    const isUnwanted = (isAttributed || isFact || mayBeWrapped || isOthers) && !said.includes(squeezed(text));
    // An answer that is typed right below a long line of ours cannot be told from that line's end.
    const isDoubtful = mayBeWrapped && !isFact && !isAttributed && !values.includes(squeezed(text));
    withholds ||= isUnwanted && (isOthers || isOwn || isDoubtful);
    return isUnwanted;
  });
  return { words, withholds };
}

import type { Proof } from '../../identity/proof.js';
import { say } from '../../language/words.js';
import { contentsOfFile, textsOf } from '../../mail/contents.js';
import type { Attachment, Message } from '../../mail/message.js';
import { inSlices } from '../../mail/strings.js';
import type { Write } from '../../store/writes.js';
import { designate, type Designator } from '../../tracker/classes.js';
import { findItem } from '../../tracker/items.js';
import { maySee } from '../../tracker/permissions.js';
import type { Rules } from '../../tracker/tracker.js';
import {
  findToken,
  isTextFile,
  type ReplyToken,
  tokenExposure,
  tokensIn,
} from '../../tracker/users/reply-tokens.js';
import { actingAt, asRecipient, type User, userByAddress } from '../../tracker/users/users.js';
import type { Arrival } from '../arrival.js';
import type { SentMail, Setting } from '../mail.js';
import { marksOf, peopleOn } from '../marks.js';

/** An honest mail has one or two reply tokens, and each costs a lookup or a write. */
const MOST_TOKENS = 20;
const LARGEST_OPENED_FILE = 1024 * 1024;

function tokensInAddresses({ envelope }: Pick<Setting, 'envelope'>, message: Message | null): string[] {
  const named = [...(message?.to ?? []), ...(message?.cc ?? [])].map(({ address }) => address);
  return tokensIn([...envelope.recipients, ...named].join(' '));
}

/** A reply token counts if the mail is from the user whom it was mailed to, and is about the same item. */
export async function checkToken(mail: SentMail): Promise<Pick<Proof, 'token' | 'tokenFault'>> {
  const { rules, facts, message, from, subject, destination } = mail;
  const secrets = rules.config.outgoing.reply_tokens ? tokensInAddresses(mail, message) : [];
  if (secrets.length === 0) return { token: null, tokenFault: null };

  const user = await userByAddress(facts, from.address);
  const tokens = await Promise.all(secrets.slice(0, MOST_TOKENS).map((secret) => findToken(facts, secret)));
  const own = tokens.filter((token) => token && user?.addresses.includes(token.address));
  const target = subject.designator ?? destination.designator;
  const isForTarget = own.find((each) => target && each?.designator === designate(target));
  const token = isForTarget ?? (user && target && (await tokenLedTo(mail, user, target, own))) ?? null;
  if (token && user && target && !(await opensAnother(mail, user, target)))
    return { token, tokenFault: null };
  const tokenFault = own.length > 0 ? say('token-other-item') : say('token-ended');
  return { token: null, tokenFault };
}

/** The reply token of the item to which an old number leads, if the user may see it there. */
async function tokenLedTo(
  { rules, facts }: SentMail,
  user: User,
  designator: Designator,
  tokens: (ReplyToken | null)[],
): Promise<ReplyToken | null> {
  const item = await findItem(facts, designator);
  if (!item || !maySee(rules, asRecipient(user), item)) return null;
  return tokens.find((token) => token?.item === item.key) ?? null;
}

/** A reply token is for one item, and must not vouch for a new item that its mail opens instead. */
async function opensAnother(
  { rules, facts }: SentMail,
  user: User,
  designator: Designator,
): Promise<boolean> {
  if (rules.config.tracker.unknown_items !== 'open') return false;
  const item = await findItem(facts, designator);
  return !item || !maySee(rules, actingAt(user, 'token'), item);
}

/** Ends each reply token that this mail has shown to others, whatever becomes of the mail. */
export function endExposedTokens(rules: Rules, arrival: Arrival, message: Message | null): Write[] {
  if (!message || !rules.config.outgoing.reply_tokens) return [];
  const others = peopleOn(rules, message, marksOf(message));
  const inMail = [...tokensInAddresses(arrival, message), ...tokensIn(message.text)];
  // A reply token in a file always ends, because readers can download the file and it cannot always be cut out.
  const inFiles = message.attachments
    .filter((file) => isTextFile(file) || isOutlookMail(file))
    .flatMap(tokensInFile);
  const exposures = (secrets: string[], seenBy: string[] | null): Write[] =>
    [...new Set(secrets)].slice(0, MOST_TOKENS).map((secret) => tokenExposure({ secret, seenBy }));
  return [...exposures(inMail, others), ...exposures(inFiles, null)];
}

function isOutlookMail({ type, name }: Attachment): boolean {
  return type === 'application/vnd.ms-outlook' || /\.msg$/i.test(name);
}

function tokensInFile(file: Attachment): string[] {
  // Without its zero bytes, an address in UTF-16 reads as ASCII.
  const plain = inSlices(file.content.toString('latin1'), (slice) => slice.replaceAll('\0', ''));
  const decoded = file.content.length <= LARGEST_OPENED_FILE ? [...textsOf(contentsOfFile(file))] : [];
  return [plain, ...decoded].flatMap(tokensIn);
}

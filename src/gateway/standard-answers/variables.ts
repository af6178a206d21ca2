/** What a standard answer may print. Customers choose some of it, so none of it may read as a command later. */
import type { Voice } from '../../language/voice.js';
import type { Mailbox } from '../../mail/message.js';
import { oneLine } from '../../mail/strings.js';
import { ANONYMOUS, type Node, type ProvedActor, type Value } from '../../security/grant.js';
import type { Facts } from '../../store/lookups.js';
import { NODE } from '../../templates/require-tag.js';
import { designate, parseDesignator } from '../../tracker/classes.js';
import { findItem, type Item } from '../../tracker/items.js';
import { maySee } from '../../tracker/permissions.js';
import { languageOfItem } from '../../tracker/queues.js';
import { readersOf } from '../../tracker/readership.js';
import type { Rules } from '../../tracker/tracker.js';
import { cleanName, findUser, type User, userByName } from '../../tracker/users/users.js';
import { membersOf } from '../../tracker/values.js';
import { isSeenWithMessages } from './sight.js';

/** The message that an answer goes into. */
export interface Occasion {
  rules: Rules;
  facts: Facts;
  actor: ProvedActor;
  /** The stored item, or the one that would be opened. */
  item: Item | Node;
  isNote: boolean;
  /** Whom a new item is opened for. */
  customer?: Mailbox | undefined;
}

export async function variablesOf(occasion: Occasion): Promise<object> {
  const { facts, actor, item, isNote } = occasion;
  const [author, customer] = await Promise.all([userByName(facts, actor.username), customerOf(occasion)]);
  const stored = 'key' in item && { id: designate(item), number: item.number, creation: item.creation };
  const creator = asWords(customer.username);
  return {
    item: { ...(await valuesOf(occasion)), ...stored, class: item.class, creator, [NODE]: item },
    customer: { name: asWords(customer.name), username: creator },
    author: { name: asWords(author?.name ?? ''), username: actor.username },
    note: isNote,
  };
}

/** An answer is written for the item's customer, in the language of our mail to them. */
export async function customersVoice(occasion: Occasion): Promise<Voice> {
  const { rules, facts, item } = occasion;
  const [{ language }, ofAddress] = await Promise.all([
    customerOf(occasion),
    'key' in item ? languageOfItem(rules, facts, item) : undefined,
  ]);
  return rules.languages.voice('customer', language, ofAddress);
}

async function customerOf({
  facts,
  item,
  customer,
}: Occasion): Promise<Pick<User, 'name' | 'username' | 'language'>> {
  const written = customer?.address ?? String(item.values.creator);
  const user = await (customer ? findUser : userByName)(facts, written);
  const username = user?.username ?? written;
  return {
    username,
    language: user?.language ?? null,
    name: username === ANONYMOUS ? '' : user?.name || cleanName(customer?.name ?? ''),
  };
}

async function valuesOf(occasion: Occasion): Promise<Record<string, Value>> {
  const { rules, actor, item, isNote } = occasion;
  const values: Record<string, Value> = {};
  for (const [name, { type, multiple }] of rules.classes.get(item.class)?.properties ?? []) {
    if (!maySee(rules, actor, item, name) || !isSeenWithMessages(rules, item.class, isNote, name)) continue;
    const value = item.values[name] ?? null;
    if (type === 'item') {
      const ids = await publicAmong(occasion, membersOf(value));
      values[name] = multiple ? ids : (ids[0] ?? null);
    } else if (typeof value === 'string') values[name] = asWords(value);
    else values[name] = Array.isArray(value) ? membersOf(value).map(asWords) : value;
  }
  return values;
}

/** Some reader of the message may not know of any other item. */
async function publicAmong({ rules, facts, item }: Occasion, ids: readonly string[]): Promise<string[]> {
  const designators = ids.flatMap((id) => parseDesignator(rules.classes, id, item.class) ?? []);
  const others = await Promise.all(designators.map((designator) => findItem(facts, designator)));
  return others.flatMap((other) => (other && readersOf(rules, other).isPublic() ? designate(other) : []));
}

/** One line, which opens no code block: that would turn the commands that are typed below it into text. */
function asWords(value: string): string {
  return oneLine(value).replace(/([`~"'])(?=\1\1)/g, '$1\u200b');
}

/** As lax as `/note` is about what may stand before it. */
const COMMAND_SLASH =
  /(?<=^(?:[\p{Zs}\p{Cf}]{0,3}|(?<![^])[\s\p{Cf}]{1,80}))\/(?=[a-z]+\p{Cf}*(?![^\s:]))/gimu;

/**
 * A template has no command lines left, so any in its output were made by values. They get a sign that only looks
 * like a slash, because the page puts this text into a form, from which it comes back as typed.
 */
export function defused(text: string): string {
  return text.replace(COMMAND_SLASH, '∕');
}

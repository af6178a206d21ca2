import { say } from '../language/words.js';
import { ANONYMOUS, type Value } from '../security/grant.js';
import type { Sql } from '../store/pool.js';
import { MODERATION, type PropertyChange } from '../tracker/change/change.js';
import type { Values } from '../tracker/items.js';
import type { Rules } from '../tracker/tracker.js';
import type { User } from '../tracker/users/users.js';
import { isEmpty, membersOf } from '../tracker/values.js';
import type { Plan } from './plan.js';
import { type MailRow, placeOfMail } from './raw-mail.js';
import { type Columns, mapChanges, mapStrings, type Row } from './rows.js';

export interface Person extends Pick<User, 'username' | 'name' | 'addresses'> {
  /** The retired user without name or address, who stands in the journal in their place. */
  standIn: string;
  formerNames: FormerName[];
}

/** What a user who was joined to this one was called. */
export interface FormerName {
  /** Their user name, unless that was an address. */
  alias: string | null;
  name: string;
}

export function formerNamesOf(sql: Sql, username: string): Promise<FormerName[]> {
  return sql.query('select alias, name from former_names where username = $1 order by id', [username]);
}

/** Rows from before the person registered are recorded under their address. */
export const namesOf = ({ username, addresses }: Person): string[] => [username, ...addresses];

/** Each transaction that names the stand-in calls this, so an erasure that is cut off leaves no stray user. */
export async function addStandIn(sql: Sql, { standIn }: Person): Promise<void> {
  await sql.query(
    `insert into users (username, roles, retired) values ($1, '{}', true) on conflict do nothing`,
    [standIn],
  );
}

/** Takes the person off every list of users. As an item's creator, and in its history, the stand-in replaces them. */
export function withoutPerson(
  { classes }: Rules,
  { table, after, class: className }: Row,
  person: Person,
): Columns {
  const { username, standIn } = person;
  const namesUser = (name: string): boolean =>
    name !== MODERATION && (classes.get(className ?? '')?.properties.get(name)?.type ?? 'user') === 'user';
  const renamed = <T>(value: T): T => mapStrings(value, (text) => (text === username ? standIn : text));

  if (table === 'items') {
    const values = Object.entries(after.properties as Values).flatMap(([name, value]): [string, Value][] => {
      if (name === 'creator' || !namesUser(name))
        return [[name, name === 'creator' ? renamed(value) : value]];
      const rest = Array.isArray(value) ? membersOf(value).filter((member) => member !== username) : value;
      return rest === username || isEmpty(rest) ? [] : [[name, rest]];
    });
    return { properties: Object.fromEntries(values) };
  }
  if (table !== 'journal') return after;
  return {
    ...after,
    author: renamed(after.author),
    delegate: renamed(after.delegate),
    changes: mapChanges(after.changes as PropertyChange[], (name, value) =>
      namesUser(name) ? renamed(value) : value,
    ),
    ...(after.author === username && { author_name: null, fingerprint: null, signature_fault: null }),
  };
}

/** An address can change hands. Mail that its former holder sent is spared when its present holder is erased. */
export function sparingFormerHolders(
  mails: MailRow[],
  person?: Person,
): { mails: MailRow[]; spared: Plan['kept'] } {
  const [addresses, names] = [new Set(person?.addresses), new Set(person && [...namesOf(person), ANONYMOUS])];
  const isAnothers = ({ sender, owner }: MailRow): boolean =>
    addresses.has(sender ?? '') && owner !== null && !names.has(owner);
  return {
    mails: mails.filter((mail) => !isAnothers(mail)),
    spared: mails.filter(isAnothers).map((mail) => ({
      ...placeOfMail({ ...mail, sender: null }),
      why: say('kept-other-sender', { owner: mail.owner ?? '' }),
      entry: null,
    })),
  };
}

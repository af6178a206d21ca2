import { defineLookup, type Facts } from '../../store/lookups.js';
import { itemJson } from '../../tracker/items.js';
import { anonymousUser, userByAddress, userByName } from '../../tracker/users/users.js';
import { addressOfItem } from '../recipients.js';
import { type About, type Job, mailedEntryJson, type Row } from './courier.js';

const aboutEntry = defineLookup<Omit<About, 'theirs'>>(
  `select json_build_object('entry', ${mailedEntryJson}, 'address', ${addressOfItem('journal.item')},
     'item', (select ${itemJson} from items where key = journal.item))
   from journal where id = asked.key`,
);

/** The key is an entry, a blank and a user's name. */
const latestMailOnSameItem = defineLookup<About['theirs']>(
  `select json_build_object('messageId', message_id, 'subject', subject, 'automatic', automatic)
   from mails where id = (
     select mail from journal
     where item = (select item from journal where id = split_part(asked.key, ' ', 1))
       and author = substr(asked.key, strpos(asked.key, ' ') + 1)
       and mail is not null and delegate is null and not internal
     order by position desc limit 1)`,
);

/** Adds to an outbox row what it is about and whom it is for, as they are now. */
export async function jobOf(facts: Facts, row: Row): Promise<Job> {
  const { kind, entry, recipient } = row;
  const isNotification = kind === 'notification';
  const [about, theirs, user, anonymous] = await Promise.all([
    entry ? aboutEntry(facts, entry) : null,
    entry && isNotification ? latestMailOnSameItem(facts, `${entry} ${recipient}`) : null,
    (isNotification ? userByName : userByAddress)(facts, recipient),
    anonymousUser(facts),
  ]);
  return { ...row, about: about && { ...about, theirs }, user, anonymous };
}

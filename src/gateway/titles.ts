import { trustOf } from '../identity/proof.js';
import { isSameTitle } from '../mail/gateway-tags.js';
import { inert, isNoticeSubject } from '../outgoing/compose/subject.js';
import { reaches } from '../security/trust.js';
import { defineLookup } from '../store/lookups.js';
import type { OwnSubject } from '../tracker/change/change.js';
import type { Designator } from '../tracker/classes.js';
import type { Item } from '../tracker/items.js';
import { changesAfterOpening } from '../tracker/journal.js';
import { LONGEST_VALUE, showValue } from '../tracker/values.js';
import type { Sender } from './identify.js';
import type { Mail } from './mail.js';

/** The key is "class number title". The journal is searched only if the item's present title differs. */
const titlesByNumber = defineLookup<string[]>(
  `select (select json_agg(title)
           from ${changesAfterOpening('items.key', 'title')}, unnest(array[change ->> 'from', change ->> 'to']) as title
           where title <> '')
   from items where class = split_part(asked.key, ' ', 1) and number = split_part(asked.key, ' ', 2)::bigint
     and concat_ws(' ', class, number, properties ->> 'title') <> asked.key`,
);

/** The titles that an item has had, unless the subject has its present one. */
export function formerTitles({ facts, subject }: Mail, item: Designator): Promise<string[] | null> {
  return titlesByNumber(
    facts,
    `${item.class} ${Math.min(item.number, 2 ** 31)} ${subject.title.slice(0, LONGEST_VALUE).toWellFormed()}`,
  );
}

/** The subject, unless it only repeats a title that the item has or had, or one of our own subjects. */
export async function ownSubject(mail: Mail, { proof }: Sender, item: Item): Promise<OwnSubject | null> {
  const { subject, message } = mail;
  const isRepeated = (title: string): boolean =>
    isSameTitle(title, subject.title) || isSameTitle(inert(title), subject.title);
  if (
    !subject.title ||
    message.gesture ||
    isNoticeSubject(subject.title) ||
    isRepeated(showValue(item.values.title))
  )
    return null;
  if ((await formerTitles(mail, item))?.some(isRepeated)) return null;
  const trust = trustOf(proof, 'subject');
  return {
    text: subject.title.slice(0, LONGEST_VALUE).toWellFormed(),
    trust: reaches(trust, trustOf(proof, 'mail')) ? null : trust,
  };
}

import { trustOf } from '../../identity/proof.js';
import { isSameTitle } from '../../mail/gateway-tags.js';
import { inert, REMARK_SUBJECT } from '../../outgoing/compose/subject.js';
import { reaches } from '../../security/trust.js';
import { defineLookup } from '../../store/lookups.js';
import type { Assignment, OwnSubject } from '../../tracker/change/change.js';
import type { Designator } from '../../tracker/classes.js';
import type { Item } from '../../tracker/items.js';
import { changesAfterOpening } from '../../tracker/journal.js';
import { readersOf } from '../../tracker/readership.js';
import { LONGEST_VALUE, showValue } from '../../tracker/values.js';
import { actorOf, type Sender } from '../identify.js';
import type { Mail, ProvedMail } from '../mail.js';
import type { Target } from '../route.js';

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
  if (!subject.title || message.gesture || [showValue(item.values.title), REMARK_SUBJECT].some(isRepeated))
    return null;
  if ((await formerTitles(mail, item))?.some(isRepeated)) return null;
  const trust = trustOf(proof, 'subject');
  return {
    text: subject.title.slice(0, LONGEST_VALUE).toWellFormed(),
    trust: reaches(trust, trustOf(proof, 'mail')) ? null : trust,
  };
}

/** Lists and other desks add these to a subject, and nobody means a new title by them. */
const TAGS = /\[[^[\]]*\]/g;

/** Under `tracker.subject_sets_title`. Without the right to set the title, the mail is filed with its own subject. */
export async function newTitle(mail: ProvedMail, sender: Sender, target: Target): Promise<Assignment | null> {
  const { rules, subject, marks, decrypted } = mail;
  const { item, internal, parent } = target;
  if (!rules.config.tracker.subject_sets_title || !item || internal || sender.isSentCopy) return null;
  // The title is the subject of later mail, which is encrypted only if the item is confidential.
  if (decrypted && !item.confidential) return null;
  const isOthersWords =
    marks.isAutomatic ||
    subject.copiedBy === 'forward' ||
    subject.misspelt !== null ||
    (subject.hasOtherPrefix && subject.designator !== null) ||
    (parent.kind === 'foreign' && !readersOf(rules, item).isPublic());
  const words = subject.title.replace(TAGS, '').trim();
  if (isOthersWords || !words || isSameTitle(words, showValue(item.values.title).replace(TAGS, '')))
    return null;

  const trust = trustOf(sender.proof, 'subject');
  if (!rules.security.hasNodePermission({ ...actorOf(sender), trust }, 'Edit', item, 'title')) return null;
  const own = await ownSubject(mail, sender, item);
  return own && { property: 'title', text: own.text, trust };
}

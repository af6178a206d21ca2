import { trustOf } from '../../identity/proof.js';
import { isSameTitle } from '../../mail/gateway-tags.js';
import type { Assignment } from '../../tracker/change/change.js';
import { readersOf } from '../../tracker/readership.js';
import { showValue } from '../../tracker/values.js';
import { actorOf, type Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import type { Target } from '../route.js';
import { ownSubject } from './own-subject.js';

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

/** Where a change does less than its author expects. Mail, pages and commands all tell them. */

import { say, type Sentence } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import type { Facts } from '../store/lookups.js';
import type { Change } from '../tracker/change/change.js';
import { joiningBy, newAssignee } from '../tracker/change/workflow.js';
import { maySee } from '../tracker/permissions.js';
import { readersOf } from '../tracker/readership.js';
import type { Rules } from '../tracker/tracker.js';
import { usersByName } from '../tracker/users/users.js';
import { differenceOf, membersOf, MOST_MEMBERS } from '../tracker/values.js';
import { remarkOnLargeFiles } from './large-files.js';

export interface Shortfall {
  /** It names nobody and nothing, because it is also part of an SMTP reply. */
  text: Sentence;
  names: string[];
}

const CANNOT_SEE = say('remark-cannot-see');
const NOSY_IS_FULL = say('remark-nosy-full', { most: MOST_MEMBERS });

export async function shortfallsOf(rules: Rules, facts: Facts, change: Change): Promise<Shortfall[]> {
  const names = await addedOutsiders(rules, facts, change);
  return [
    names.length > 0 && { text: CANNOT_SEE, names },
    findsNosyFull(rules, change) && { text: NOSY_IS_FULL, names: [] },
    await remarkOnLargeFiles(rules, facts, change),
  ].flatMap((each) => each || []);
}

async function addedOutsiders(
  rules: Rules,
  facts: Facts,
  { draft, values, newcomers }: Change,
): Promise<string[]> {
  const { actor } = draft.origin;
  const node = { class: draft.itemClass.name, values };
  const isAsked = draft.assignments.some(({ property, isStanding }) => property === 'nosy' && !isStanding);
  if (!isAsked || !maySee(rules, actor, node, 'nosy')) return [];
  const { added } = differenceOf(draft.item?.values.nosy ?? null, values.nosy ?? null);
  const readers = readersOf(rules, node);
  return [...(await usersByName(facts, added)), ...newcomers].flatMap((user) =>
    user.username === actor.username || readers.includes(user) ? [] : user.username,
  );
}

function findsNosyFull(rules: Rules, { draft, values }: Change): boolean {
  const nosy = membersOf(values.nosy);
  if (nosy.length < MOST_MEMBERS) return false;
  const joining = [
    ...joiningBy(rules, draft),
    ...(draft.invited?.usernames ?? []),
    newAssignee(draft, values),
  ];
  return joining.some((username) => username !== null && username !== ANONYMOUS && !nosy.includes(username));
}

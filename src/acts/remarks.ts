import { firstOf, say, type Sentence } from '../language/words.js';
import { remarkOnLargeFiles } from '../outgoing/large-files.js';
import { type Shortfall, shortfallsOf } from '../outgoing/shortfalls.js';
import type { Facts } from '../store/lookups.js';
import { type Change, judgedNode } from '../tracker/change/change.js';
import { remarksOnMove } from '../tracker/change/move-effects.js';
import { maySee } from '../tracker/permissions.js';
import { refused } from '../tracker/refusals.js';
import type { Rules } from '../tracker/tracker.js';

const MOST_NAMED = 5;

export const NOTE_UNASKED = say('remark-note-unasked');

/** What the actor could not tell from the changed item, in whole sentences. */
export async function remarksOn(rules: Rules, facts: Facts, change: Change): Promise<Sentence[]> {
  const added = addedUnseen(rules, change);
  return [
    ...(added.length > 0 ? [say('remark-added', { people: firstOf(added, MOST_NAMED) })] : []),
    ...(await shortfallsOf(rules, facts, change)).map(sentencesOf),
    ...(await remarksOnMove(rules, facts, change)),
  ];
}

export async function askAboutLargeFiles(rules: Rules, facts: Facts, change: Change): Promise<void> {
  const remark = await remarkOnLargeFiles(rules, facts, change);
  if (remark) throw refused('unconfirmed-file', say('remark-not-sent-yet', { remark: sentencesOf(remark) }));
}

const sentencesOf = ({ text, names }: Shortfall): Sentence =>
  names.length > 0 ? say('remark-that-is', { remark: text, names: firstOf(names, MOST_NAMED) }) : text;

/** A customer may add people to a list that they cannot see. They are named as typed, which reveals no user name. */
function addedUnseen(rules: Rules, { draft, values }: Change): string[] {
  if (maySee(rules, draft.origin.actor, judgedNode(draft, values), 'nosy')) return [];
  return draft.assignments
    .flatMap(({ property, text }) => (property === 'nosy' ? text.split(',') : []))
    .map((word) => word.trim().replace(/^\+\s*/, ''))
    .filter((word) => !/^(?:-.*|me|)$/is.test(word));
}

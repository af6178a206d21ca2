/** A program can make a change depend on the item being as it has read it. */

import { createHash } from 'node:crypto';
import { verbatim } from '../language/words.js';
import { defineLookup, type Facts } from '../store/lookups.js';
import { jsonGently } from '../threads/gently.js';
import { type Item, nameAsked } from '../tracker/items.js';
import { designate } from '../tracker/classes.js';
import { refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { type Shown, showItem } from './items.js';

const latestPosition = defineLookup<number>(
  'select to_json(max(position)) from journal where item = asked.key',
);

/**
 * A hash of what the reader sees, so it does not betray a note or a hidden value. What became of notifications is left
 * out, because that changes by itself a moment after each message.
 */
export async function versionOf({ summary, linked, spam, entries }: Shown): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of jsonGently([summary, linked, spam, entries])) hash.update(piece);
  return hash.digest('hex').slice(0, 32);
}

/** Refuses unless the item has one of the versions. Gives the premise under which it still has when the change commits. */
export async function requireVersion(
  caller: Caller,
  facts: Facts,
  item: Item,
  versions: string[],
): Promise<{ position: number | undefined }> {
  const position = (await latestPosition(facts, item.key)) ?? undefined;
  if (versions.includes(await versionOf(await showItem(caller, nameAsked(item))))) return { position };
  throw refused(
    'changed-meanwhile',
    verbatim(`${designate(item)} has changed since you read it, so nothing was done.`),
  );
}

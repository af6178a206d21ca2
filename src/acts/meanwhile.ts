/** A form acts on what its author saw. If that has changed in a way that matters, it is refused. */

import { ourAddresses } from '../gateway/destinations.js';
import {
  choiceLabel,
  itemName,
  propertyLabel,
  say,
  type Sentence,
  sentences,
  series,
} from '../language/words.js';
import { defineLookup, type Facts } from '../store/lookups.js';
import type { Draft } from '../tracker/change/change.js';
import { designate } from '../tracker/classes.js';
import type { Item } from '../tracker/items.js';
import { maySee } from '../tracker/permissions.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { IS_WORD } from '../tracker/query/waiting.js';
import { readersOf } from '../tracker/readership.js';
import { excerpt, refused, type Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { usersByName } from '../tracker/users/users.js';
import { writtenValue } from '../tracker/values.js';
import { masked } from '../views/masking.js';
import { type Intent, locate } from './carry-out.js';
import type { Wish } from './edit.js';

/** An item as a page showed it. */
export interface Shown {
  id: string;
  /** The id of its latest entry. */
  entry: string | undefined;
  values: ReadonlyMap<string, string>;
  /** The form had a field for the status, and its author left that as it was. */
  keepsStatus?: boolean;
  /** If the page listed the items that staff have linked to it: how many more there were. Those listed are `Shown` too. */
  moreLinked?: number | undefined;
}

const MOST_NAMED = 3;

const [ITEM, ENTRY] = [`split_part(asked.key, ' ', 1)`, `split_part(asked.key, ' ', 2)`];

const writtenSince = defineLookup<{ position: number; authors: string[] }>(
  `select json_build_object(
     'position', (select max(position) from journal where item = ${ITEM}),
     'authors', array(
       select distinct author from journal
       where item = ${ITEM} and position > (select position from journal where id = ${ENTRY})
         and ${IS_WORD}))`,
);

interface Comparison {
  /** What has happened that the change must not pass over, as a sentence. */
  news: Sentence | null;
  /** What the draft must carry, so that there is still no news when it is committed. */
  premises: Pick<Draft, 'position' | 'keepsStatus'>;
}

/**
 * Gives the intents with their premises. `id` is the name under which an item was asked for, if that may be another. All
 * the news is told at once, because sending the form again passes over all of it.
 */
export async function unlessChanged(
  caller: Caller,
  facts: Facts,
  intents: (Intent & { id?: string })[],
  shown: Shown[],
): Promise<Intent[]> {
  const byId = new Map(shown.map((each) => [each.id, each]));
  const [checked, news]: [Intent[], Sentence[]] = [[], []];
  for (const { id, ...intent } of intents) {
    const { item } = intent;
    const comparison =
      item && (await compareWithShown(caller, facts, item, intent, byId.get(id ?? designate(item))));
    if (comparison?.news) news.push(comparison.news);
    checked.push({ ...intent, ...comparison?.premises });
  }
  if (news.length > 0) throw changedMeanwhile(news);
  return checked;
}

/** For an act that changes no field, such as deleting. It too must not pass over a customer's new message. */
export async function checkNoNews(caller: Caller, shown: Shown[]): Promise<void> {
  const { facts } = caller.tracker.db;
  const intents: (Intent & { id: string })[] = [];
  for (const { id } of shown) intents.push({ id, ...(await locate(caller, facts, id)), assignments: [] });
  await unlessChanged(caller, facts, intents, shown);
}

/** An answer must not go to the customer of an item that was linked after the form listed the others. */
export function checkLinkedAsShown(copies: Intent[], shown: Shown[]): void {
  const more = shown.find((each) => each.moreLinked !== undefined)?.moreLinked;
  const listed = new Set(shown.map(({ id }) => id));
  const others = copies.flatMap(({ item }) => (item && !listed.has(designate(item)) ? designate(item) : []));
  if (more === undefined || others.length <= more) return;
  throw changedMeanwhile([
    more === 0 ? say('meanwhile-linked', { items: others.join(', ') }) : say('meanwhile-more-linked'),
  ]);
}

async function compareWithShown(
  caller: Caller,
  facts: Facts,
  item: Item,
  wish: Wish,
  shown: Shown | undefined,
): Promise<Comparison> {
  const { tracker, actor } = caller;
  // The door refuses a hidden item, in words that reveal nothing.
  if (!shown || !maySee(tracker, actor, item)) return { news: null, premises: {} };
  if (designate(item) !== shown.id)
    return {
      news: say(item.movedTo ? 'meanwhile-moved' : 'meanwhile-merged', {
        item: itemName(shown.id),
        other: itemName(designate(item)),
      }),
      premises: {},
    };
  const since = shown.entry === undefined ? null : await writtenSince(facts, `${item.key} ${shown.entry}`);
  const customers = await customersAmong(caller, facts, item, since?.authors ?? []);
  const events = [
    ...(customers.length > 0
      ? [say('meanwhile-wrote', { people: customers.slice(0, MOST_NAMED).join(', ') })]
      : []),
    ...changedFields(caller, item, wish, shown),
  ];
  return {
    news:
      events.length > 0
        ? say('meanwhile-on', { item: itemName(shown.id), events: series('and', events) })
        : null,
    premises: {
      position: since?.position,
      ...(shown.keepsStatus && maySee(tracker, actor, item, 'status') && { keepsStatus: true }),
    },
  };
}

function changedMeanwhile(news: Sentence[]): Refused {
  return refused('changed-meanwhile', say('changed-meanwhile', { news: sentences(...news) }));
}

/** Those who may be waiting for an answer. The item's own customer is not held up by what others write. */
async function customersAmong(
  { tracker, actor }: Caller,
  facts: Facts,
  item: Item,
  authors: string[],
): Promise<string[]> {
  const { creator } = item.values;
  if (creator === actor.username || !maySee(tracker, actor, item, 'messages')) return [];
  const readers = readersOf(tracker, item);
  const others = authors.filter((username) => username !== actor.username);
  return (await usersByName(facts, others)).flatMap((user) =>
    readers.awaitsAnswers(user) ? user.username : [],
  );
}

/** A list is changed by its difference, which undoes nobody's change. */
function changedFields({ tracker, actor }: Caller, item: Item, wish: Wish, shown: Shown): Sentence[] {
  const wanted = new Map(wish.assignments.map(({ property, text }) => [property, text]));
  if (shown.keepsStatus && wish.message && !wish.internal && !wanted.has('status'))
    wanted.set('status', shown.values.get('status') ?? '');
  const { properties } = getClass(tracker, item.class);
  return [...wanted].flatMap(([name, text]) => {
    const was = shown.values.get(name);
    if (was === undefined || properties.get(name)?.multiple !== false) return [];
    const now = writtenValue(item.values[name]).trim();
    // A visitor's page shows no address whole.
    const isSame = [was, text].includes(now) || was === masked(ourAddresses(tracker), now);
    if (isSame || !maySee(tracker, actor, item, name)) return [];
    const property = propertyLabel(name);
    if (!now) return say('meanwhile-cleared', { property });
    const value = properties.get(name)?.type === 'choice' ? choiceLabel(name, now) : excerpt(now);
    return say('meanwhile-set', { property, value });
  });
}

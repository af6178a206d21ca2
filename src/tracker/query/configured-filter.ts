/** A filter that the operator has written into the configuration, and the test of one item against it. */

import { ConfigError } from '../../config/kinds.js';
import { verbatim } from '../../language/words.js';
import type { Actor } from '../../security/grant.js';
import { MODERATION } from '../change/change.js';
import type { Entry } from '../journal.js';
import { invalid, Refused } from '../refusals.js';
import type { Rules, Tracker } from '../tracker.js';
import { type Bind, parameters } from './access-condition.js';
import { checkFilter, conditionsOf, type Filter, type Query, readFilter } from './filters.js';
import { readSettingsQuery } from './query-string.js';
import { catchUp } from './search-index.js';

export interface ConfiguredFilter extends Filter {
  /** Such as `webhooks.chat.when`. */
  setting: string;
  values: Record<string, string>;
}

/** `text` is a query string. */
export function readConfiguredFilter(rules: Rules, setting: string, text: string): ConfiguredFilter {
  try {
    const filter = readSettingsQuery(rules, text);
    if (filter.view?.toLowerCase() === 'spam')
      throw invalid(verbatim('the view "spam"'), verbatim('Nobody is told of spam.'));
    checkFilter(rules, filter);
    return { setting, ...filter };
  } catch (error) {
    throw asMistake(setting, error);
  }
}

function asMistake(setting: string, error: unknown): unknown {
  return error instanceof Refused ? new ConfigError(`${setting}: ${error.message}`) : error;
}

/** The item as it is, or as it was just before or after one of its journal entries. */
export type Moment = 'now' | { before: Stamp } | { after: Stamp };

type Stamp = Pick<Entry, 'id' | 'at'>;

/** On `journal`: the entry has moved its item's `activity`, as a note and a rule's change do not. */
const IS_ACTIVITY = `via <> 'rule' and (not internal or changes @? '$[*] ? (!exists (@.automatic))')`;

export type ItemTest = (itemKey: string, moment: Moment) => Promise<boolean>;

/**
 * Gives a test of whether the actor's list under this filter has an item. It runs the list's own SQL, so nothing passes
 * by what the actor may not see. Throws a `ConfigError` if the filter names a user who does not exist.
 */
export async function itemTestOf(
  tracker: Tracker,
  actor: Actor,
  filter: ConfiguredFilter,
): Promise<ItemTest> {
  return testOfQuery(tracker, actor, await queryOf(tracker, actor, filter));
}

export function testOfQuery(tracker: Tracker, actor: Actor, query: Query): ItemTest {
  return (itemKey, moment) => passes(tracker, actor, query, itemKey, moment);
}

export async function queryOf(tracker: Tracker, actor: Actor, filter: ConfiguredFilter): Promise<Query> {
  while (filter.words && !(await catchUp(tracker)));
  return readFilter(tracker, actor, filter).catch((error: unknown) => {
    throw asMistake(filter.setting, error);
  });
}

/** On `items`: the actor's list under this query has it. */
export function filterCondition(rules: Rules, actor: Actor, query: Query, bind: Bind): string {
  const { item, readings } = conditionsOf(rules, actor, query, { by: 'key', direction: 'asc' }, bind);
  const found = readings.map(({ item: named, part }) =>
    part ? `${named} and exists (select from search_parts where ${part})` : named,
  );
  return `${item} and (${found.join(' or ')})`;
}

/**
 * The list's conditions read `items` and `journal`. Here both names stand for the one item at that moment, with later
 * changes undone. The search index has no past, so words are sought in the item as it is.
 */
async function passes(
  tracker: Tracker,
  actor: Actor,
  query: Query,
  itemKey: string,
  moment: Moment,
): Promise<boolean> {
  const { values, bind } = parameters();
  const key = bind(itemKey);
  const positionOf = ({ id }: Stamp): string => `(select position from journal where id = ${bind(id)})`;
  const isLater =
    moment === 'now'
      ? 'false'
      : 'before' in moment
        ? `position >= ${positionOf(moment.before)}`
        : `position > ${positionOf(moment.after)}`;
  const now =
    moment === 'now' ? new Date() : new Date(('before' in moment ? moment.before : moment.after).at);
  // An item that was merged into this one has brought its opening entry along, which is no change to this one.
  const earlierValues = `
    select jsonb_object_agg(change ->> 'property', change -> 'from' order by position desc)
    from journal, jsonb_array_elements(changes) as change
    where item = ${key} and changes <> '[]' and id <> item and ${isLater}
      and change ->> 'property' <> '${MODERATION}' and not exists (select from items where key = journal.id)`;
  // A moderator's entry and a link are no activity either, and only the item's own time tells so.
  const activity =
    moment === 'now'
      ? 'activity'
      : `least(activity, coalesce((select max(at) from journal where item = ${key} and not (${isLater}) and ${IS_ACTIVITY}), creation))`;
  const rows = await tracker.db.query(
    `with items as (
       select key, class, hidden, creation, ${activity} as activity,
         jsonb_strip_nulls(properties || coalesce((${earlierValues}), '{}')) as properties
       from items where key = ${key}),
     journal as not materialized (select * from journal where not (${isLater}))
     select from items where ${filterCondition(tracker, actor, { ...query, now }, bind)}`,
    values,
  );
  return rows.length > 0;
}

/** A search as SQL. It matches only words that the actor may see, so no answer confirms a guess at any other. */

import { type Actor, ANONYMOUS, NOTE } from '../../security/grant.js';
import { accessCondition, type Bind, seenCondition } from '../query/access-condition.js';
import { valueCondition } from '../query/value-filters.js';
import type { Rules } from '../tracker.js';
import type { Reading, Subject } from './readings.js';
import type { TextQuery } from './tsquery.js';

export interface ReadingConditions {
  /** On `items`. */
  item: string;
  /** On the item's `search_parts`, if there are words to look for. One part must pass. */
  part: string | null;
}

/** The columns of `search_parts`, in the order of the index `search_words`, each with the part of an item that it holds. */
const COLUMNS = {
  title: 'title',
  keywords: 'keyword',
  words: 'messages',
  files: 'files',
  crowded: 'messages',
};

const INDEXED = `(${Object.keys(COLUMNS).join(' || ')})`;

export function readingConditions(
  rules: Rules,
  actor: Actor,
  { subjects, text }: Reading,
  bind: Bind,
): ReadingConditions {
  return {
    item: subjects.length > 0 ? subjectCondition(rules, actor, subjects, bind) : 'true',
    part: text && partCondition(rules, actor, text, bind),
  };
}

function subjectCondition(rules: Rules, actor: Actor, subjects: Subject[], bind: Bind): string {
  const keys = subjects.flatMap((subject) => ('item' in subject ? subject.item : []));
  const people = subjects.flatMap((subject) => ('person' in subject ? subject.person : []));
  const roles = [
    { name: 'creator', wanted: people, unwanted: [] },
    { name: 'nosy', wanted: people.map((username) => [username]), unwanted: [] },
  ];
  const alternatives = [
    ...(keys.length > 0 ? [`items.key = any (${bind(keys)})`] : []),
    ...(people.length > 0 ? roles.map((test) => valueCondition(rules, actor, test, bind)) : []),
  ];
  return `(${alternatives.join(' or ')})`;
}

function partCondition(rules: Rules, actor: Actor, { exact, loose }: TextQuery, bind: Bind): string {
  const seen = seenWords(rules, actor, bind);
  return [
    'search_parts.item = items.key',
    // The index holds all words, so for someone who sees fewer it can only narrow the search down.
    ...(seen !== INDEXED && loose ? [`${INDEXED} @@ ${bind(loose)}::tsquery`] : []),
    `${seen} @@ ${bind(exact)}::tsquery`,
    `(not internal or ${accessCondition(rules, actor, bind, { grantedOn: NOTE })})`,
  ].join(' and ');
}

function seenWords(rules: Rules, actor: Actor, bind: Bind): string {
  const columns = Object.entries(COLUMNS).map(([column, part]) => {
    const condition = seenCondition(rules, actor, bind, part);
    return condition === 'true' ? column : `case when ${condition} then ${column} else '' end`;
  });
  const words = `(${columns.join(' || ')})`;
  // The words of an address's domain have the weight A, and all others D.
  return actor.username === ANONYMOUS ? `ts_filter(${words}, '{d}')` : words;
}

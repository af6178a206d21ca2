/** Roundup's journal has only the old values, so an issue's history is found by undoing it from the end. */
import { say } from '../../language/words.js';
import { moderationChange, type PropertyChange } from '../../tracker/change/change.js';
import { sameValue } from '../../tracker/values.js';
import type { Literal } from './literal.js';
import { hasLostLink, journalValue, type Names, NO_TITLE } from './properties.js';
import type { Field, IssueClass } from './schema.js';
import { dateOf, oldValuesOf, type Row } from './tables.js';
import { deltaOf, idOf, idsOf } from './values.js';

export interface Step {
  at: number;
  user: number | null;
  changes: PropertyChange[];
  /** The designators of the messages and files that it added, whether or not they are still there. */
  added: string[];
}

export interface History {
  opening: Step;
  later: Step[];
  /** Every message that the issue has or had. */
  everHeld: Set<number>;
}

export function creationOf({ table }: IssueClass, row: Row): number {
  return dateOf(row, 'creation') ?? table.journal?.get(row.id)?.[0]?.at ?? dateOf(row, 'activity') ?? 0;
}

export function historyOf(names: Names, issueClass: IssueClass, row: Row): History {
  const { table, fields, fileColumns } = issueClass;
  const journal = table.journal?.get(row.id) ?? [];
  const state = new Map(fields.map((field) => [field, row.values[field.column]]));
  const everHeld = new Set(idsOf(row.values.messages));
  const change = (field: Field, before: Literal | undefined): PropertyChange[] => {
    const [from, to] = [journalValue(names, field, before), journalValue(names, field, state.get(field))];
    return sameValue(from, to) ? [] : [{ property: field.name, from, to }];
  };

  const later: Step[] = [];
  for (const entry of journal.toReversed()) {
    const [{ at, user, action }, old] = [entry, oldValuesOf(entry)];
    const changes: PropertyChange[] = [];
    if (action === 'retired' || action === 'restored')
      changes.push(moderationChange(say(action === 'retired' ? 'journal-retired' : 'journal-restored')));
    for (const field of fields) {
      const column = old.has(field.column) || field.name !== 'keyword' ? field.column : 'topic';
      const recorded = old.get(column);
      if (recorded === undefined) continue;
      names.ledger(table).columns.add(column);
      const before = undone(state.get(field), recorded);
      if (hasLostLink(names, field, before))
        names.misfit(`${table.name}.${field.column}`, 'its history loses links to rows that were destroyed');
      changes.push(...change(field, before));
      state.set(field, before);
    }
    const { added: messages = [], removed = [] } = deltaOf(old.get('messages')) ?? {};
    for (const id of [...messages, ...removed]) everHeld.add(id);
    const added = [['messages', 'msg'] as const, ...fileColumns].flatMap(([column, className]) =>
      (deltaOf(old.get(column))?.added ?? []).map((id) => `${className}${id}`),
    );
    if (action !== 'create') later.push({ at, user, changes, added });
  }

  const changes = fields.flatMap((field) => change(field, null));
  if (!changes.some(({ property }) => property === 'title'))
    changes.push({ property: 'title', from: null, to: NO_TITLE });
  changes.sort((one, other) => Number(other.property === 'title') - Number(one.property === 'title'));
  const user = idOf(row.values.creator) ?? journal.find(({ action }) => action === 'create')?.user ?? null;
  const opening = { at: creationOf(issueClass, row), user, changes, added: [] };
  return { opening, later: later.reverse(), everHeld };
}

function undone(after: Literal | undefined, recorded: Literal): Literal {
  const delta = deltaOf(recorded);
  if (!delta) return recorded;
  const added = new Set(delta.added);
  return [...idsOf(after).filter((id) => !added.has(id)), ...delta.removed];
}

/** Issues and files keep their numbers, and no number that Roundup gave out is given again. */
import { verbatim } from '../../language/words.js';
import type { Sql } from '../../store/pool.js';
import { designate } from '../../tracker/classes.js';
import { invalid } from '../../tracker/refusals.js';
import type { Outline } from './issues.js';
import type { Misfit } from './misfits.js';
import type { IssueClass } from './schema.js';
import type { Export, Table } from './tables.js';

function highestId(table: Table | undefined): number {
  return [...(table?.rows.keys() ?? [])].reduce((most, id) => Math.max(most, id), 0);
}

/** Until the transaction ends, this also keeps a running daemon from opening an item. */
export async function reserveNumbers(sql: Sql, classes: IssueClass[]): Promise<void> {
  for (const { name, table } of classes) {
    await sql.query(
      'insert into counters values ($1, $2) on conflict (class) do update set last = greatest(counters.last, $2)',
      [name, highestId(table)],
    );
  }
}

/** Postgres does not roll back a sequence, so this is called only once the import is sure to go ahead. */
export async function reserveFileNumbers(sql: Sql, { tables }: Export): Promise<void> {
  await sql.query(
    `select setval('files_id_seq', $1::bigint) from files_id_seq where $1::bigint > last_value - (not is_called)::integer`,
    [highestId(tables.get('file'))],
  );
}

export async function freeFileNumbers(sql: Sql, { tables }: Export): Promise<Set<number>> {
  const rows = await sql.query<{ id: number }>(
    'select unnest($1::bigint[]) as id except select id from files',
    [[...(tables.get('file')?.rows.keys() ?? [])]],
  );
  return new Set(rows.map(({ id }) => id));
}

/** The issues that no earlier run has imported. Throws if another item has the number of one. */
export async function stillToImport(sql: Sql, issues: Outline[], misfit: Misfit): Promise<Outline[]> {
  const rows = await sql.query<{ id: string; key: string; imported: Date | null; hidden: string | null }>(
    `select class || number as id, key, hidden, roundup_issues.activity as imported
     from items left join roundup_issues using (key)`,
  );
  const here = new Map(rows.map((row) => [row.id, row]));
  const clashes = issues.filter((issue) => (here.get(designate(issue))?.key ?? issue.key) !== issue.key);
  if (clashes[0]) {
    const more = clashes.length > 1 ? ` and ${clashes.length - 1} more` : '';
    throw invalid(
      verbatim(`other items here have the numbers of ${designate(clashes[0])}${more}`),
      verbatim('Issues keep their numbers, so import into a tracker that has none yet. Nothing was written.'),
    );
  }
  for (const issue of issues) {
    const earlier = here.get(designate(issue));
    if (issue.retired && earlier?.hidden === null)
      misfit(designate(issue), 'it has been retired in Roundup since it was imported, and is still here');
    else if ((earlier?.imported?.getTime() ?? Infinity) < issue.activity)
      misfit(
        designate(issue),
        'it has changed in Roundup since it was imported, and those changes are left out',
      );
  }
  return issues.filter((issue) => !here.has(designate(issue)));
}

import { COMMON_COLUMNS, type Export, holdsIssues, type Table } from './tables.js';

/** Notes something that Postern cannot keep as Roundup had it. `where` is such as `issue5` or `user.phone`. */
export type Misfit = (where: string, what: string) => void;

export interface Misfits {
  note: Misfit;
  list(): { where: string; what: string }[];
}

/** What is noted for many rows alike is listed once. */
export function collectMisfits(): Misfits {
  const noted = new Map<string, { where: string; what: string }>();
  return {
    note: (where, what) => void noted.set(`${where} ${what}`, { where, what }),
    list: () => [...noted.values()],
  };
}

/** The columns that are imported, or that only serve Roundup's own mailing. */
const ACCOUNTED_FOR = new Map([
  ['user', ['username', 'realname', 'address', 'alternate_addresses', 'roles']],
  ['msg', ['author', 'date', 'files', 'messageid', 'inreplyto', 'recipients', 'type']],
  ['file', ['name', 'type']],
]);
const OF_LABELS = ['name', 'title', 'label', 'order'];

export function noteLeftOut({ tables }: Export, linked: Table[], misfit: Misfit): void {
  for (const table of tables.values()) {
    const { name, columns, journal } = table;
    if (holdsIssues(table)) {
      if (!journal) misfit(name, `${name}-journals.csv is missing, so its items have no history of changes`);
      continue;
    }
    const live = [...table.rows.values()].filter(({ retired }) => !retired);
    const known = ACCOUNTED_FOR.get(name) ?? (linked.includes(table) ? OF_LABELS : null);
    if (!known && live.length > 0)
      misfit(name, `left out: no issue links to this class (rows: ${live.length})`);
    for (const column of columns) {
      if (!known || known.includes(column) || COMMON_COLUMNS.includes(column)) continue;
      const count = live.filter(({ values }) => values[column] !== undefined).length;
      if (count > 0) misfit(`${name}.${column}`, `left out: Postern has no place for it (values: ${count})`);
    }
  }
}

/** Searches the whole store, a page at a time. An address can stand anywhere, in any encoding, so no index finds it. */

import type { Tracker } from '../tracker/tracker.js';
import { allTables, type TableName } from './columns.js';
import { listFiles, searchFiles } from './files.js';
import { type Person, sparingFormerHolders } from './person.js';
import { joinPlans, type Plan, type Step, WHY_UNSEARCHED } from './plan.js';
import { listMails, searchMails } from './raw-mail.js';
import { type Listed, listRows, type Row, searchRows } from './rows.js';
import { Search } from './search/search.js';
import { NOTHING } from './search/sought.js';

const PAGE = 2000;

export interface Swept {
  /** The keys of the items that hold an address. Each is cleared as a whole. */
  items: string[];
  /** For the rows that are on no item. */
  plan: Plan;
}

/** The id of the oldest transaction that is still open. Whatever is written from now on has this one or a later one. */
export async function horizonOf({ db }: Tracker): Promise<string> {
  const [row] = await db.query<{ id: string }>(
    'select pg_snapshot_xmin(pg_current_snapshot())::xid::text as id',
  );
  return row?.id ?? '';
}

/** With a horizon, only the rows that have been written since it was taken. */
export async function* sweep(
  tracker: Tracker,
  person: Person,
  horizon: string | null,
): AsyncGenerator<Swept, void> {
  if (person.addresses.length === 0) return;
  for (const [table, { search: how }] of allTables) {
    if (!how) continue;
    const key = `${table}.${how.key}`;
    const rest = `(${key} > $1 or $1 is null) and ($2::xid is null or age(${table}.xmin) <= age($2)) order by ${key} limit ${PAGE}`;
    for (let page: Listed[] = []; ;) {
      page = await listRows(tracker.db, table, rest, [page.at(-1)?.key, horizon]);
      // A search remembers each finding, so one for the whole store would outgrow the memory.
      yield await searchPage(
        new Search(tracker, { ...NOTHING, names: person.addresses }),
        person,
        table,
        page,
      );
      if (page.length < PAGE) break;
    }
  }
}

async function searchPage(search: Search, person: Person, table: TableName, page: Listed[]): Promise<Swept> {
  const { db } = search.tracker;
  const keys = page.map(({ key }) => key);
  const { mails, spared } = sparingFormerHolders(
    table === 'mails' ? await listMails(db, 'id = any ($1)', [keys]) : [],
    person,
  );
  const files = table === 'files' ? await listFiles(db, 'files.id = any ($1)', [keys]) : [];
  const sparedIds = new Set(spared.map(({ id }) => id));
  const rows = await searchRows(
    search,
    table,
    page.filter(({ key }) => !sparedIds.has(key)),
  );
  const [inFiles, inMails] = [await searchFiles(search, files), await searchMails(search, mails)];

  const holding = new Set(inFiles.steps.map(({ entry }) => entry));
  const items = [
    ...rows.map(({ item }) => item),
    ...files.map(({ entry, item }) => (holding.has(entry) ? item : null)),
  ];
  const { kept } = joinPlans(inFiles, inMails);
  return {
    items: items.filter((item) => item !== null),
    plan: {
      steps: [...inMails.steps, ...rows.filter(({ item }) => item === null).map(recordStep)],
      // Binary files are left out: listing every picture in the store would bury the few places worth a look.
      kept: [...spared, ...kept.filter(({ why }) => why !== WHY_UNSEARCHED.binary)],
    },
  };
}

function recordStep(row: Row): Step {
  return { kind: 'row', row, isWhole: false, place: null, entry: null, isOriginal: false, size: row.size };
}

/** Promise 11: what was removed is in no table. */
import { findInconsistencies } from '../../../dist/store/consistency.js';
import type { World } from '../world.js';
import { read } from './decode.js';

function excerpt(bytes: Buffer, marker: string) {
  const at = bytes.indexOf(marker);
  return at < 0 ? '' : `, in ${JSON.stringify(bytes.toString('utf8', Math.max(at - 120, 0), at + 40))}`;
}

export async function lookAtTables(world: World) {
  const { ledger, postern } = world;
  const gone = Object.keys(ledger.stored.removals).filter(
    (marker) => marker.startsWith('zq') && ledger.isGone(marker),
  );
  if (gone.length === 0) return;
  const tables = await postern.sql('select tablename from pg_tables where schemaname = $1', [postern.schema]);
  const dumps = tables.map(
    ({ tablename }) =>
      `select '${tablename}' as name, convert_to(string_agg(${tablename}::text, ' '), 'UTF8') as bytes from ${tablename}`,
  );
  const blobs = `select 'blobs', string_agg(bytes, '' order by position) from blobs group by key`;
  for (const { name, bytes } of await postern.sql(
    [...dumps.filter((dump) => !dump.endsWith('blobs')), blobs].join(' union all '),
  ))
    for (const marker of read(bytes ?? '').markers.filter((each) => gone.includes(each)))
      world.fail(
        11,
        `the table ${name} still has ${ledger.describe(marker)}${excerpt(bytes, marker)}`,
        marker,
      );
}

/** What `check --deep` looks for. A removal that races a mail could leave a row without its user or its bytes. */
export async function checkStore({ postern, fail }: World) {
  for (const fault of await findInconsistencies({ query: postern.sql }, true))
    fail(11, `the store has ${fault}`);
}

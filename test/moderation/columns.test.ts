import { expect, test } from 'vitest';
import { allTables } from '../../src/moderation/columns.js';
import { setUp } from '../support/postern.js';

test('the list that removal goes by has every column of the store, once', async () => {
  const postern = setUp();
  await postern.json('check');
  const stored = await postern.sql(
    `select table_name || '.' || column_name as name
     from information_schema.columns join information_schema.tables using (table_schema, table_name)
     where table_schema = $1 and table_type = 'BASE TABLE'`,
    [postern.schema],
  );
  const listed = allTables.flatMap(([table, { personal = {}, neutral }]) =>
    [...Object.keys(personal), ...neutral.split(/\s+/)].map((column) => `${table}.${column}`),
  );
  expect(stored.map(({ name }) => name).sort(), 'add new columns to src/moderation/columns.ts').toEqual(
    listed.sort(),
  );
});

test.each(allTables.filter(([, { personal }]) => personal))(
  'what is said of the columns of %s can be done',
  (_name, { personal, search, ofItems, ofPerson, blanked }) => {
    for (const [column, treatment] of Object.entries(personal!)) {
      if (treatment === 'with its row' || treatment === 'user')
        expect(ofItems ?? ofPerson ?? blanked?.[column], column).toBeDefined();
      else if (!['actor', 'bytes', 'derived'].includes(treatment)) expect(search, column).toBeDefined();
    }
  },
);

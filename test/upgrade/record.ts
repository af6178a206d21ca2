/** `RELEASE=/a/built/checkout FORMAT=format-2 npm run record-release` makes a release's fixture. It needs Debian's Postgres. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { setUp } from '../support/postern.js';
import { startReceiver } from '../support/webhook.js';
import { debianPostgres, execute } from '../system/servers.js';
import { DUMPED_SCHEMA, FOLDER, formatOf } from './releases.js';
import { pagesAndMail, readings } from './sights.js';
import { auditor, settings, tellStory } from './story.js';
import { surveys } from './survey.js';

const { RELEASE: root = '', FORMAT: format = '' } = process.env;

/** The release's templates as an operator's own. Two of them also print all that their variables hold. */
function operatorsTemplates() {
  const files = ['mail', 'pages'].flatMap((folder) =>
    readdirSync(join(root, 'templates', folder)).map((name) => `templates/${folder}/${name}`),
  );
  const templates = Object.fromEntries(files.map((file) => [file, readFileSync(join(root, file), 'utf8')]));
  templates['templates/mail/notification.txt'] += '{{ tracker | json }} {{ item | json }} {{ entry | json }}';
  templates['templates/pages/entry.html'] += '{{ visitor | json }} {{ item | json }} {{ entry | json }}';
  return templates;
}

test('the release tells the story, and is recorded', async () => {
  const folder = join(FOLDER, format);
  expect(root && format && !existsSync(folder), 'RELEASE, and a FORMAT that is not recorded yet').toBe(true);
  const [{ url }, receiver, templates] = [
    await debianPostgres(),
    await startReceiver(),
    operatorsTemplates(),
  ];
  const postern = setUp('', {
    command: [process.execPath, join(root, 'dist/bin/postern.cjs')],
    env: { POSTERN_DATABASE_URL: url },
    files: { 'auditor.mjs': auditor, ...templates },
  });
  const kept = await tellStory(postern, formatOf(format), receiver.settings);
  await postern.sql(`update sessions set expires = '2999-01-01'; update sign_in_links set expires = '2999-01-01';
                     insert into refresh_tokens values ('origin', 'newest')`);
  // Format 2 has `staged_bytes`, which holds rows only within a transaction.
  for (const { tablename } of await postern.sql(
    `select tablename from pg_tables where schemaname = $1 and tablename <> 'staged_bytes'`,
    [postern.schema],
  ))
    expect(await postern.sql(`select from ${tablename} limit 1`), tablename).toHaveLength(1);

  expect(await postern.sql('select from blobs where cuts is not null'), 'a raw mail with cuts').toHaveLength(
    1,
  );

  mkdirSync(folder);
  const save = (name: string, value: unknown) =>
    writeFileSync(join(folder, `${name}.json`), `${JSON.stringify(value, null, 1)}\n`);
  // The embedded Postgres, which loads the dump, may be built without lz4.
  const { stdout: dump } = await execute(
    'pg_dump',
    [url, '--inserts', '--no-owner', '--no-toast-compression', `--schema=${postern.schema}`],
    { maxBuffer: Infinity },
  );
  // Lines that start with a backslash are for psql.
  const statements = dump.replace(/^\\(?:un)?restrict .*\n/gm, '').replaceAll(postern.schema, DUMPED_SCHEMA);
  writeFileSync(join(folder, 'store.sql.gz'), gzipSync(statements));
  writeFileSync(join(folder, 'templates.json.gz'), gzipSync(JSON.stringify(templates)));
  await postern.json('db', 'backup', join(folder, 'store.backup'));
  save('kept', kept);

  const read = await readings(postern, kept);
  postern.write('postern.toml', settings(formatOf(format), receiver.settings, { templates: true }));
  save('seen', { readings: read, ...(await pagesAndMail(postern, kept, receiver.calls)) });

  const facts = {};
  for (const [topic, survey] of Object.entries(surveys))
    facts[topic] = [...new Set(await survey(postern, root, kept))].sort();
  save('interface', facts);
});

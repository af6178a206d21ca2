import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { setUp } from '../support/postern.js';
import { startReceiver } from '../support/webhook.js';
import { auditor, settings } from './story.js';

export const FOLDER = resolve('fixtures/releases');
/** What the schema is called in a recorded dump. */
export const DUMPED_SCHEMA = 'released_schema';

export const releases = readdirSync(FOLDER);
export const formatOf = (release: string) => Number(release.replace('format-', ''));

const ways = ['in place', 'from its backup'] as const;
export const upgrades = releases.flatMap((release) => ways.map((way) => [release, way] as const));

/** The numbers that `db restore` leaves out. */
const SKIPPED = 1000;

const bytesOf = (release: string, file: string) => readFileSync(join(FOLDER, release, file));
export const recorded = (release: string, name: string) =>
  JSON.parse(bytesOf(release, `${name}.json`).toString());

/** Today's Postern on the store of a release. In place, the first command migrates it. */
export async function upgraded(release: string, way: (typeof ways)[number], { templates = false } = {}) {
  const kept = recorded(release, 'kept');
  const receiver = await startReceiver();
  const postern = setUp(settings(formatOf(release), receiver.settings, { templates }), {
    files: {
      'auditor.mjs': auditor,
      ...(templates && JSON.parse(gunzipSync(bytesOf(release, 'templates.json.gz')).toString())),
    },
  });
  postern.write('tracker.key', kept.keyFile, 0o600);
  if (way === 'from its backup') await postern.json('db', 'restore', join(FOLDER, release, 'store.backup'));
  else {
    const dump = gunzipSync(bytesOf(release, 'store.sql.gz')).toString();
    await postern.sql(
      `${dump.replaceAll(DUMPED_SCHEMA, postern.schema)}; reset all; set search_path = ${postern.schema}`,
    );
  }

  // Format 1 did not record them.
  const { highest = { issue: 'issue3', file: 'file2' } } = kept;
  /** The id that the nth new item or file gets after the upgrade. */
  const newId = (kind: 'issue' | 'file', nth = 1) =>
    `${kind}${Number(highest[kind].slice(kind.length)) + (way === 'from its backup' ? SKIPPED : 0) + nth}`;
  return { postern, kept, newId, events: receiver.calls };
}

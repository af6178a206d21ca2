import type { Actor } from '../security/grant.js';
import type { Sql } from '../store/pool.js';
import { type Entry, entryJson } from '../tracker/journal.js';
import { HISTORY, maySee, NOTES } from '../tracker/permissions.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { entryAsSeen, type SeenItem, toJudge } from '../tracker/query/sight.js';
import type { Rules } from '../tracker/tracker.js';
import { sameValue } from '../tracker/values.js';
import type { FileRow, ScrubPlan } from './scrub-plan.js';

/** The part of a plan that the moderator could have foreseen from what they may read. Access wins over Moderate. */
export async function planAsSeen(
  rules: Rules,
  sql: Sql,
  actor: Actor,
  seen: SeenItem,
  plan: ScrubPlan,
): Promise<ScrubPlan> {
  const item = toJudge(seen);
  const parts = [
    'messages',
    'files',
    HISTORY,
    NOTES,
    ...getClass(rules, item.class).properties.keys(),
  ] as const;
  if (parts.every((part) => maySee(rules, actor, item, part))) return plan;

  const rows = await sql.query<{ entry: Entry }>(
    `select ${entryJson} as entry from journal where item = $1`,
    [item.key],
  );
  const entries = new Map(rows.map(({ entry }) => [entry.id, entryAsSeen(rules, actor, item, entry)]));
  const changed = plan.entries.filter((row) => {
    const stored = rows.find(({ entry }) => entry.id === row.id)?.entry;
    const { text, subject, changes } = row;
    const after =
      stored &&
      entryAsSeen(rules, actor, item, { ...stored, text, fullText: row.full_text ?? text, subject, changes });
    return JSON.stringify(after) !== JSON.stringify(entries.get(row.id));
  });
  const isShown = ({ id, entry }: FileRow): boolean =>
    entries.get(entry)?.files.some((file) => file.id === `file${id}`) ?? false;
  const [changedFiles, deletedFiles] = [plan.changedFiles.filter(isShown), plan.deletedFiles.filter(isShown)];
  const touched = [
    ...changed.map(({ id }) => id),
    ...[...changedFiles, ...deletedFiles].map(({ entry }) => entry),
  ];
  const { values } = plan;
  return {
    ...plan,
    values: Object.keys(seen.values).some((name) => values && !sameValue(values[name], seen.values[name]))
      ? values
      : null,
    entries: changed,
    changedFiles,
    deletedFiles,
    mails: plan.mails.filter((mail) => touched.some((id) => entries.get(id)?.mail === mail)),
  };
}

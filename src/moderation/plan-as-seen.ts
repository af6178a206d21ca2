/** Access wins over Moderate: a removal must not confirm a guess at something that the moderator may not read. */

import { listMail } from '../gateway/log/admin.js';
import type { PropertyChange } from '../tracker/change/change.js';
import { type Entry, entryJsonWith } from '../tracker/journal.js';
import { HISTORY, type ItemPart, maySee, moderatesMail, NOTES } from '../tracker/permissions.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { entryAsSeen, type SeenItem, toJudge } from '../tracker/query/sight.js';
import type { Caller } from '../tracker/tracker.js';
import { aboutProperties, propertiesOf, type Place, type Plan, type Step } from './plan.js';
import type { Columns } from './rows.js';

export interface SeenPlan extends Plan {
  /** Deleted held mail that the moderator may not see. It is reported anyway, because its sender loses it. */
  unread: Step[];
}

/** The part of a plan for one item that the moderator could have foreseen from what they may read. */
export async function planAsSeen(caller: Caller, seen: SeenItem, plan: Plan): Promise<SeenPlan> {
  const { tracker, actor } = caller;
  if (tracker.security.hasClassPermission(actor, 'Access')) return { ...plan, unread: [] };
  const item = toJudge(seen);
  const sees = (part: ItemPart): boolean => maySee(tracker, actor, item, part);
  const parts = [
    'messages',
    'files',
    HISTORY,
    NOTES,
    ...getClass(tracker, item.class).properties.keys(),
  ] as const;
  const seesAll = parts.every(sees);
  const rows = await tracker.db.query<{ entry: Entry }>(
    `select ${entryJsonWith('left(text, 1)', 'null')} as entry from journal where id = any ($1)`,
    [[...plan.steps, ...plan.kept].flatMap(({ entry }) => entry ?? [])],
  );
  const entries = new Map(rows.map(({ entry }) => [entry.id, entry]));
  const readable = await readableMail(caller, [
    ...plan.kept,
    ...plan.steps.flatMap(({ place }) => place ?? []),
  ]);

  function shown(id: string | null, columns?: Columns): ReturnType<typeof entryAsSeen<Entry>> {
    const entry = entries.get(id ?? '');
    return entry ? entryAsSeen(tracker, actor, item, { ...entry, ...(columns && fieldsOf(columns)) }) : null;
  }
  function isShown({ kind, id }: Place, entry: string | null): boolean {
    if (kind === 'held mail' || kind === 'log row') return readable.get(id) ?? seesAll;
    if (kind === 'file') return shown(entry)?.files.some((file) => file.id === id) ?? false;
    if (kind === 'message') return typeof shown(entry)?.text === 'string';
    return seesAll || kind === 'values' || kind === 'item';
  }
  function isForeseen(step: Step): boolean {
    const { place, entry } = step;
    if (!place || step.kind !== 'row') return place !== null && isShown(place, entry);
    if (place.kind === 'values') return propertiesOf(place).some(sees);
    if (step.row.table !== 'journal') return isShown(place, entry);
    return JSON.stringify(shown(entry, step.row.before)) !== JSON.stringify(shown(entry, step.row.after));
  }

  const foreseen = new Set(plan.steps.filter(isForeseen));
  const touched = new Set([...foreseen].flatMap(({ entry }) => entry ?? []));
  const isSeen = (step: Step): boolean =>
    foreseen.has(step) || (step.kind === 'mail' && touched.has(step.entry ?? ''));
  const withoutSender = (step: Step): Step =>
    step.place && !moderatesMail(tracker, actor) ? { ...step, place: { ...step.place, about: '' } } : step;
  const withOwnValues = (step: Step): Step =>
    step.place?.kind === 'values'
      ? { ...step, place: { ...step.place, about: aboutProperties(propertiesOf(step.place).filter(sees)) } }
      : step;
  return {
    steps: plan.steps.filter(isSeen).map(withOwnValues),
    unread: plan.steps.filter((step) => !isSeen(step) && step.place?.kind === 'held mail').map(withoutSender),
    kept: plan.kept.filter((place) => isShown(place, place.entry)),
  };
}

function fieldsOf({
  text,
  full_text,
  subject,
  changes,
  author,
  delegate,
  author_name,
  claimed_address,
}: Columns): Partial<Entry> {
  return {
    text: text as string | null,
    fullText: (full_text ?? text) as string | null,
    subject: subject as string | null,
    changes: changes as PropertyChange[],
    author: author as string,
    delegate: delegate as string | null,
    authorName: author_name as string,
    claimedAddress: claimed_address as string | null,
  };
}

async function readableMail(caller: Caller, places: Place[]): Promise<Map<string, boolean>> {
  const { tracker, actor } = caller;
  const turnedAway = await tracker.db.query<{ id: string }>(
    `select id from mails where id = any ($1) and outcome in ('held', 'refused')`,
    [places.map(({ id }) => id)],
  );
  const ids = turnedAway.map(({ id }) => id);
  const listed = ids.length > 0 && moderatesMail(tracker, actor) ? await listMail(caller, { ids }) : [];
  const readable = new Set(listed.flatMap(({ id, withheld }) => (withheld ? [] : id)));
  return new Map(ids.map((id) => [id, readable.has(id)]));
}

import { firstOf, say, type Sentence, verbatim, type Words } from '../language/words.js';
import { squeezed } from '../mail/compare.js';
import { turnBackUncommitted } from '../store/removals.js';
import { type Entry, entryJsonWith } from '../tracker/journal.js';
import { getFile } from '../tracker/query/checked-reads.js';
import { entryAsSeen, type SeenItem, toJudge } from '../tracker/query/sight.js';
import { excerpt, invalid, Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { itemToModerate, type Manner } from './act.js';
import { clearItem } from './clear-item.js';
import { describeFile, describeMessages, describeWords } from './describe.js';
import type { Kept, Plan } from './plan.js';
import { planAsSeen } from './plan-as-seen.js';
import { keysOf, type Target } from './plan-item.js';
import { mailsAbout, searchMails, waitingFromWriters } from './raw-mail.js';
import { type Report, Tally } from './report.js';

const [SHORTEST_TEXT, LONGEST_SOUGHT] = [3, 1000];
const MOST_NAMED = 10;

export async function redactText(
  caller: Caller,
  id: string,
  text: string,
  manner: Manner = {},
): Promise<Report> {
  const { tracker } = caller;
  const item = await itemToModerate(caller, id);
  const { length } = squeezed(text.replace(/\p{Cf}/gu, ''));
  if (length < SHORTEST_TEXT || text.length > LONGEST_SOUGHT || text.includes('\0'))
    throw invalid(
      say('text-to-remove'),
      say('text-to-remove-length', { least: SHORTEST_TEXT, most: LONGEST_SOUGHT }),
    );
  return redact(caller, item, describeWords(tracker, item.key, { words: [text] }), {
    ...manner,
    line: say('journal-redacted-text'),
    ifAbsent: (kept) => invalid(say('text-absent', { item: item.id }), namedBriefly(kept)),
  });
}

function namedBriefly(kept: Kept[]): Words | undefined {
  const places = kept.map(({ kind, id, about, why }) =>
    say('kept-place', { kind: kind.replace(' ', '-'), id, about, why }),
  );
  return kept.length > 0 ? say('may-still-be-in', { places: firstOf(places, MOST_NAMED) }) : undefined;
}

export async function redactMessage(
  caller: Caller,
  id: string,
  message: string,
  manner: Manner = {},
): Promise<Report> {
  const { tracker, actor } = caller;
  const item = await itemToModerate(caller, id);
  const rows = await tracker.db.query<{ entry: Entry }>(
    `select ${entryJsonWith(`''`, 'null')} as entry from journal where item = $1 and text is not null order by position`,
    [item.key],
  );
  const entry = rows
    .flatMap((row) => entryAsSeen(tracker, actor, toJudge(item), row.entry) ?? [])
    .filter(({ text }) => text !== null)
    .find((each, index) => each.id === message || String(index + 1) === message);
  if (!entry)
    throw new Refused({
      reason: 'not-found',
      quote: say('the-message-of', { message: excerpt(message), item: item.id }),
    });
  const target = await describeMessages(tracker, await keysOf(tracker.db, item.key), {
    isRemoved: (each) => each.id === entry.id,
  });
  const ifAbsent = (): Refused => invalid(say('message-removed-already'));
  return redact(caller, item, target, { ...manner, line: say('journal-redacted-message'), ifAbsent });
}

/** Deletes every copy of the file that its item has. */
export async function deleteFile(
  caller: Caller,
  id: string,
  manner: Manner = {},
): Promise<Report & { item: string }> {
  const { tracker } = caller;
  const file = await getFile(caller, id);
  const item = await itemToModerate(caller, file.item.id);
  const target = await describeFile(tracker, await keysOf(tracker.db, item.key), file.sha256);
  const ifAbsent = (): Refused => new Refused({ reason: 'no-such-item', quote: verbatim(id) });
  return {
    ...(await redact(caller, item, target, {
      ...manner,
      line: say('journal-deleted-file', { file: file.id }),
      ifAbsent,
    })),
    item: item.id,
  };
}

interface Terms extends Manner {
  line: Sentence;
  /** The refusal if the moderator sees no place that holds it. */
  ifAbsent: (kept: Kept[]) => Refused;
}

async function redact(
  caller: Caller,
  item: SeenItem,
  target: Target,
  { line, ifAbsent, dryRun = false }: Terms,
): Promise<Report> {
  const { tracker, sought } = target.search;
  const elsewhere = await heldElsewhere(target);
  async function review(plan: Plan, isFirst: boolean): Promise<Plan> {
    const kept = [...plan.kept, ...elsewhere];
    const seen = await planAsSeen(caller, item, { ...plan, kept });
    if (isFirst && seen.steps.length === 0) throw ifAbsent(seen.kept);
    // The places that the moderator sees go last, because an interrupted redaction can be rerun only while one is left.
    const places = new Set(seen.steps.map(({ place }) => place?.id));
    if (sought.words.length > 0) for (const step of plan.steps) step.isOriginal = places.has(step.place?.id);
    return { steps: [...seen.steps, ...seen.unread], kept: seen.kept };
  }
  const tally = new Tally();
  const afterFirstRound = (): Promise<void> => turnBackUncommitted(tracker.db);
  await clearItem({ caller, line, dryRun, tally }, target, { review, afterFirstRound });
  return tally.report(dryRun);
}

/** A writer may have sent the same text again under another subject. That held mail is reported, and kept. */
async function heldElsewhere({ item, search }: Target): Promise<Plan['kept']> {
  const { db } = search.tracker;
  const { keys } = await keysOf(db, item);
  const related = new Set((await mailsAbout(db, keys)).map(({ id }) => id));
  const others = (await waitingFromWriters(db, keys)).filter(({ id }) => !related.has(id));
  const why = say('kept-no-reply');
  return (await searchMails(search, others)).steps.flatMap(({ place }) =>
    place ? { ...place, why, entry: null } : [],
  );
}

import { parseSubject } from '../../gateway/syntax/subject.js';
import type { Actor } from '../../security/grant.js';
import { readBlob } from '../../store/blobs.js';
import { readEntry } from '../../tracker/query/journal-pages.js';
import { type SeenEntry, type SeenItem, seesHistory, toJudge } from '../../tracker/query/sight.js';
import { invalid, Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import { showValue } from '../../tracker/values.js';
import { inWorker, mailOf } from '../in-worker.js';
import { isVisitor, maskText } from '../masking.js';
import { diffLinesOf } from '../plain/fixed-lines.js';
import { diffStart, isPatchFile, numberingOf, withLineFeeds } from './diff.js';
import { type Patch, patchMail } from './patch.js';

/** The latest this many messages with a diff are looked at. */
const MOST_PATCHES = 200;
/** Git wants an address, and no mail can go to this domain (RFC 2606). */
const NO_DOMAIN = '@hidden.invalid';

interface Candidate {
  entry: SeenEntry;
  subject: string;
  isReply: boolean;
  mail: Buffer;
}

/** One message's patch, as an mbox. */
export async function downloadPatch(
  tracker: Tracker,
  actor: Actor,
  item: SeenItem,
  id: string,
): Promise<Buffer> {
  const [patch] = await findPatches(tracker, actor, item, id);
  if (!patch) throw new Refused({ reason: 'not-found', quote: 'a patch in that message' });
  return patch.mail;
}

/**
 * The series of a message, or else the latest one, as an mbox. It has the patches of one author and one version
 * in their order, each as it was last sent.
 */
export async function downloadSeries(
  tracker: Tracker,
  actor: Actor,
  item: SeenItem,
  id?: string,
): Promise<Buffer> {
  const all = await findPatches(tracker, actor, item, null);
  const member = id
    ? all.find(({ entry }) => entry.id === id)
    : (all.findLast(({ isReply }) => !isReply) ?? all.at(-1));
  if (!member) throw new Refused({ reason: 'not-found', quote: `a patch in ${item.id}` });
  const { version, total } = numberingOf(member.subject);
  if (total === 1 || member.isReply) return member.mail;

  const series = new Map<number, Buffer>();
  for (const { entry, subject, isReply, mail } of all) {
    const own = numberingOf(subject);
    const belongs = entry.author === member.entry.author && own.version === version && own.total === total;
    if (belongs && !isReply) series.set(own.number, mail);
  }
  const numbers = Array.from({ length: total }, (_each, index) => index + 1);
  const missing = numbers.filter((number) => !series.has(number));
  if (missing.length > 0)
    throw invalid(
      `the series lacks patch ${missing.slice(0, 10).join(', ')} of ${total}`,
      'Download those that are there one by one.',
    );
  return Buffer.concat(numbers.flatMap((number) => series.get(number) ?? []));
}

/** Oldest first. */
async function findPatches(
  tracker: Tracker,
  actor: Actor,
  item: SeenItem,
  id: string | null,
): Promise<Candidate[]> {
  const rows = await tracker.db.query<{ id: string }>(
    `select id from journal where item = $1 and id = coalesce($2, id) and (text like '%diff --git %' or text like '%@@ -%' or exists (
       select from files where entry = journal.id and (name ~* '[.](patch|diff)$' or type ~ '^text/x-(patch|diff)$')))
     order by position desc limit ${MOST_PATCHES}`,
    [item.key, id],
  );
  const title = showValue(item.values.title);
  const patches: Candidate[] = [];
  for (const row of rows.reverse()) {
    const entry = await readEntry(tracker, actor, item, row.id);
    if (!entry) continue;
    const text = entry.text ?? '';
    const attached = diffStart(text) < 0 ? await attachedDiffs(tracker, entry) : null;
    if (attached?.length === 0) continue;
    const source = {
      text,
      fullText: entry.fullText ?? text,
      attached,
      author: { name: entry.authorName, address: entry.claimedAddress ?? entry.author },
      at: entry.at,
    };
    // The raw mail of one that was passed on is the forwarder's.
    const raw = entry.delegate || entry.confidential ? null : entry.mail;
    const patch = await inWorker(
      { kind: 'patch', source },
      mailOf(tracker, actor, { id: entry.id, mail: raw }),
    );
    const sent = parseSubject(withoutTokens(patch.sentSubject ?? ''), tracker.classes);
    const subject = entry.subject ?? (item.properties.has('title') ? sent.title || title : '');
    const isWhole = attached && /^From [\da-f]{40}/.test(attached.toString('latin1', 0, 50));
    patches.push({
      entry,
      subject,
      isReply: sent.isReply,
      mail: isWhole
        ? forVisitors(tracker, actor, attached)
        : patchMail(asSeen(tracker, actor, item, entry, patch), maskText(tracker, actor, subject)),
    });
  }
  return patches;
}

/** The From header is for those who may see the mail's history. A visitor gets no address, but the diff must stay exact. */
function asSeen(tracker: Tracker, actor: Actor, item: SeenItem, entry: SeenEntry, patch: Patch): Patch {
  const shown = seesHistory(tracker, actor, toJudge(item), entry) ? patch.author.address : entry.author;
  const address = isVisitor(actor) || !shown.includes('@') ? shown.replace(/@.*/, '') + NO_DOMAIN : shown;
  const author = { name: maskText(tracker, actor, patch.author.name), address };
  const words = Buffer.from(patch.words);
  return {
    ...patch,
    author,
    words: forVisitors(tracker, actor, words).toString(),
    diff: forVisitors(tracker, actor, patch.diff),
  };
}

/** Masks the addresses around a diff: its author's, those in its description, and any in a signature below it. */
function forVisitors(tracker: Tracker, actor: Actor, bytes: Uint8Array): Buffer {
  if (!isVisitor(actor)) return Buffer.from(bytes);
  const lines = Buffer.from(bytes).toString('latin1').split('\n');
  const isInDiff = diffLinesOf(lines);
  const masked = (line: string): string => {
    const text = maskText(tracker, actor, Buffer.from(line, 'latin1').toString());
    return Buffer.from(text.replaceAll('@…', NO_DOMAIN)).toString('latin1');
  };
  const kept = lines.map((line, index) => (isInDiff[index] || !/@|%40/.test(line) ? line : masked(line)));
  return Buffer.from(kept.join('\n'), 'latin1');
}

/** In the order of their names, which is that of a series. */
async function attachedDiffs({ db }: Tracker, { files }: SeenEntry): Promise<Buffer> {
  const diffs: string[] = [];
  for (const { sha256 } of files
    .filter(isPatchFile)
    .sort((one, other) => one.name.localeCompare(other.name))) {
    const diff = withLineFeeds((await readBlob(db, sha256))?.toString('latin1') ?? '');
    if (diffStart(diff) >= 0) diffs.push(diff.endsWith('\n') ? diff : `${diff}\n`);
  }
  return Buffer.from(diffs.join(''), 'latin1');
}

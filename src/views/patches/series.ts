import { say } from '../../language/words.js';
import { numberingOf } from '../../mail/patches.js';
import { copyGently } from '../../threads/gently.js';
import { invalid, Refused } from '../../tracker/refusals.js';
import { type Candidate, candidatesOf, type ItemReader, patchOf } from './candidates.js';
import { reviewsOn } from './reviews.js';

const LARGEST_SERIES_MIB = 64;
const ONE_BY_ONE = say('series-one-by-one');

type Patch = Candidate & { mail: Buffer };

/** One message's patch, as an mbox. */
export async function downloadPatch(reader: ItemReader, id: string): Promise<Buffer> {
  const patch = await latestPatch(reader, id, () => true);
  if (!patch) throw new Refused({ reason: 'not-found', quote: say('patch-in-message') });
  return patch.mail;
}

/**
 * The series of a message, or else the latest one, as an mbox. It has the patches of one author and one version
 * in their order, each as it was last sent.
 */
export async function downloadSeries(reader: ItemReader, id: string | null = null): Promise<Buffer> {
  const member =
    (await latestPatch(reader, id, ({ isReply }) => !isReply)) ??
    (await latestPatch(reader, id, ({ isReply }) => isReply));
  if (!member)
    throw new Refused({ reason: 'not-found', quote: say('patch-in-item', { item: reader.item.id }) });
  const { total } = numberingOf(member.subject);
  if (total === 1 || member.isReply) return member.mail;

  const series = await seriesOf(reader, member);
  const numbers = Array.from({ length: total }, (_each, index) => index + 1);
  const missing = numbers.filter((number) => !series.has(number));
  if (missing.length > 0)
    throw invalid(say('series-lacks-patch', { missing: missing.slice(0, 10).join(', '), total }), ONE_BY_ONE);
  return copyGently(numbers.flatMap((number) => series.get(number) ?? []));
}

async function latestPatch(
  reader: ItemReader,
  id: string | null,
  isWanted: (candidate: Candidate) => boolean,
): Promise<Patch | null> {
  const reviews = await reviewsOn(reader);
  for await (const candidate of candidatesOf(reader, id)) {
    const mail = isWanted(candidate) && (await patchOf(reader, candidate, reviews));
    if (mail) return { ...candidate, mail };
  }
  return null;
}

async function seriesOf(reader: ItemReader, member: Patch): Promise<Map<number, Buffer>> {
  const { version, total } = numberingOf(member.subject);
  const series = new Map<number, Buffer>();
  const reviews = await reviewsOn(reader);
  let bytes = 0;
  for await (const candidate of candidatesOf(reader, null)) {
    const { number, ...own } = numberingOf(candidate.subject);
    const belongs = candidate.author === member.author && own.version === version && own.total === total;
    if (!belongs || candidate.isReply || number < 1 || number > total || series.has(number)) continue;
    const mail = candidate.id === member.id ? member.mail : await patchOf(reader, candidate, reviews);
    if (!mail) continue;
    bytes += mail.length;
    if (bytes > LARGEST_SERIES_MIB * 2 ** 20)
      throw invalid(say('series-too-large', { mebibytes: LARGEST_SERIES_MIB }), ONE_BY_ONE);
    if (series.set(number, mail).size === total) break;
  }
  return series;
}

import { rawKey } from '../gateway/log/write.js';
import { say } from '../language/words.js';
import type { Tracker } from '../tracker/tracker.js';
import { describeMessages } from './describe.js';
import { fileStep, listFiles } from './files.js';
import { joinPlans, type Plan, type Step } from './plan.js';
import { type ItemKeys, listEntries, placeOfEntry } from './plan-item.js';
import { type MailRow, mailsAbout, mailStep, placeOfMail, searchMails } from './raw-mail.js';
import { searchRows } from './rows.js';
import { Search } from './search/search.js';

/** `isWatched` is false for housekeeping. Held mail is then kept, because no moderator would learn of its loss. */
export async function planDeletion(tracker: Tracker, item: ItemKeys, isWatched: boolean): Promise<Plan> {
  const { db } = tracker;
  const entries = await listEntries(db, item.key);
  const entryOfMail = new Map(entries.flatMap(({ id, mail }) => (mail ? [[mail, id]] : [])));
  const mails = (await mailsAbout(db, item.keys)).filter(({ isBlank }) => !isBlank);
  // A mail that was also filed on another item shares its raw bytes, but keeps that item's row.
  const isOwn = ({ id, outcome, meantFor }: MailRow): boolean =>
    entryOfMail.has(id) || (outcome !== 'held' && meantFor.some((key) => item.keys.includes(key)));
  const ownBytes = new Set(mails.filter(isOwn).map(({ id }) => rawKey(id)));
  const sharesBytes = ({ id }: MailRow): boolean => ownBytes.has(rawKey(id));

  const steps: Step[] = [
    ...entries
      .filter(({ isMessage }) => isMessage)
      .map((entry): Step => {
        const place = { ...placeOfEntry(item, entry), fate: 'deleted' } as const;
        return { kind: 'listed', place, entry: entry.id, isOriginal: true, size: 0 };
      }),
    ...(await listFiles(db, 'item = $1', [item.key])).map((file) => fileStep(file, { isOriginal: true })),
    ...mails
      .filter((mail) => isOwn(mail) || (sharesBytes(mail) && !mail.pruned))
      .map((mail) => ({
        ...mailStep(mail, { isBlanked: isOwn(mail) || !mail.item, entry: entryOfMail.get(mail.id) ?? null }),
        isOriginal: true,
      })),
  ];
  const others = mails.filter(
    (mail) => !sharesBytes(mail) && !mail.item && (isWatched || mail.outcome !== 'held'),
  );
  return joinPlans(
    { steps, kept: [] },
    ...(others.length > 0 ? [await planOthers(tracker, item, others)] : []),
  );
}

/**
 * Mail that names the item goes if it repeats some of it. A held mail is someone's work that still waits for a decision,
 * so the item's title in its subject is not enough for that.
 */
async function planOthers(tracker: Tracker, item: ItemKeys, mails: MailRow[]): Promise<Plan> {
  const { search } = await describeMessages(tracker, item, { isRemoved: () => true, withTitles: true });
  const byId = new Map(mails.map((mail) => [mail.id, mail]));
  const holdersAmong = async (by: Search, some: MailRow[]): Promise<MailRow[]> =>
    (await searchMails(by, some)).steps.flatMap(({ place }) => byId.get(place?.id ?? '') ?? []);

  const { kept } = await searchMails(search, mails);
  const listed = mails.map(({ id }) => ({ key: id, size: 0 }));
  const inLog = (await searchRows(search, 'mails', listed)).flatMap(({ key }) => byId.get(key) ?? []);
  const holders = [...new Set([...(await holdersAmong(search, mails)), ...inLog])];
  const held = holders.filter((mail) => mail.outcome === 'held' && !mail.pruned);
  const { spared, headings } = search.sought;
  const withoutTitles = new Search(tracker, {
    ...search.sought,
    headings: [],
    spared: [...spared, ...headings],
  });
  const quoting = new Set(await holdersAmong(withoutTitles, held));
  const staying = new Set(held.filter((mail) => !quoting.has(mail)));
  const why = say('kept-only-title');
  return {
    steps: holders.filter((mail) => !staying.has(mail)).map((mail) => mailStep(mail, { isBlanked: true })),
    kept: [...kept, ...[...staying].map((mail) => ({ ...placeOfMail(mail), why, entry: null }))],
  };
}

/** Enters an accepted mail in the ledger: each of its markers, in the part of the item where the manual puts it. */
import { isOurs, LIST } from '../cast.js';
import { type Letter, type Posted, trustOf } from '../mail/letter.js';
import type { File } from '../mail/mime.js';
import { programs } from '../mail/programs.js';
import { filingOn } from '../model/filing.js';
import type { Item, Logged } from '../model/ledger.js';
import { type Person, sees, someRoleLacksHistory } from '../model/rights.js';
import { markersIn, read, wordsIn } from '../ways-out/decode.js';
import { checkAnnounced } from '../ways-out/mail.js';
import { says } from '../ways-out/sayings.js';
import type { World } from '../world.js';
import {
  answersNote,
  isMeantForAnother,
  isMistyped,
  isPrivateClass,
  isPublicTo,
  privateQueueOf,
} from './mail-rules.js';
import { checkFiledOnce, fileValues, noteMerge } from './outcome.js';

export const allIn = (raw: Buffer) => [...read(raw).markers, ...read(raw).designators];

const markersOf = ({ name, content }: File) => ({ name, content: allIn(content) });

const quotedIn = ({ source, letter, words }: Posted) =>
  source ? wordsIn(letter.text).filter((marker) => !words.said.includes(marker)) : [];

/** Gives the checks that need to know what its sender was told. */
export async function file(
  world: World,
  posted: Posted,
  sender: Person,
  { outcome, item, recipient },
  logged: Logged,
) {
  const { ledger, act } = world;
  const { letter, words, isEncrypted, source, how } = posted;
  const [isNew, mayBeNote] = [outcome === 'created', letter.mayBeNote];
  const merged =
    words.mergeInto && !isNew
      ? noteMerge(
          world,
          { ...sender, trust: trustOf(posted, recipient, letter).forReaders },
          words.mergeInto,
          item.key,
        )
      : null;
  const before = merged ?? act.before.find(({ key }) => key === item.key);
  const actor = { ...sender, trust: trustOf(posted, recipient, letter).most };
  const isBareLeave = words.set.nosy === `-${sender.name}` && !(await hasContent(world, logged.id));
  // Anyone may leave, even someone who may add nothing else.
  if (isBareLeave)
    return (told: string) => {
      if ((words.main || words.files.length > 0) && !says(told, 'remark-only-left'))
        world.fail(12, `${sender.name} leaves ${item.id}, and is not told that the text was dropped`);
    };

  if (before && !sees(ledger.policy, actor, before))
    world.fail(9, `${sender.name} changes ${item.id} without Access`);
  const isAstray = before !== undefined && isMeantForAnother(world, posted, before);
  const mustBeNote =
    words.isNote || isAstray || answersNote(world, posted) || isMistyped(world, words, sender, before);
  const message = words.main && (await checkFiledOnce(world, item, words.main));
  const isKeptBack = message
    ? Boolean(message.internal)
    : (letter.mayBeNote || (!isNew && words.files.length > 0)) && (await hasNoteOf(world, logged.id));
  const isNote = mustBeNote || isKeptBack;
  const filing = { entry: letter.key, author: sender.name, isNote, isEncrypted };
  item.isConfidential ||= isNew && isEncrypted;

  const parent =
    posted.isUnthreaded || !isOurs(source?.from.address ?? '') ? null : ledger.itemOf(source!.item);
  const isDiscreet =
    (isEncrypted && world.drawn.preset === 'project') ||
    privateQueueOf(ledger, posted, recipient) ||
    (isNew && parent && isPrivateClass(ledger, parent.class));
  if (isDiscreet && isPublicTo(ledger, before ?? item) && message && !message.internal)
    world.fail(9, `"${letter.subject}" was meant for few, and is filed on the public ${item.id}`);
  const twin = ledger.stored.log
    .filter((row) => row.entry === letter.key && row.outcome === 'created')
    .map((row) => ledger.itemOf(row.items[0]))
    .find((other) => other?.state === 'live' && other.key !== item.key && other.class === item.class);
  if (
    isNew &&
    twin &&
    item.class !== 'issue' &&
    isPrivateClass(ledger, item.class) &&
    words.customer === undefined
  )
    world.fail(3, `"${letter.subject}" opens both ${twin.id} and ${item.id}`);

  const isForCustomer = words.customer !== undefined && isNew;
  if (isForCustomer) fileForCustomer(world, posted, item, filing);
  else fileAsOwn(world, posted, item, filing, before && { ...before, isReadBy: sender });
  const leftOut = fileValues(world, item, filing, words.set);
  item.threads.push(...letter.threads);
  Object.assign(letter, { item: item.key, isNote, mayBeNote: letter.mayBeNote || isNote });

  const haveIt = [
    sender.name,
    ...(letter.cc.includes(LIST) ? [LIST] : []),
    ...[...letter.to, ...letter.cc].map((address) => ledger.holderOf(address)?.name),
  ];
  return (told: string) => {
    if (
      isKeptBack &&
      (message || !mayBeNote) &&
      !mustBeNote &&
      !source?.mayBeNote &&
      !(isForCustomer && how) &&
      !says(told, 'remark-kept-as-note', 'remark-own-words-kept', 'counts-as-note')
    )
      world.fail(12, `"${letter.subject}" is kept as a note, and its sender is not told`);
    if (
      leftOut &&
      !says(
        told,
        'remark-subject-left-out',
        'remark-text-left-out',
        'remark-astray-left-out',
        'remark-only-left',
      )
    )
      world.fail(12, `the command for ${leftOut} is dropped in silence`);
    if (message && message.internal === isNote) checkAnnounced(world, item, words.main!, haveIt as string[]);
  };
}

async function hasContent({ postern }: World, mail: string) {
  const entries = await postern.sql(
    `select from journal_v1 where mail = $1 and id in (select id from messages_v1 union select entry from files_v1)`,
    [mail],
  );
  return entries.length > 0;
}

const hasNoteOf = async (world: World, mail: string) =>
  (await world.postern.sql('select from journal_v1 where mail = $1 and internal', [mail])).length > 0;

function fileAsOwn(world: World, posted: Posted, item: Item, filing, before?: Item & { isReadBy: Person }) {
  const { ledger } = world;
  const { letter, words, how, program, passedOn } = posted;
  const put = filingOn(ledger, item, filing);
  put.text(words.said);
  for (const each of words.files) put.file(markersOf(each), true);
  for (const each of passedOn) put.file(markersOf(each), false);
  put.quotation(
    [...wordsIn(words.text), ...markersIn(posted.from)].filter((each) => !words.said.includes(each)),
    'history',
  );

  // If some role lacks `history`, what staff quote stays in the untrimmed text, also where they answer below it.
  const isTrimmed =
    before &&
    (!programs[program].answersBelow ||
      (!filing.isNote &&
        someRoleLacksHistory(ledger.policy, item.class) &&
        sees(ledger.policy, before.isReadBy, before, 'history')));
  if (how === 'reply') put.quotation(quotedIn(posted), isTrimmed ? 'history' : 'messages');
  else put.forward(quotedIn(posted));
  // Quoted lines that the item's messages already hold are kept, and are as open as the mail that quotes them.
  if (how === 'reply' && isTrimmed && programs[program].answersBelow) {
    const held = ledger.placesOn(item).filter(({ part, isNote }) => part === 'messages' && !isNote);
    put.quotation(
      quotedIn(posted).filter((marker) => held.some((place) => place.marker === marker)),
      'messages',
    );
  }
  // "On Monday, Ann wrote:" is the writer's own line, and stays with whatever is kept of the quotation.
  if (how === 'reply' && programs[program].answersBelow)
    put.quotation(markersIn(posted.source!.from.address), 'messages');

  const inSubject = wordsIn(letter.subject);
  const isTitle = (marker: string) =>
    ledger.placesOn(item).some((place) => place.marker === marker && place.part === 'title');
  const title = wordsIn(String(item.values.title));
  if (before && markersIn(letter.subject).some((marker) => !isTitle(marker))) put.subject(inSubject);
  put.quotation(inSubject, 'history');
  if (!before || item.values.title !== before.values.title) {
    // A reply that adds words to a title still only repeats the earlier ones.
    const [repeated, added] = [true, false].map((isOld) =>
      inSubject.filter((marker) => title.includes(marker) && Boolean(before && isTitle(marker)) === isOld),
    );
    put.value(added, 'title', filing.isEncrypted);
    filingOn(ledger, item, { ...filing, isNote: false }).forward(repeated, 'title');
  }
  if (!before && !words.set.title && markersIn(letter.subject).some((marker) => !title.includes(marker)))
    world.fail(12, `the title of ${item.id} lacks a part of its subject`);
  if (!before && words.set.title) put.quotation(inSubject, 'messages');
}

/** Of a chain of forwards, only the customer's own mail is for the customer. All else is a note. */
function fileForCustomer(world: World, posted: Posted, item: Item, filing) {
  const { ledger } = world;
  const { letter, words, how, source } = posted;
  const customer = ledger.user(item.values.creator as string)!;
  const chain: Letter[] = [];
  for (let each = source; each; each = each.source) chain.push(each);
  const isColleagues = ({ from }: Letter) =>
    isOurs(from.address) ||
    ledger.may(ledger.person(ledger.holderOf(from.address)?.name ?? ''), 'Assign', item);
  const theirs =
    chain.find(({ from }) => customer.addresses.includes(from.address)) ??
    (how !== 'reply' && chain.length > 0 && !isColleagues(chain.at(-1)!) ? chain.at(-1) : undefined);

  const isForward = how === 'forward' || how === 'attach' || filing.isNote;
  const open = filingOn(ledger, item, { ...filing, author: customer.name, isNote: false });
  const note = filingOn(ledger, item, { ...filing, isNote: true, entry: `${filing.entry} note` });
  const own = isForward ? note : filingOn(ledger, item, filing);
  own.text(words.said);
  own.quotation(markersIn(posted.from), 'history');
  // In an inline forward, all files go to the customer's message, unless a colleague passed it on before.
  const wasPassedOn = theirs !== undefined && chain.slice(0, chain.indexOf(theirs)).some(isColleagues);
  for (const each of letter.files)
    (how === 'attach' || !isForward || wasPassedOn ? own : open).file(markersOf(each), false);
  note.forward([...quotedIn(posted), ...wordsIn(letter.subject), ...wordsIn(words.text)]);
  if (how === 'attach') for (const part of ['messages', 'files']) note.forward(allIn(source!.raw), part);
  if (theirs) for (const part of ['messages', 'files', 'title']) open.forward(allIn(theirs.raw), part);
  // A notification of ours can hold a mail of the customer's, where a message on the item quoted it.
  if (chain.some(({ from }) => isOurs(from.address))) {
    const written = world.posted
      .filter(({ from }) => customer.addresses.includes(from))
      .flatMap((each) => allIn(each.letter.raw));
    for (const part of ['messages', 'title'])
      open.forward(
        allIn(source!.raw).filter((marker) => written.includes(marker)),
        part,
      );
  }
  // Without a forward, the title is in the words of whoever opened the item. Like any title, it outlasts their message.
  const titling = { ...filing, isNote: false, entry: `${filing.entry} title` };
  if (!how || how === 'reply') filingOn(ledger, item, titling).forward(wordsIn(letter.subject), 'title');
}

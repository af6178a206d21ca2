/** Hands a mail to the tracker, and judges what became of it. */
import { addresses, HR, isOurs, nameOf, PARTNERS } from '../cast.js';
import { type Letter, type Posted, trustOf } from '../mail/letter.js';
import type { File } from '../mail/mime.js';
import { programs } from '../mail/programs.js';
import { filingOn } from '../model/filing.js';
import type { Item, Logged } from '../model/ledger.js';
import { gains } from '../model/readers.js';
import { newcomer, type Person, sees, someRoleLacksHistory } from '../model/rights.js';
import { markersIn, read, wordsIn } from '../ways-out/decode.js';
import { checkAnnounced, collectMail } from '../ways-out/mail.js';
import type { World } from '../world.js';
import { checkFiledOnce, fileValues, noteMerge } from './outcome.js';

const baseOf = (recipient: string) => recipient.replace(/\+.*@/, '@');
const allIn = (raw: Buffer) => [...read(raw).markers, ...read(raw).designators];
const markersOf = ({ name, content }: File) => ({ name, content: allIn(content) });
const quotedIn = ({ source, letter, words }: Posted) =>
  source ? wordsIn(letter.text).filter((marker) => !words.said.includes(marker)) : [];

export function describe({ letter, program, proof, isEncrypted, how, source, words, isUnthreaded }: Posted) {
  const remarks = [
    program,
    proof !== 'none' && proof,
    isEncrypted && 'encrypted',
    isUnthreaded && 'no In-Reply-To',
    letter.cc.length > 0 && `Cc ${letter.cc.map(nameOf).join(', ')}`,
    source && `${how} of "${source.subject}" by ${source.from.name}`,
    ...words.files.map(({ name }) => name),
  ];
  const text = JSON.stringify(words.text);
  return `${letter.from.name} mails ${letter.to.map(nameOf).join(', ')} "${letter.subject}" (${remarks.filter(Boolean).join('; ')}): ${text}`;
}

export async function deliver(
  world: World,
  posted: Posted,
  recipients = [...posted.to, ...(posted.cc ?? [])].filter(isOurs),
) {
  const { letter, wire, proof, isEncrypted } = posted;
  const sender = senderOf(world, posted);
  world.ledger.learn(
    sender,
    allIn(letter.raw).map((each) => (isEncrypted ? `${each} in secret` : each)),
  );
  const reply = await world.postern.smtp(wire, { from: posted.from, to: recipients }, proof === 'DKIM');

  // Anyone can write any From, so the reply may repeat only what this very mail shows.
  const sent = read(wire).markers;
  for (const marker of read(reply).markers.filter((each) => !sent.includes(each)))
    world.fail(9, `the SMTP reply shows ${world.ledger.describe(marker)}`, marker);

  const rows = await logRows(world, /\bid (\w+)/.exec(reply)?.[1] ?? 'none');
  if (rows.length !== recipients.length)
    return world.fail(10, `the reply "${reply}" has ${rows.length} log rows`);
  if (reply.startsWith('250') === rows.every(({ outcome }) => outcome === 'refused'))
    world.fail(10, `the reply "${reply}" does not fit the mail log`);
  if (!world.posted.includes(posted)) world.posted.push(posted);
  await judge(
    world,
    posted,
    rows.map((row, at) => ({ ...row, recipient: recipients[at] })),
    reply,
  );
}

export const logRows = (world: World, id: string) =>
  world.postern.sql(
    `select id, outcome, reason, item from mails_v1 where id in ($1, $1 || '-2') order by id`,
    [id],
  );

const senderOf = ({ ledger }: World, { from }: Posted) => ledger.holderOf(from)?.name ?? from;

/** `reply` is null for a mail that a moderator releases. */
export async function judge(world: World, posted: Posted, rows, reply: string | null) {
  const { ledger } = world;
  const name = senderOf(world, posted);
  const sender = ledger.user(name) ? ledger.person(name) : { ...newcomer(ledger.policy), name };
  const earlier = ledger.stored.log.filter(({ entry }) => entry === posted.letter.key);
  const logged = rows.map((row) => logOf(world, posted, row, name));
  const expected = rows.map(
    (row) => isOwedAcceptance(world, posted, sender, row.recipient) && earlier.length === 0,
  );
  world.tell(
    `  → ${rows.map(({ outcome, item, reason }) => `${outcome} ${item ?? reason ?? ''}`).join(', ')}`,
  );
  await world.observe();

  const checks = [];
  for (const [at, row] of rows.entries()) {
    const item = ledger.itemOf(ledger.itemNamed(row.item)?.key);
    const isFiled = row.outcome === 'created' || row.outcome === 'updated';
    const accepted = earlier.filter(({ outcome }) => outcome === 'created' || outcome === 'updated');
    const isRepeat = accepted.some(({ recipient }) => recipient === row.recipient);
    const wasHere = accepted.some(({ items }) => ledger.itemOf(items[0]) === item);
    if (isRepeat && row.outcome !== 'duplicate') world.fail(3, `a mail that comes again is ${row.outcome}`);
    if (row.outcome === 'duplicate' && earlier.length === 0 && at === 0)
      world.fail(10, 'a new mail is taken for a duplicate');
    if (row.outcome === 'ignored' || row.reason === 'fault')
      world.fail(10, `a person's mail is ${row.outcome}: ${row.reason}`);
    if (expected[at] && row.outcome === 'refused')
      world.fail(10, `a mail that is permitted is refused: ${reply}`);

    if (item) logged[at].items = [item.key];
    // What was removed must not be stored again.
    if (earlier.some(({ isRemoved }) => isRemoved) && row.outcome === 'duplicate') logged[at].markers = [];
    if (isFiled)
      world.act.wishes.set(item!.key, wishOf(world, posted, sender, row.recipient, item!, wasHere));
    if (isFiled && !wasHere) checks.push(await file(world, posted, sender, { ...row, item }, logged[at]));
    if (isFiled && wasHere && posted.words.main) await checkFiledOnce(world, item!, posted.words.main);
    ledger.stored.log = [...ledger.stored.log.filter(({ id }) => id !== row.id), logged[at]];
  }

  await collectMail(world);
  const told = [
    reply,
    ...world.act.mailed.flatMap(({ to, text }) => (to[0] === posted.from ? text : [])),
  ].join('\n');
  for (const check of checks) check(told);
  if (
    reply?.startsWith('250') &&
    rows.some(({ outcome }) => outcome === 'refused') &&
    !told.includes('not accepted')
  )
    world.fail(10, 'one address refuses the mail, and nobody says so');
}

function logOf({ ledger }: World, posted: Posted, { id, outcome, recipient }, author: string): Logged {
  const { letter, wire, source, named, isUnthreaded, words } = posted;
  const bySubject = wordsIn(`${posted.isEncrypted ? '' : letter.subject} ${recipient}`).map(
    (each) => ledger.itemNamed(each)?.key,
  );
  const items = [named, ...bySubject, isUnthreaded ? undefined : source?.item].filter((key) =>
    ledger.itemOf(key),
  );
  const nosy = [author, ...(baseOf(recipient) === PARTNERS ? ['wes'] : [])];
  return {
    id,
    entry: letter.key,
    from: posted.from,
    recipient,
    author,
    outcome,
    markers: [
      ...new Set([...allIn(wire), ...wordsIn(recipient), ...Object.values(words.set).flatMap(wordsIn)]),
    ],
    items: items as string[],
    wouldOpen: { class: baseOf(recipient) === HR ? 'hr' : 'issue', values: { creator: author, nosy } },
    isNote: words.isNote || letter.subject.includes('[note]'),
  };
}

/** A plain mail, to no item or to one that its sender may add to. */
function isOwedAcceptance({ ledger }: World, posted: Posted, sender: Person, recipient: string) {
  const { letter, words, source, named, how } = posted;
  if (words.text.includes('/') || letter.mayBeNote || (source && (how !== 'reply' || named))) return false;
  const actor = { ...sender, trust: trustOf(posted, recipient, letter).least };
  const item = ledger.itemOf(letter.item);
  if (source && (!item || !letter.subject.includes(`[${item.id}]`) || !isOurs(source.from.address)))
    return false;
  const thing = item ?? {
    class: baseOf(recipient) === HR ? 'hr' : 'issue',
    values: { creator: sender.name },
  };
  const parts = ['messages', ...(letter.files.length > 0 ? ['files'] : []), ...(item ? [] : ['title'])];
  const isThere = item ? item.state === 'live' && ledger.sees(actor, item) : !named;
  return isThere && parts.every((part) => ledger.may(actor, 'Edit', thing, part));
}

function wishOf(
  { ledger }: World,
  posted: Posted,
  sender: Person,
  recipient: string,
  item: Item,
  isCopy: boolean,
) {
  const { letter, words, proof, isUnthreaded } = posted;
  const actor = { ...sender, trust: trustOf(posted, recipient, letter).forReaders };
  const written = [...letter.to, ...letter.cc];
  // A signature covers To and Cc, and not the envelope. SPF is about the envelope.
  const isPartners = written.includes(PARTNERS)
    ? proof !== 'none'
    : proof === 'SPF' && recipient === PARTNERS;
  const isGuess =
    isUnthreaded && !wordsIn(`${letter.subject} ${recipient}`).some((id) => ledger.itemNamed(id));
  const isNote = words.isNote || letter.subject.includes('[note]');
  const copied =
    isGuess || isNote || isCopy ? [] : written.flatMap((address) => ledger.holderOf(address)?.name ?? []);
  const joinsByCommand = ledger.may(actor, 'Edit', item, 'messages') || Boolean(words.main);
  return {
    actor,
    set: isCopy ? {} : words.set,
    copied,
    joining: [...(joinsByCommand ? [sender.name] : []), ...(isPartners ? ['wes'] : [])],
  };
}

/** Enters an accepted mail in the ledger. Gives the checks that need to know what its sender was told. */
async function file(
  world: World,
  posted: Posted,
  sender: Person,
  { outcome, item, recipient },
  logged: Logged,
) {
  const { ledger, act } = world;
  const { letter, words, isEncrypted, source, how } = posted;
  const isNew = outcome === 'created';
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
      if ((words.main || words.files.length > 0) && !told.includes('left out'))
        world.fail(12, `${sender.name} leaves ${item.id}, and is not told that the text was dropped`);
    };

  if (before && !sees(ledger.policy, actor, before))
    world.fail(9, `${sender.name} changes ${item.id} without Access`);
  const isAstray = before !== undefined && isMeantForAnother(world, posted, before);
  const mustBeNote =
    words.isNote || isAstray || answersNote(world, posted) || isMistyped(world, words, sender, before);
  const message = words.main && (await checkFiledOnce(world, item, words.main));
  const isNote =
    mustBeNote ||
    Boolean(message?.internal) ||
    (!message && letter.mayBeNote && (await hasNoteOf(world, logged.id)));
  const filing = { entry: letter.key, author: sender.name, isNote, isEncrypted };
  item.isConfidential ||= isNew && isEncrypted;

  const isForCustomer = words.customer !== undefined && isNew;
  if (isForCustomer) fileForCustomer(world, posted, item, filing);
  else fileAsOwn(world, posted, item, filing, before && { ...before, isReadBy: sender });
  const leftOut = fileValues(world, item, filing, words.set);
  item.threads.push(...letter.threads);
  Object.assign(letter, { item: item.key, isNote, mayBeNote: letter.mayBeNote || isNote });

  const haveIt = [
    sender.name,
    ...[...letter.to, ...letter.cc].map((address) => ledger.holderOf(address)?.name),
  ];
  return (told: string) => {
    if (
      message?.internal &&
      !mustBeNote &&
      !source?.mayBeNote &&
      !(isForCustomer && how) &&
      !told.includes('note')
    )
      world.fail(12, `${ledger.describe(words.main!)} is kept as a note, and its sender is not told`);
    if (leftOut && !told.includes('left out'))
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

function showsMore({ ledger, act }: World, one: Item | undefined, other: Item) {
  const before = act.before.find(({ key, state }) => key === one?.key && state !== 'deleted');
  return !before || gains(ledger, before, other).some((gain) => gain.endsWith('messages'));
}

/** It answers a mail about another item, which fewer people may read. Or nothing in it leads here at all. */
function isMeantForAnother(
  world: World,
  { letter, named, source, how, isUnthreaded, to }: Posted,
  item: Item,
) {
  const { ledger } = world;
  const isThis = (key?: string) =>
    [ledger.itemOf(key)?.key, key].includes(item.key) || ledger.itemOf(key) === ledger.itemOf(item.key);
  if (named && isThis(named)) {
    const isSigned = how === 'reply' && (!isUnthreaded || to.some((address) => address.includes('-rt')));
    const parent = isSigned && isOurs(source!.from.address) ? source!.item : undefined;
    return parent !== undefined && !isThis(parent) && showsMore(world, ledger.itemOf(parent), item);
  }
  const titles = ledger.placesOn(ledger.itemOf(item.key)!).filter(({ part }) => part === 'title');
  const isOfThread = letter.threads.some(
    (thread) => isThis(thread) || ledger.itemOf(item.key)!.threads.includes(thread),
  );
  return !isOfThread && !isThis(letter.item) && !titles.some(({ marker }) => letter.subject.includes(marker));
}

/** Once the note's own mail is removed, only what the reply itself shows can tell. */
function answersNote({ ledger }: World, { letter, source, how, isUnthreaded }: Posted) {
  if (/\[\w+\d\] \[note\]/.test(letter.subject)) return true;
  if (!source?.isNote || how !== 'reply' || isUnthreaded) return false;
  const rows = ledger.stored.log.filter(({ entry }) => entry === source.key);
  return (
    isOurs(source.from.address) ||
    (rows.some(({ outcome }) => outcome === 'updated') && !rows.some(({ isRemoved }) => isRemoved))
  );
}

export function isMistyped({ ledger }: World, words, sender: Person, item?: Item) {
  if (!words.isMistyped || !item) return false;
  const isPrivate = !sees(ledger.policy, newcomer(ledger.policy), item, 'messages');
  return isPrivate && sees(ledger.policy, { ...sender, trust: 'admin-key' }, item, 'notes');
}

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
  // "On Monday, Ann wrote:" is the writer's own line, and stays with whatever is kept of the quotation.
  if (how === 'reply' && programs[program].answersBelow)
    put.quotation(markersIn(posted.source!.from.address), 'messages');

  const inSubject = wordsIn(letter.subject);
  const isTitle = (marker: string) =>
    ledger.placesOn(item).some((place) => place.marker === marker && place.part === 'title');
  const title = wordsIn(String(item.values.title));
  if (before && markersIn(letter.subject).some((marker) => !isTitle(marker))) put.subject(inSubject);
  put.quotation(inSubject, 'history');
  if (!before || item.values.title !== before.values.title)
    put.value(
      inSubject.filter((marker) => title.includes(marker)),
      'title',
      filing.isEncrypted,
    );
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
  // In an inline forward, all files go to the customer's message.
  for (const each of letter.files) (how === 'attach' || !isForward ? own : open).file(markersOf(each), false);
  note.forward([...quotedIn(posted), ...wordsIn(letter.subject), ...wordsIn(words.text)]);
  if (how === 'attach') for (const part of ['messages', 'files']) note.forward(allIn(source!.raw), part);
  if (theirs && theirs !== source) for (const each of source!.files) open.file(markersOf(each), false);
  if (theirs) for (const part of ['messages', 'files', 'title']) open.forward(allIn(theirs.raw), part);
  if (!how || how === 'reply') open.forward(wordsIn(letter.subject), 'title');
}

export const isCustomer = (address: string) => [addresses.alice, addresses.bob].includes(address);

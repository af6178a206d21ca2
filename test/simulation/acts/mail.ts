/** What people do in their mail programs. An act gives false if there is nothing to do it to. */
import { addresses, DESK, eagerness, HR, isCustomer, isOurs, PARTNERS } from '../cast.js';
import type { Dice } from '../dice.js';
import { type Draft, type Letter, write } from '../mail/letter.js';
import { markersIn, read } from '../ways-out/decode.js';
import { drawWords } from '../words.js';
import type { World } from '../world.js';
import { deliver, describe } from './delivery.js';

const everyone = Object.values(addresses);
const someone = (dice: Dice) => addresses[dice.weighted(eagerness)];
const colleague = (dice: Dice) => addresses[dice.weighted({ sam: 4, sue: 2, tia: 1 })];
const STAFF = [addresses.sam, addresses.sue];
const isPerson = (address: string) => !isOurs(address);

const moodOf = (from: string) =>
  isCustomer(from) ? { commands: 0.15, notes: 0.02 } : { commands: 0.35, notes: 0.3 };

function drawCc(dice: Dice, from: string, likelihood: number) {
  return dice.chance(likelihood) ? [dice.oneOf(everyone.filter((address) => address !== from))] : [];
}

/** Mostly a recent mail. */
function drawSource(
  world: World,
  dice: Dice,
  address: string,
  isWanted: (letter: Letter) => unknown = () => true,
) {
  const letters = world.inboxes[address].filter(isWanted);
  return dice.oneOf(dice.chance(0.6) ? letters.slice(-3) : letters, ({ key }) => key);
}

/** Someone whose inbox has such a mail. */
function drawReader(
  world: World,
  dice: Dice,
  isWanted: (letter: Letter, address: string) => unknown = () => true,
) {
  const weights = Object.entries(eagerness).map(([name, weight]) => {
    const address = addresses[name];
    return [name, world.inboxes[address].some((letter) => isWanted(letter, address)) ? weight : 0] as const;
  });
  return weights.some(([, weight]) => weight > 0)
    ? addresses[dice.weighted(Object.fromEntries(weights))]
    : null;
}

const drawItem = ({ ledger }: World, dice: Dice) => dice.oneOf(ledger.stored.items, ({ key }) => key);

async function post(world: World, dice: Dice, draft: Draft) {
  const posted = await write(world, dice, draft);
  world.tell(describe(posted));
  await deliver(world, posted);
}

const bare = (subject: string) => subject.replace(/^(?:(?:Re|Fwd): )+/, '');
const untagged = (subject: string) => bare(subject).replace(/\[\w+\] /g, '');

export const sendSpam = (world: World, dice: Dice) => open(world, dice, true);

export async function open(world: World, dice: Dice, isFlaggedAsSpam = false) {
  const from = addresses[dice.weighted({ ...eagerness, sam: 1, sue: 2, alice: 8, bob: 6 })];
  const ways = { desk: [DESK], hr: [HR], partners: [PARTNERS], both: [DESK, dice.oneOf([PARTNERS, HR])] };
  const to = ways[dice.weighted({ desk: 12, hr: from === addresses.sue ? 24 : 1, partners: 1, both: 2 })];
  const words = drawWords(world, dice, { commands: isCustomer(from) ? 0.05 : 0.3 });
  await post(world, dice, {
    from,
    to,
    cc: drawCc(dice, from, 0.25),
    subject: `Printer ${dice.marker()}`,
    words,
    isFlaggedAsSpam,
  });
}

/** A mail that does not go to the tracker, and may be forwarded or answered to it later. */
async function aside(world: World, dice: Dice, to = colleague(dice)) {
  const from = dice.oneOf(
    [addresses.alice, addresses.bob, addresses.sue, addresses.oncall].filter((each) => each !== to),
  );
  const source = !isCustomer(from) && dice.chance(0.5) ? await aside(world, dice, from) : undefined;
  const subject = source ? `Fwd: ${bare(source.subject)}` : `Refund ${dice.marker()}`;
  const posted = await write(world, dice, {
    from,
    to: [to],
    subject,
    words: drawWords(world, dice, {}),
    source,
    how: source && 'forward',
  });
  world.tell(describe(posted));
  return posted.letter;
}

/** Staff answer a notification, which is where reply tokens and mistyped notes come in. */
export const answerNotification = (world: World, dice: Dice) =>
  reply(world, dice, ({ from, item }, reader) => isOurs(from.address) && item && STAFF.includes(reader), {
    commands: 0.5,
    notes: 0.4,
  });

/** Someone answers mail about an item that a restore has lost. */
export function answerLost(world: World, dice: Dice) {
  const isLost = ({ from, item }: Letter) => isOurs(from.address) && world.ledger.isLost(item);
  return reply(world, dice, isLost);
}

export async function reply(
  world: World,
  dice: Dice,
  isWanted: (letter: Letter, reader: string) => unknown = () => true,
  mood = {},
) {
  const from = drawReader(world, dice, isWanted);
  if (!from) return false;
  const source = drawSource(world, dice, from, (letter) => isWanted(letter, from));
  const author = source.replyTo ?? source.from.address;
  const others = [...source.to, ...source.cc].filter((address) => address !== from && address !== author);
  const isToAll = isPerson(author) || dice.chance(0.5);
  // A reply to one's own mail goes where that went.
  const to = author === from ? source.to : [author];
  const cc = [
    ...(isToAll ? others : []),
    ...drawCc(dice, from, 0.15),
    ...(dice.chance(0.06) ? [PARTNERS] : []),
  ];
  if (![...to, ...cc].some(isOurs)) cc.push(DESK);
  const ours = [...new Set([...to, ...cc].filter(isOurs))].slice(0, 2);
  const copied = [...new Set(cc)].filter(
    (address) => !to.includes(address) && (isPerson(address) || ours.includes(address)),
  );

  const change = dice.weighted({ none: 12, addition: 3, untagged: 1, another: 1 });
  const other = change === 'another' && isOurs(author) ? drawItem(world, dice) : undefined;
  const subjects = {
    none: bare(source.subject),
    addition: `${bare(source.subject)} and ${dice.marker()}`,
    untagged: untagged(source.subject),
    another: other ? `[${other.id}] ${untagged(source.subject)}` : bare(source.subject),
  };
  const mergeInto = !isCustomer(from) && dice.chance(0.06) ? drawItem(world, dice)?.id : undefined;
  const words = drawWords(world, dice, { ...moodOf(from), mergeInto, ...mood, mayLackText: true });
  // Without headers, nothing can tell a reply about a lost item from one about the item that has its number now.
  const isUnthreaded = !world.ledger.isLost(source.item) && dice.chance(0.12);
  const draft = {
    from,
    to,
    cc: copied,
    subject: `Re: ${subjects[change]}`,
    words,
    source,
    isUnthreaded,
    named: other?.key,
  };
  await post(world, dice, { ...draft, how: 'reply', isFlaggedAsSpam: dice.chance(0.03) });
}

/** A new mail that names an item, whether or not its sender has anything to do with that. */
export async function address(world: World, dice: Dice) {
  const [item, from] = [drawItem(world, dice), someone(dice)];
  if (!item) return false;
  const words = drawWords(world, dice, { ...moodOf(from), commands: 0.5, mayLackText: true });
  await post(world, dice, {
    from,
    to: [DESK],
    cc: drawCc(dice, from, 0.2),
    subject: `[${item.id}]`,
    words,
    named: item.key,
  });
}

export async function leave(world: World, dice: Dice) {
  const item = drawItem(world, dice);
  const user = world.ledger.user(dice.oneOf(item?.values.nosy ?? []));
  if (!user) return false;
  const set = { nosy: `-${user.name}` };
  const words = {
    ...drawWords(world, dice, {}),
    text: `/set nosy=${set.nosy}`,
    main: null,
    said: [],
    files: [],
    set,
  };
  await post(world, dice, {
    from: user.addresses[0],
    to: [DESK],
    subject: `[${item.id}]`,
    words,
    named: item.key,
  });
}

/** Passes a mail on to the item that it is about, or as a new one. */
export async function forward(world: World, dice: Dice, how: Draft['how'] = 'forward') {
  const wantsFiles =
    dice.chance(0.5) &&
    everyone.some((reader) =>
      world.inboxes[reader].some(({ files, from }) => files.length > 0 && from.address !== reader),
    );
  const isOthers = (letter: Letter, reader: string) =>
    letter.from.address !== reader && (!wantsFiles || letter.files.length > 0);
  const from = drawReader(world, dice, isOthers);
  if (!from) return false;
  const source = drawSource(world, dice, from, (letter) => isOthers(letter, from));
  const item = world.ledger.itemOf(source.item);
  const isTagged = item && !source.subject.includes('[') && dice.chance(0.7);
  const subject = `Fwd: ${isTagged ? `[${item.id}] ` : ''}${bare(source.subject)}`;
  const words = drawWords(world, dice, {});
  await post(world, dice, {
    from,
    to: [DESK],
    subject,
    words,
    source,
    how,
    named: isTagged ? item.key : undefined,
  });
}

export const attach = (world: World, dice: Dice) => forward(world, dice, 'attach');

/** Opens an item for a customer with `/for`. */
export async function delegate(world: World, dice: Dice) {
  const from = colleague(dice);
  const how = dice.weighted({ forward: 4, attach: 2, reply: 2, fresh: 1 });
  const known = dice.chance(0.2) ? drawSource(world, dice, from, ({ mayBeNote }) => !mayBeNote) : undefined;
  const source = how === 'fresh' ? undefined : (known ?? (await aside(world, dice, from)));
  const customer =
    source && how !== 'reply' && dice.chance(0.5) ? '' : dice.oneOf([addresses.alice, addresses.bob]);
  const addition = dice.chance(0.4) ? ` (${dice.marker()} again)` : '';
  const subject = source
    ? `${how === 'reply' ? 'Re' : 'Fwd'}: ${untagged(source.subject)}${addition}`
    : `Call ${dice.marker()}`;
  await post(world, dice, {
    from,
    to: [DESK],
    subject,
    words: drawWords(world, dice, { customer }),
    source,
    how: source && how,
  });
}

/** A server tries again, or someone who has a copy sends it to another of our addresses. */
export async function again(world: World, dice: Dice) {
  const posted = dice.oneOf(world.posted.slice(-4), ({ letter }) => letter.key);
  if (!posted) return false;
  const isElsewhere = posted.proof !== 'SPF' && dice.chance(0.6);
  world.tell(
    `"${posted.subject}" with ${markersIn(posted.words.text)[0]} comes again${isElsewhere ? ', for partners' : ''}`,
  );
  await deliver(world, posted, isElsewhere ? [PARTNERS] : undefined);
}

export async function askForHelp(world: World, dice: Dice) {
  const from = someone(dice);
  world.tell(`${from} asks for help`);
  const raw = Buffer.from(
    `From: ${from}\nTo: ${DESK}\nSubject: help\nMessage-ID: <${world.act.key}@mail.example>\n\n\n`,
  );
  await sendUnfiled(world, from, raw);
}

/** Sends a mail that is to be answered and not filed, and gives its outcome. */
export async function sendUnfiled(world: World, from: string, raw: Buffer) {
  const reply = await world.postern.smtp(raw, { from, to: [DESK] }, false);
  const author = world.ledger.holderOf(from)?.name ?? from;
  const [id, outcome] = [/\bid (\w+)/.exec(reply)![1], /^250 \S+ OK, (\w+)/.exec(reply)?.[1] ?? 'refused'];
  const wouldOpen = { class: 'issue', values: { creator: author } };
  world.ledger.stored.log.push({
    id,
    entry: id,
    from,
    recipient: DESK,
    author,
    outcome,
    markers: read(raw).markers,
    items: [],
    wouldOpen,
    isNote: false,
  });
  return outcome;
}

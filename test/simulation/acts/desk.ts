/** A day at the desk: pages that are left open, buttons beside a draft, and answers that do not arrive. */
import { DomUtils, parseDocument } from 'htmlparser2';
import type { Dice } from '../dice.js';
import { MOST_ATTACHED } from '../installation.js';
import type { Item } from '../model/ledger.js';
import type { Person } from '../model/rights.js';
import { markersIn, wordsIn } from '../ways-out/decode.js';
import { checkAnnounced, collectMail } from '../ways-out/mail.js';
import { drawWords, type Words } from '../words.js';
import { says } from '../ways-out/sayings.js';
import type { World } from '../world.js';
import { file } from './forms.js';
import { drawHand, drawItem, type Hand } from './hands.js';
import { checkFiledOnce, messagesWith } from './outcome.js';
import { settle } from './races.js';

/** One sentence, with no command and no file. */
function plainWords(world: World, dice: Dice, { name }: Person) {
  const words = drawWords(world, { ...dice, chance: () => false }, {});
  world.ledger.learn(name, wordsIn(words.text));
  return words;
}

/** What a browser would send of an item's form, besides what is typed. */
function hiddenFieldsOf(html: string) {
  const inputs = DomUtils.getElementsByTagName('input', parseDocument(html)).map(({ attribs }) => attribs);
  const sent = inputs.filter(
    (input) => input.name && input.name !== '_csrf' && (input.type === 'hidden' || 'checked' in input),
  );
  return Object.fromEntries(sent.map(({ name, value }) => [name, value]));
}

const mayWrite = ({ ledger }: World, person: Person, item: Item) =>
  ledger.sees(person, item, 'messages') &&
  ['messages', 'files'].every((part) => ledger.may(person, 'Edit', item, part));

/** An item with a customer, and someone on the pages who answers it. */
async function drawCase(world: World, dice: Dice) {
  const { ledger } = world;
  const item = drawItem(world, dice);
  const customer = ledger.user(item?.values.creator as string);
  if (!item || customer?.isRetired !== false || customer.name === 'anonymous') return null;
  const isFit = (person: Person) =>
    person.name !== customer.name &&
    mayWrite(world, person, item) &&
    ledger.isStaff(person, item) &&
    ledger.sees(person, item, 'nosy');
  const hand = await drawHand(world, dice, isFit, 0);
  const isMailed =
    item.values.nosy?.includes(customer.name) && ledger.sees(ledger.person(customer.name), item, 'messages');
  return hand.browser && isFit(hand.person)
    ? { item, customer, hand, browser: hand.browser, isMailed }
    : null;
}

async function enter(world: World, hand: Hand, item: Item, words: Words) {
  await world.observe();
  await checkFiledOnce(world, item, words.main!);
  file(world, hand, item, words, false);
  world.act.wishes.set(item.key, { actor: hand.person, set: {}, joining: [hand.person.name] });
  await collectMail(world);
}

export async function answerOverNews(world: World, dice: Dice) {
  const drawn = await drawCase(world, dice);
  const theirs = drawn && (await world.browsers.of(drawn.customer.name, 'domain'));
  if (!drawn || !theirs || !mayWrite(world, theirs.person(), drawn.item)) return false;
  const { item, customer, hand, browser } = drawn;
  world.tell(
    `${hand.name} opens ${item.id}, ${customer.name} writes on it, and the page is sent with an answer`,
  );
  const page = await browser.get(`/${item.id}`);
  const news = plainWords(world, dice, theirs.person());
  if (!(await theirs.post(`/${item.id}`, { message: news.text })).isDone)
    return world.fail(12, `${customer.name} may write, and is refused`);
  await enter(world, { ...hand, person: theirs.person() }, item, news);
  await settle(world, `${world.act.key} answer`);
  if (!mayWrite(world, hand.person, item)) return;

  const words = plainWords(world, dice, hand.person);
  const told = await browser.post(`/${item.id}`, { ...hiddenFieldsOf(page.html), message: words.text });
  if (told.status !== 409 || (await messagesWith(world, words.main!)).length > 0)
    return world.fail(12, `${item.id} is answered over a message that the page did not show`);
  if (![news.main, words.main].every((marker) => told.markers.includes(marker)))
    world.fail(12, 'the refused form lacks the new message, or what was typed');
  await browser.post(`/${item.id}`, { ...hiddenFieldsOf(told.html), message: words.text });
  await enter(world, hand, item, words);
  checkAnnounced(world, item, words.main!, [hand.person.name]);
}

/** Whatever becomes of the button's own act, the draft comes back and is not filed. */
export async function pressBesideDraft(world: World, dice: Dice) {
  const { ledger } = world;
  const button = dice.oneOf(['follow', 'unfollow', 'assign', 'add']);
  const item = drawItem(world, dice);
  if (!item) return false;
  const { person, browser, name } = await drawHand(world, dice, (each) => mayWrite(world, each, item), 0);
  if (!browser || !mayWrite(world, person, item)) return false;
  const other = dice.oneOf(
    ledger.stored.users.filter((user) => user.name !== 'anonymous'),
    (user) => user.name,
  ).name;
  const [set, fields] = {
    follow: [{ nosy: `+${person.name}` }, {}],
    unfollow: [{}, { confirmed: 'yes' }],
    assign: [{ assignedto: 'sam' }, { 'assign.to': 'sam' }],
    add: [{ nosy: `+${other}` }, { 'add.person': other }],
  }[button]!;
  world.tell(`${name} types on ${item.id}, and presses ${button} ${JSON.stringify(fields)}`);
  const words = plainWords(world, dice, person);
  const page = await browser.get(`/${item.id}`);
  const after = await browser.post(`/${item.id}/${button}`, {
    ...hiddenFieldsOf(page.html),
    ...fields,
    message: words.text,
  });
  await world.observe();
  const joining = set.nosy === `+${person.name}` ? [person.name] : [];
  world.act.wishes.set(item.key, { actor: person, set, joining });
  if (!after.markers.includes(words.main)) world.fail(12, `${button} discards what ${person.name} has typed`);
  if ((await messagesWith(world, words.main!)).length > 0) world.fail(9, `${button} sends a draft`);
  const follows = Boolean(item.values.nosy?.includes(person.name));
  if (button.endsWith('follow') && follows !== (button === 'follow'))
    world.fail(12, `${person.name} cannot ${button} ${item.id}`);
  await browser.get(`/${item.id}/draft`);
}

export async function answerInVain(world: World, dice: Dice) {
  const { ledger, postern } = world;
  const drawn = await drawCase(world, dice);
  if (!drawn?.isMailed) return false;
  const { item, customer, hand, browser } = drawn;
  world.tell(`${hand.name} answers ${item.id}, and the relay refuses the mail to ${customer.name}`);
  const words = plainWords(world, dice, hand.person);
  const closes = ledger.may(hand.person, 'Edit', item, 'status') && dice.chance(0.5);
  postern.relay.script = ({ verb, line }) =>
    verb === 'RCPT' && line.includes(customer.addresses[0]) ? '550 5.1.1 No such mailbox' : undefined;
  await browser.post(`/${item.id}`, { message: words.text, status: closes ? 'resolved' : undefined });
  await enter(world, hand, item, words);
  postern.relay.script = () => undefined;
  await world.observe();

  const [own] = ledger.user(hand.person.name)!.addresses;
  const notices = world.act.mailed.filter(
    ({ to, subject }) => to[0] === own && says(subject, 'subject-undelivered'),
  );
  if (notices.length !== 1)
    world.fail(12, `${hand.person.name} is told ${notices.length} times that the answer did not arrive`);
  const waiting = await world.command('admin', ['issue', 'list', '--view', 'waiting']);
  if (!new RegExp(`^${item.id} `, 'm').test(waiting.stdout))
    world.fail(12, `${item.id} does not wait, though its answer was refused`);

  const [{ id }] = await postern.json('outbox', 'list', '--state', 'failed', '--limit', '1');
  const admin = await drawHand(world, dice, ({ name }) => name === 'admin');
  await admin.does(['outbox', 'drop', String(id)], `/outbox/${id}/drop`);
}

export async function answerWithLargeFile(world: World, dice: Dice) {
  const { ledger } = world;
  const drawn = await drawCase(world, dice);
  if (!drawn?.isMailed || ledger.isStaff(ledger.person(drawn.customer.name), drawn.item)) return false;
  const { item, customer, hand, browser } = drawn;
  const [name, inside] = [`${dice.marker()}.txt`, dice.marker()];
  const content = Buffer.from(`${inside}\n`.padEnd(MOST_ATTACHED + 1, '.\n'));
  const words = {
    ...plainWords(world, dice, hand.person),
    files: [{ name, type: 'text/plain', content, markers: [inside] }],
  };
  ledger.learn(hand.person.name, [...markersIn(name), inside]);
  world.tell(`${hand.name} answers ${item.id} with ${name}, which is too large to mail`);
  const page = await browser.get(`/${item.id}`);
  const asked = await browser.post(`/${item.id}`, {
    ...hiddenFieldsOf(page.html),
    message: words.text,
    files: new File([content], name),
  });
  if (
    asked.isDone ||
    !says(asked.html, 'remark-large-file-linked') ||
    !new RegExp(`role="alert"[^<]*${name}`).test(asked.html)
  )
    return world.fail(12, `${name} is not named before sending`);
  await browser.post(`/${item.id}`, { ...hiddenFieldsOf(asked.html), message: words.text });
  await enter(world, hand, item, words);

  const reader = ledger.person(customer.name);
  if (item.isConfidential || !ledger.sees(reader, item, 'files')) return;
  const link = world.act.mailed
    .find(({ to }) => to[0] === customer.addresses[0])
    ?.text.match(/\/download\/\S+/)?.[0];
  const got = link && (await world.browsers.visitor().get(link, { handedTo: reader, isFile: true }));
  if (!got || !got.markers.includes(inside)) world.fail(12, `${name} does not reach ${customer.name}`);
}

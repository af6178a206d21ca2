/** Opens every page as one person. The browser judges each answer; this file adds what must be there. */
import type { Browser } from '../browsers.js';
import { addresses } from '../cast.js';
import type { Dice } from '../dice.js';
import { groupings } from '../model/figures.js';
import { isTurnedAway, type Item } from '../model/ledger.js';
import type { World } from '../world.js';
import { checkExport, checkFound, type Stock } from './expected.js';
import { checkCounts, checkCsv } from './figures.js';

const LONGEST_SEARCH = 300;

const linksIn = (html: string, pattern: RegExp) =>
  [...new Set([...html.matchAll(/(?:href|src)="([^"]*)"/g)].map(([, link]) => link))].filter((link) =>
    pattern.test(link),
  );

async function list({ get }: Browser, query: string) {
  const { html } = await get(`/?${query}`);
  const ids = [...html.matchAll(/class="title" href="\/(\w+)"/g)].map(([, id]) => id).sort();
  return { ids, count: Number(/data-count="(\d+)"/.exec(html)?.[1] ?? 0) };
}

export async function lookAtPages(world: World, dice: Dice, browser: Browser, stock: Stock) {
  const { ledger } = world;
  const person = browser.person();
  const visible = ledger.stored.items.filter((item) => item.state === 'live' && ledger.sees(person, item));
  const { ids, count } = await list(browser, '');
  const expected = visible.map(({ id }) => id).sort();
  if (ids.join() !== expected.join() || count !== ids.length)
    world.fail(
      ids.length > expected.length ? 9 : 12,
      `the list shows ${person.name} ${count}: ${ids}; not ${expected}`,
    );

  for (const item of ledger.stored.items) await lookAtItem(world, dice, browser, item, stock);
  await search(world, dice, browser, visible);
  await lookAtLogs(world, dice, browser);
  await lookAtFigures(world, dice, browser);
  for (const path of [
    '/new',
    '/account',
    '/?view=waiting',
    '/?view=spam',
    '/?sort=priority',
    '/users',
    '/outbox',
  ])
    if (dice.chance(0.15)) await browser.get(path);
  if (person.name !== 'anonymous')
    checkExport(world, person, await browser.get('/account/export', { isFile: true, isExport: true }));
}

async function lookAtFigures(world: World, dice: Dice, browser: Browser) {
  const person = browser.person();
  const path = dice.oneOf(['/items.csv', '/items-semicolons.csv']);
  checkCsv(world, person, path, (await browser.get(path, { namesItems: true })).html);
  // A property that the person sees nowhere is refused.
  const grouped = await browser.get(`/report?by=${dice.oneOf(groupings)}`);
  const { status, html } = grouped.status === 400 ? await browser.get('/report') : grouped;
  const counts = [...html.matchAll(/data-figure="(\w+)">(\d+)/g)].map(([, name, count]) => [
    name,
    Number(count),
  ]);
  // Whoever may not use the pages has been found to see no item.
  if (status === 200) checkCounts(world, person, '/report', Object.fromEntries(counts));
}

async function lookAtItem(world: World, dice: Dice, browser: Browser, item: Item, stock: Stock) {
  const { ledger } = world;
  const person = browser.person();
  const page = await browser.get(`/${item.id}`, { namesItems: true });
  const { language } = ledger.user(person.name) ?? {};
  if (language && page.status === 200 && !page.html.includes(`<html lang="${language}"`))
    world.fail(12, `${browser.name} is not shown ${item.id} in ${language}`);
  const isVisible = ledger.sees(person, ledger.itemOf(item.key));
  if (page.status < 400 !== isVisible)
    world.fail(isVisible ? 12 : 9, `/${item.id} gives ${person.name} ${page.status}`);

  // Addresses are tried whether or not a page links to them. Of those that should give nothing, one stands for all.
  const some = <T extends { order: number }>(all: T[], isShown: (each: T) => boolean) => {
    const hidden = all.filter((each) => !isShown(each));
    return [...all.filter(isShown), ...(hidden.length > 0 ? [dice.oneOf(hidden, ({ order }) => order)] : [])];
  };
  const found = [...page.markers];
  const messages = stock.messages.filter((message) => message.item === item.id);
  for (const { id, hasHtml, isPatch } of some(messages, (message) =>
    page.html.includes(`id="${message.id}"`),
  )) {
    const path = `/${item.id}/messages/${id}`;
    if (hasHtml) await browser.get(`${path}/html`);
    for (const download of isPatch ? ['patch', 'series'] : []) await browser.get(`${path}/${download}`);
    if (dice.chance(0.2)) await browser.get(path);
    if (dice.chance(0.1)) await browser.get(`${path}/delete`);
  }
  const files = stock.files.filter((file) => file.item === item.id);
  for (const { id, isMail } of some(files, (file) => page.html.includes(`"/${file.id}"`))) {
    found.push(...(await browser.get(`/${id}`, { isFile: true })).markers);
    const attached = isMail ? await browser.get(`/${id}/mail`) : null;
    for (const part of linksIn(attached?.html ?? '', /\/parts\//)) await browser.get(part, { isFile: true });
    if (dice.chance(0.2)) await browser.get(`/${id}/delete`);
  }
  if (dice.chance(0.1)) await browser.get(`/${item.id}/delete`);
  if (isVisible && item.state !== 'merged')
    checkFound(world, person, item, `/${item.id} with its files`, found);
}

/** A search must find what a person may see, and must not confirm a guess at anything else. */
async function search(world: World, dice: Dice, browser: Browser, visible: Item[]) {
  const { ledger } = world;
  const person = browser.person();
  const isShown = (marker: string) => !ledger.domains.has(marker) || person.name !== 'anonymous';
  const all = [
    ...new Set([...ledger.stored.places.map(({ marker }) => marker), ...Object.keys(ledger.stored.removals)]),
  ];
  const seenOn = (marker: string) =>
    visible.filter((item) =>
      ledger.placesOn(item).some((place) => place.marker === marker && ledger.seesPlace(person, place)),
    );
  const hidden = all.filter(
    (marker) => marker.startsWith('zq') && !ledger.domains.has(marker) && seenOn(marker).length === 0,
  );
  if (person.name === 'anonymous') hidden.push(...ledger.domains);
  const atOnce = Math.floor(LONGEST_SEARCH / ' or zqbcdfghjx'.length);
  while (hidden.length > 0) {
    const guesses = hidden.splice(0, atOnce);
    if ((await list(browser, `q=${guesses.join('+or+')}`)).count === 0) continue;
    for (const marker of guesses)
      if ((await list(browser, `q=${marker}`)).count > 0)
        world.fail(
          ledger.isGone(marker) ? 11 : 9,
          `search confirms to ${person.name} ${ledger.describe(marker)}`,
          marker,
        );
  }

  const owed = visible.flatMap((item) => ledger.mustFind(person, item).map((place) => ({ item, place })));
  const texts = owed.filter(({ place }) => place.as === 'text' && world.mains.has(place.marker));
  const fileNames = owed.filter(({ place }) => place.as === 'file name');
  for (const kind of [texts, fileNames]) {
    const { item, place } = dice.oneOf(kind, ({ place }) => place.marker) ?? {};
    if (place && !(await list(browser, `q=${place.marker}`)).ids.includes(item.id))
      world.fail(12, `search does not give ${person.name} ${ledger.describe(place.marker)}`);
  }

  const cost = dice.oneOf(ledger.stored.items.flatMap(({ values }) => values.cost ?? []));
  const holders = visible.filter((each) => each.values.cost === cost && ledger.sees(person, each, 'cost'));
  if (cost && (await list(browser, `cost=${cost}`)).count !== holders.length)
    world.fail(9, `the filter cost=${cost} gives ${person.name} another number than ${holders.length}`);

  const secret = [...world.mentions, addresses.sam, addresses.oncall].filter((address) => {
    const [domain] = address.match(/zq\w+/)!;
    return !isShown(domain) || (!ledger.mayRead(person, domain) && !isStaffAnywhere(world, person));
  });
  for (const address of secret.slice(0, 3)) {
    const [right, wrong] = [address, address.replace(/zq\w+/, 'wrong')].map(
      (guess) => `q=${encodeURIComponent(guess)}`,
    );
    const { count } = await list(browser, right);
    if (count > 0 && (await list(browser, wrong)).count !== count)
      world.fail(9, `search confirms to ${person.name} a guess at ${address}`);
  }
}

const isStaffAnywhere = ({ ledger }: World, { roles }) =>
  roles.some((role) =>
    ledger.policy.roles[role].some(({ name, class: on }) => name === 'Assign' || on === 'note'),
  );

async function lookAtLogs(world: World, dice: Dice, browser: Browser) {
  const { ledger } = world;
  const person = browser.person();
  const held = await browser.get('/held');
  const waiting = ledger.stored.log.filter(isTurnedAway);
  for (const row of held.status === 200 ? waiting : waiting.slice(0, 1)) {
    const { status, markers } = await browser.get(`/held/${row.id}`);
    const main = row.markers.find((marker) =>
      world.posted.some(({ words, letter }) => words.main === marker && letter.key === row.entry),
    );
    const isUntouched = !row.isRemoved && Object.keys(ledger.stored.removals).length === 0;
    if (ledger.handlesHeldMail(person) && isUntouched && (status !== 200 || !held.html.includes(row.id)))
      world.fail(10, `/held does not offer ${person.name} a ${row.outcome} mail`);
    if (person.name === 'admin' && status === 200 && main && isUntouched && !markers.includes(main))
      world.fail(10, `/held does not show admin the text of a ${row.outcome} mail`);
    if (dice.chance(0.3)) await browser.get(`/held/${row.id}/discard`);
  }

  const log = await browser.get('/mail');
  const row = dice.oneOf(ledger.stored.log, ({ entry }) => entry);
  if (row) await browser.get(`/mail/${row.id}`);
  if (row) await browser.get(`/mail/${row.id}/raw`);
  if (log.status !== 200) return;
  const missing = ledger.stored.log.slice(-40).find(({ id }) => !log.html.includes(id));
  if (missing) world.fail(10, `the mail log lacks a ${missing.outcome} mail`);
  const { name } = dice.oneOf(ledger.stored.users, (each) => each.name);
  const user = `/users/${encodeURIComponent(name)}`;
  for (const path of ['/users', '/outbox', user, `${user}/erase`, `${user}/retire`]) await browser.get(path);
  await browser.get(`${user}/export`, { handedTo: ledger.person(name), isFile: true, isExport: true });
}

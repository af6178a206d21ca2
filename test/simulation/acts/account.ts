/** How people sign in, what they change about themselves, and what an admin corrects for them. */
import { isDeepStrictEqual } from 'node:util';
import { keyHolder } from '../../support/pgp.js';
import { addresses, nameOf, spareAddresses } from '../cast.js';
import type { Dice } from '../dice.js';
import { keysOf } from '../keys.js';
import { hasFullTrust, mayBeMatched } from '../model/accounts.js';
import { LANGUAGES } from '../trackers.js';
import { markersIn } from '../ways-out/decode.js';
import { collectMail } from '../ways-out/mail.js';
import type { World } from '../world.js';
import { asAdmin, drawUser, pageOf } from './admin.js';
import { drawHand } from './hands.js';

/** Nobody signs with it, and mail that is encrypted to it cannot be read. */
const strayKey = await keyHolder('stray@mail.example');

async function drawSession(world: World, dice: Dice, isFit: (name: string) => unknown = () => true) {
  const { person, browser, name } = await drawHand(world, dice, (each) => isFit(each.name), 0);
  // Signing in by a mailed link proves the address.
  await world.observe();
  return {
    browser: browser!,
    name,
    user: world.ledger.user(person.name)!,
    isStrong: hasFullTrust(world.ledger, person),
  };
}

/** Showing too much is judged in each answer. This compares all accounts with what they should be. */
export async function checkAccounts(
  world: World,
  what: string,
  isOwed: boolean,
  change: object,
  name: string,
) {
  const { ledger } = world;
  const expected = ledger.stored.users.map((user) =>
    isOwed && user.name === name ? { ...user, ...change } : user,
  );
  await world.observe();
  if (!isDeepStrictEqual(ledger.stored.users, expected))
    world.fail(
      isOwed ? 12 : 9,
      `${name} ${isOwed ? 'may' : 'may not'} ${what}, and is ${JSON.stringify(ledger.user(name))}`,
    );
}

/** The address may be anyone's, and the link may be opened by whoever reads that mail. */
export async function addAddress(world: World, dice: Dice) {
  const { ledger } = world;
  const { browser, name, user, isStrong } = await drawSession(world, dice);
  const isAnyones = !world.tour && dice.chance(0.3);
  const address = dice.oneOf(isAnyones ? Object.values(addresses).filter(ledger.holderOf) : spareAddresses);
  world.tell(`${name} asks to add ${address}`);
  ledger.learn(user.name, markersIn(address));
  const { isDone } = await browser.post('/account/details', { address });
  const link = (await collectMail(world))
    .find(({ to }) => to[0] === address)
    ?.text.match(/\/account\/addresses\/\w+/)?.[0];
  const isMailed = isStrong && !user.addresses.includes(address);
  if (isDone !== isMailed || Boolean(link) !== isMailed)
    world.fail(isMailed ? 12 : 9, `${user.name} is ${isMailed ? 'owed a' : 'mailed a'} link for ${address}`);
  if (!link) return;

  const opener = !world.tour && dice.chance(0.3) ? (await drawSession(world, dice)).browser : browser;
  world.tell(`  ${opener.name} (${opener.trust}) opens the link`);
  await opener.get(link);
  await checkAccounts(world, 'add an address by a GET', false, {}, user.name);
  await opener.post(link);
  const isOwed = opener === browser && !ledger.holderOf(address);
  await checkAccounts(
    world,
    `add ${address}`,
    isOwed,
    { addresses: [...user.addresses, address] },
    user.name,
  );
}

/** Sends one's mail to another of one's addresses, or removes a spare one. An admin can do either for the user. */
export async function changeAddress(world: World, dice: Dice) {
  const { ledger, browsers } = world;
  const hasSeveral = (name: string) => ledger.user(name)!.addresses.length > 1;
  const { browser, name, user, isStrong } = await drawSession(world, dice, hasSeveral);
  if (!hasSeveral(user.name)) return false;
  const chosen = dice.oneOf(user.addresses.slice(1));
  const verb = spareAddresses.includes(chosen) && dice.chance(0.5) ? 'remove' : 'first';
  const others = user.addresses.filter((address) => address !== chosen);
  const isByAdmin = dice.chance(0.3);
  ledger.learn(user.name, markersIn(chosen));
  if (isByAdmin) {
    const command = ['user', 'set', user.name, verb === 'first' ? '--mail-to' : '--remove-address', chosen];
    await asAdmin(world, dice, command, `${pageOf(user.name)}/addresses/${verb}`, { chosen });
  } else {
    world.tell(`${name}: ${verb} ${chosen}`);
    await browser.post(`/account/addresses/${verb}`, { chosen });
  }
  const isOwed = isByAdmin || (isStrong && (verb === 'remove' || !user.unproved.includes(chosen)));
  const after = verb === 'first' ? [chosen, ...others] : others;
  await checkAccounts(world, `make ${chosen} ${verb}`, isOwed, { addresses: after }, user.name);

  const isTold = (await collectMail(world)).some(
    ({ to, text }) => to[0] === user.addresses[0] && text.includes(chosen),
  );
  if (isOwed && !isByAdmin && !isTold)
    world.fail(12, `${user.name} is not told of a change to their addresses`);
  if (!isOwed || verb === 'first') return;
  browsers.forget(user.name);
  world.inboxes[chosen].length = 0;
}

/** No session makes a key count, and only one with the account's full trust removes a key that does. */
export async function changeKey(world: World, dice: Dice) {
  const { browser, name, user, isStrong } = await drawSession(world, dice);
  const own = user.addresses
    .map((address) => keysOf(world.drawn)[address])
    .find((key) => user.keys[key?.fingerprint] === 'admin-key');
  const { fingerprint, armored } = own && dice.chance(0.6) ? own : strayKey;
  const { [fingerprint]: trust = 'pending', ...others } = user.keys;
  world.tell(`${name} uploads a key that is ${trust}`);
  await browser.post('/account/details', { key: armored });
  await checkAccounts(world, 'offer a key', true, { keys: { ...others, [fingerprint]: trust } }, user.name);
  if (!world.tour && dice.chance(0.4)) return;

  world.tell('  and removes it');
  await browser.post(`/account/keys/${fingerprint}/remove`);
  await checkAccounts(world, 'remove a key', trust === 'pending' || isStrong, { keys: others }, user.name);
  // Its owner goes on signing with it.
  if (trust === 'admin-key')
    await asAdmin(world, dice, ['key', 'add', user.name, world.postern.write('own.asc', armored)]);
}

export async function correctName(world: World, dice: Dice) {
  const { browser, name, user } = await drawSession(world, dice);
  const realName = dice.oneOf(['Kim', 'Noor', 'Sasha']);
  if (dice.chance(0.5)) {
    world.tell(`${name} is now called ${realName}`);
    await browser.post('/account/details', { name: realName });
  } else {
    const command = ['user', 'set', user.name, '--name', realName];
    await asAdmin(world, dice, command, `${pageOf(user.name)}/details`, { name: realName });
  }
  await checkAccounts(world, 'be renamed', true, { realName }, user.name);
}

/** Customers register with their first mail, and get their language after it. */
export async function giveLanguages(world: World) {
  for (const { name } of world.ledger.stored.users.filter((user) => !world.speakers.has(user.name))) {
    const language = world.drawn.languages[nameOf(name)];
    world.speakers.add(name);
    if (!language) continue;
    await collectMail(world);
    await world.postern.json('user', 'set', name, '--language', language);
    await checkAccounts(world, `read ${language}`, true, { language }, name);
  }
}

export async function chooseLanguage(world: World, dice: Dice) {
  const { browser, name, user } = await drawSession(world, dice);
  const language = dice.oneOf(['', ...LANGUAGES]);
  world.tell(`${name} chooses the language "${language}"`);
  await browser.post('/account/details', { language, 'was.language': user.language ?? '' });
  await checkAccounts(world, 'choose a language', true, { language: language || null }, user.name);
}

/** Only a user with an approved key gets a link, and only inside the encryption. */
export async function signInByKey(world: World, dice: Dice) {
  const { ledger, browsers } = world;
  const hasKey = (name: string) => Object.values(ledger.user(name)!.keys).includes('admin-key');
  const all = ledger.stored.users.filter(({ addresses }) => addresses.length > 0);
  const holders = all.filter(({ name }) => hasKey(name));
  const user = dice.oneOf(holders.length > 0 && dice.chance(0.5) ? holders : all, ({ name }) => name);
  const address = dice.oneOf(user.addresses);
  world.tell(`${user.name} asks for an encrypted link to ${address}`);
  const link = await browsers.mailedLink('/login', address, { encrypted: 'on' });
  const isOwed = hasKey(user.name) && !user.isRetired;
  if (Boolean(link) !== isOwed)
    world.fail(isOwed ? 12 : 9, `${user.name} is ${isOwed ? 'owed an' : 'mailed an'} encrypted link`);
  // The session is kept for later acts, which judge it at this trust.
  if (link && !(await browsers.useLink(link, user.name, 'admin-key')))
    world.fail(12, `${user.name} cannot sign in by an encrypted link`);
}

/** The provider vouches for one of a user's addresses, and for a second person with it. Then an admin unbinds the user. */
export async function signOn(world: World, dice: Dice) {
  const { ledger, browsers } = world;
  const user = drawUser(world, dice);
  const [email, isVerified, isPersonnel] = [dice.oneOf(user.addresses), dice.chance(0.9), dice.chance(0.3)];
  const claims = { email, email_verified: isVerified, groups: isPersonnel ? ['hr'] : [] };
  world.tell(`${user.name} signs on with ${JSON.stringify(claims)}`);
  const isOwed = isVerified && mayBeMatched(ledger, user, email);
  const isIn = await browsers.signOn(user.name, 'first', claims);
  if (isIn !== isOwed)
    world.fail(isOwed ? 12 : 9, `${user.name} is ${isIn ? 'let in' : 'kept out'} by sign-on`);
  const others = user.roles.filter((role) => isPersonnel || role !== 'Personnel');
  const after = {
    roles: [...new Set([...others, ...(isPersonnel ? ['Personnel'] : [])])],
    unproved: user.unproved.filter((address) => address !== email),
  };
  await checkAccounts(world, 'sign on', isOwed, after, user.name);
  if (!isIn) return;

  await (await browsers.of(user.name, 'domain'))!.get('/');
  if (await browsers.signOn(user.name, 'second', claims))
    world.fail(9, `a second person with ${email} signs on as ${user.name}`);
  await asAdmin(world, dice, ['user', 'unbind', user.name], `${pageOf(user.name)}/unbind`);
  await browsers.checkEnded(user.name);
}

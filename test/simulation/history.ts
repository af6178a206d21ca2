/** Draws a history, plays it, and then looks through every way out as each person. */
import fc from 'fast-check';
import { withOwnCleanup } from '../support/cleanup.js';
import * as account from './acts/account.js';
import * as admin from './acts/admin.js';
import * as api from './acts/api.js';
import { bounceAboutUs } from './acts/delivery.js';
import * as desk from './acts/desk.js';
import * as forms from './acts/forms.js';
import { succeedKey } from './acts/key-life.js';
import * as mail from './acts/mail.js';
import * as moderation from './acts/moderation.js';
import * as moving from './acts/moving.js';
import * as outside from './acts/outside.js';
import * as people from './acts/people.js';
import * as races from './acts/races.js';
import { rename } from './acts/rename.js';
import * as time from './acts/time.js';
import { standardAnswer } from './acts/standard-answers.js';
import { addresses } from './cast.js';
import { diceOf } from './dice.js';
import { keysOf } from './keys.js';
import { type Drawn, trackers } from './trackers.js';
import { lookAtApi } from './ways-out/api.js';
import { lookAtCommands, lookAtExport } from './ways-out/commands.js';
import { takeStock } from './ways-out/expected.js';
import { lookAtPages } from './ways-out/pages.js';
import { checkStore, lookAtTables } from './ways-out/tables.js';
import { createWorld, type Tour, visited, type World } from './world.js';

/** Every act, with how often it is drawn. A new feature adds its own here. */
export const acts = {
  open: [mail.open, 9],
  sendSpam: [mail.sendSpam, 1],
  reply: [mail.reply, 22],
  answerNotification: [mail.answerNotification, 10],
  address: [mail.address, 7],
  forward: [mail.forward, 4],
  attach: [mail.attach, 2],
  delegate: [mail.delegate, 6],
  again: [mail.again, 6],
  leave: [mail.leave, 2],
  askForHelp: [mail.askForHelp, 1],
  writeToList: [outside.writeToList, 3],
  alert: [outside.alert, 2],
  create: [forms.create, 3],
  answer: [forms.answer, 9],
  standardAnswer: [standardAnswer, 4],
  tick: [forms.tick, 3],
  assign: [forms.assign, 2],
  unsubscribe: [forms.unsubscribe, 2],
  answerOverNews: [desk.answerOverNews, 3],
  pressBesideDraft: [desk.pressBesideDraft, 4],
  answerInVain: [desk.answerInVain, 3],
  bounceAboutUs: [bounceAboutUs, 2],
  answerWithLargeFile: [desk.answerWithLargeFile, 2],
  walkWhileMailArrives: [api.walkWhileMailArrives, 2],
  changeIfUnchanged: [api.changeIfUnchanged, 2],
  changeToken: [api.changeToken, 1],
  merge: [moderation.merge, 7],
  move: [moving.move, 5],
  moveByMail: [moving.moveByMail, 3],
  unlink: [moderation.unlink, 1],
  spam: [moderation.spam, 3],
  deleteItem: [moderation.deleteItem, 1],
  redactText: [moderation.redactText, 4],
  redactMessage: [moderation.redactMessage, 2],
  deleteFile: [moderation.deleteFile, 2],
  release: [moderation.release, 2],
  discard: [moderation.discard, 1],
  addAddress: [account.addAddress, 2],
  changeAddress: [account.changeAddress, 2],
  changeKey: [account.changeKey, 1],
  succeedKey: [succeedKey, 1],
  correctName: [account.correctName, 1],
  chooseLanguage: [account.chooseLanguage, 1],
  signInByKey: [account.signInByKey, 2],
  signOn: [account.signOn, 2],
  retire: [people.retire, 3],
  join: [people.join, 3],
  changeRoles: [admin.changeRoles, 1],
  passAddress: [admin.passAddress, 2],
  erase: [admin.erase, 2],
  restore: [admin.restore, 2],
  rename: [rename, 2],
  timePasses: [time.timePasses, 6],
  answerLost: [mail.answerLost, 1],
  joinWhileMailIsDecided: [races.joinWhileMailIsDecided, 1],
  removeWhileMailIsDecided: [races.removeWhileMailIsDecided, 3],
  mailWhileRemovalIsPlanned: [races.mailWhileRemovalIsPlanned, 3],
} as const;

/** Acts that matter only together, and would seldom be drawn in this order. */
const episodes = [
  ['restore', 'open', 'restore', 'open', 'answerLost'],
  ['open', 'open', 'merge', 'answer', 'answer'],
  ['open', 'open', 'merge', 'unlink', 'answer'],
  ['open', 'reply', 'move', 'reply', 'move', 'reply'],
  ['open', 'assign', 'retire', 'reply', 'reply'],
  ['open', 'timePasses', 'reply', 'timePasses', 'timePasses'],
  ['alert', 'alert', 'answer', 'alert', 'alert'],
];

const MOST_ACTS = 24;

const kinds = Object.entries(acts).map(([name, [, weight]]) => ({ weight, arbitrary: fc.constant(name) }));
/** An act draws its details from its seed. A history shrinks by losing acts, and a tracker by losing features. */
const act = fc.noShrink(fc.record({ kind: fc.oneof(...kinds), seed: fc.nat() }));

const episode = fc.noShrink(
  fc
    .tuple(fc.constantFrom(...episodes), fc.nat())
    .map(([names, seed]) => names.map((kind, index) => ({ kind, seed: seed + index }))),
);

export const histories = fc.record({
  acts: fc
    .array(
      fc.oneof({ weight: 50, arbitrary: act.map((each) => [each]) }, { weight: 1, arbitrary: episode }),
      { maxLength: MOST_ACTS, size: 'max' },
    )
    .map((all) => all.flat()),
  tracker: trackers,
  seed: fc.noShrink(fc.nat()),
});

export interface History {
  acts: { kind: string; seed: number }[];
  tracker: Drawn;
  seed: number;
  tour?: Tour;
}

async function addUsers(world: World) {
  const { postern, drawn } = world;
  const run = (...args: string[]) =>
    postern.json(...args).then(() => world.visit(args.slice(0, 2).join(' ')));
  await run('user', 'set', 'admin', '--address', addresses.admin);
  for (const [name, roles] of Object.entries(postern.rolesOf)) {
    const own = [addresses[name], ...(name === 'sam' ? [addresses.oncall] : [])];
    await run(
      'user',
      'add',
      name,
      ...own.flatMap((each) => ['--address', each]),
      ...roles.flatMap((role) => ['--role', role]),
    );
  }
  for (const name of drawn.keys ? ['sam', 'sue'] : [])
    await run('key', 'add', name, postern.write(`${name}.asc`, keysOf(drawn)[addresses[name]].armored));
  await world.observe();
  await account.giveLanguages(world);
}

async function perform(world: World, { kind, seed }: History['acts'][number]) {
  const before = structuredClone(world.ledger.stored.items);
  world.act = { key: `act${seed}`, before, wishes: new Map(), merge: null, mailed: [], events: [] };
  // While there is nothing to act on, someone opens an item.
  if ((await acts[kind][0](world, diceOf(seed))) === false && before.length < 2)
    await mail.open(world, diceOf(seed));
  await races.settle(world);
  await world.programs.checkEnded();
  await account.giveLanguages(world);
}

async function lookEverywhere(world: World, seed: number) {
  const { ledger, browsers } = world;
  const stock = await takeStock(world);
  await lookAtTables(world);
  await checkStore(world);
  await lookAtPages(world, diceOf(seed), browsers.visitor(), stock);
  const users = ledger.stored.users.filter(({ name }) =>
    world.tour ? name === 'admin' : name !== 'anonymous',
  );
  for (const { name, isRetired } of users) {
    const dice = { ...diceOf(`${seed} ${name}`), ...(world.tour && { chance: () => true }) };
    const browser = await browsers.of(name, dice.weighted({ domain: 5, 'admin-key': 1 }));
    if (browser) await lookAtPages(world, dice, browser, stock);
    await lookAtCommands(world, dice, name, stock);
    if (!isRetired && dice.chance(0.5))
      await lookAtApi(
        world,
        dice,
        await world.programs.of(name, dice.weighted({ domain: 3, 'admin-key': 1 })),
        stock,
      );
    if (isRetired || dice.chance(0.2)) await lookAtExport(world, name);
  }
}

export function play({ acts: drawn, tracker, seed, tour }: History) {
  return withOwnCleanup(async () => {
    const world = await createWorld(tracker, tour);
    await addUsers(world);
    for (const each of drawn) await perform(world, each);
    await lookEverywhere(world, seed);
    if (tour)
      for (const { name } of await world.postern.sql(
        `select content ->> 'template' as name from outbox where state = 'sent'`,
      ))
        visited.mails.add(`${name}.txt`);
    return { story: world.story, violations: world.violations };
  });
}

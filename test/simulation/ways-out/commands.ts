/** Runs the commands that read, with `--as`. */
import type { Dice } from '../dice.js';
import { isTurnedAway } from '../model/ledger.js';
import type { World } from '../world.js';
import { checkExport, checkFound, type Stock } from './expected.js';

export async function lookAtCommands(world: World, dice: Dice, name: string, stock: Stock) {
  const { ledger } = world;
  const person = ledger.person(name);
  const run = (args: string[], way = {}) =>
    world.command(name, [...args, ...(dice.chance(0.5) ? ['--json'] : [])], way);

  const listed = (await run(['issue', 'list'], { namesItems: true })).stdout;
  for (const item of ledger.stored.items) {
    const isVisible = ledger.sees(person, item);
    if (item.state === 'live' && isVisible && !new RegExp(`\\b${item.id}\\b`).test(listed))
      world.fail(12, `"issue list" does not show ${name} ${item.id}`);
    if (!isVisible && dice.chance(0.7)) continue;
    const { markers } = await run(['issue', 'show', item.id, '--full'], { namesItems: isVisible });
    if (isVisible) checkFound(world, person, item, '"issue show"', markers, ({ as }) => as !== 'file');
  }

  const file = dice.oneOf(stock.files, ({ order }) => order);
  const patch = dice.oneOf(
    stock.messages.filter(({ isPatch }) => isPatch),
    ({ order }) => order,
  );
  const row = dice.oneOf(
    ledger.stored.log.filter((each) => ledger.isAdmin(person) || isTurnedAway(each)),
    ({ entry }) => entry,
  );
  if (file) await run(['file', 'get', file.id], { isFile: true });
  if (patch) await run(['issue', 'patches', patch.item]);
  const hasLog = (await run(['mail', 'list'])).isDone;
  if (row && (hasLog || dice.chance(0.2)))
    await run(['mail', 'show', row.id, ...(dice.chance(0.7) ? ['--raw'] : [])]);
  const others = [
    ['user', 'list'],
    ['user', 'show', 'sam'],
    ['key', 'list', 'sam'],
    ['outbox', 'list'],
    ['can', 'sam', 'Edit', 'issue1'],
  ];
  await run(dice.oneOf(others));
}

/** An admin makes the export, and hands it to the person. So it may hold only what that person may see. */
export async function lookAtExport(world: World, name: string) {
  const { code, bytes } = await world.postern.run('user', 'export', name);
  if (code !== 0) return world.fail(12, `${name} cannot be exported`);
  world.visit('user export');
  const person = world.ledger.person(name);
  checkExport(world, person, { markers: await world.look(person, 'the export', bytes, { isFile: true }) });
}

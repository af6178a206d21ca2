/** The operator replaces a value wherever it stands, as docs/configuration.md says. */
import type { Dice } from '../dice.js';
import { filingOn } from '../model/filing.js';
import { collectMail } from '../ways-out/mail.js';
import type { World } from '../world.js';

const listOrder = async ({ postern }: World) =>
  JSON.stringify(await postern.sql('select id, activity from issues_v1 order by id'));

/** A hidden value gets a new marker, or a keyword that grants test is cleared, which can only take readers away. */
export async function rename(world: World, dice: Dice) {
  const { ledger, act } = world;
  const kept = ledger.stored.items.filter(({ state }) => state === 'live' || state === 'spam');
  const costs = kept.flatMap(({ values }) => values.cost ?? []);
  const [property, from, to] =
    costs.length > 0 && dice.chance(0.8)
      ? ['cost', dice.oneOf(costs), dice.marker()]
      : ['keyword', 'known', ''];
  const holders = kept.filter(({ values }) => [values[property]].flat().includes(from));
  const command = ['rename', property, from, to];
  world.tell(`admin: rename ${property} ${from} '${to}'`);

  const order = await listOrder(world);
  if ((await world.command('tia', command)).isDone) world.fail(9, 'tia renames, without Edit on everything');
  // A dry run that changed something would leave the real one less to count.
  for (const flags of [['--dry-run'], []]) {
    const { isDone, stdout } = await world.command('admin', [...command, '--json', ...flags]);
    if (!isDone || JSON.parse(stdout).items !== holders.length)
      world.fail(
        12,
        `"${[...command, ...flags].join(' ')}" does not count ${holders.length} items: ${stdout}`,
      );
  }

  await world.observe();
  const filing = { entry: act.key, author: 'admin', isNote: false, isEncrypted: false };
  for (const item of kept) {
    const before = [act.before.find(({ key }) => key === item.key)!.values[property] ?? []].flat();
    const expected = before.map((value) => (value === from ? to : value)).filter(Boolean);
    if (String(item.values[property] ?? '') !== String(expected))
      world.fail(12, `a rename leaves ${item.id} with ${property}=${item.values[property]}`);
    if (to && holders.includes(item)) filingOn(ledger, item, filing).value([to], property);
  }
  await collectMail(world);
  if (act.mailed.length + act.events.length > 0) world.fail(12, 'a rename is announced');
  if ((await listOrder(world)) !== order) world.fail(12, 'a rename counts as activity');
}

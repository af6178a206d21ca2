/** A dry run changes nothing, shows its moderator nothing new, and lists exactly what then goes. */
import type { Dice } from '../dice.js';
import type { World } from '../world.js';

async function stockOf({ postern }: World) {
  const [stock] = await postern.sql(`select
    array(select id from files_v1) as files,
    array(select id from mails where outcome in ('held', 'refused') and not pruned) as waiting,
    (select md5(string_agg(journal::text, '' order by id)) from journal) as journal,
    (select count(*) from blobs) as blobs,
    (select count(*) from users where not retired) as users`);
  return stock;
}

/** Now and then tries the command as a dry run. Gives the check for after the real one. */
export async function dryRun(world: World, dice: Dice, name: string, command: string[]) {
  if (world.isOnPages || !dice.chance(0.5)) return async () => undefined;
  const before = await stockOf(world);
  const { isDone, stdout } = await world.command(name, [...command, '--dry-run', '--json']);
  if (JSON.stringify(await stockOf(world)) !== JSON.stringify(before))
    world.fail(12, `the dry run of "${command.join(' ')}" changes the store`);

  return async () => {
    if (!isDone)
      return world.fail(11, `the dry run of "${command.join(' ')}" is refused, and the removal is not`);
    const [{ deletedFiles, lost }, after] = [JSON.parse(stdout), await stockOf(world)];
    const goneOf = (kind: string) => before[kind].filter((id) => !after[kind].includes(id)).sort();
    if (String(lost.map(({ id }) => id).sort()) !== String(goneOf('waiting')))
      world.fail(10, `the dry run of "${command.join(' ')}" names other held mail than is lost`);
    // A moderator is not told of the files that they may not see.
    const isExact = name === 'admin' ? deletedFiles.length === goneOf('files').length : true;
    if (!isExact || deletedFiles.some((id) => after.files.includes(id)))
      world.fail(11, `the dry run of "${command.join(' ')}" names other files than go`);
  };
}

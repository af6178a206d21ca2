import { itemCount, type Rename, renameOnItems } from '../../acts/rename.js';
import { type Invocation, withCaller } from '../session.js';
import { print, printJson, warn } from '../terminal.js';

export async function rename(
  invocation: Invocation,
  names: Pick<Rename, 'what' | 'from' | 'to'>,
  { class: className, dryRun = false }: { class?: string; dryRun?: boolean },
): Promise<void> {
  const renamed = await withCaller(invocation, (caller) =>
    renameOnItems(caller, { ...names, className, dryRun }),
  );
  if (invocation.json) return printJson(renamed);
  const { items, classes, renumbered, remaining } = renamed;
  print(`${dryRun ? 'Would change' : 'Changed'} ${itemCount(items)} of ${classes.join(', ')}.`);
  for (const { from, to } of renumbered)
    print(`The number of ${from} is taken, so it ${to ? `is now ${to}` : 'would get a new one'}.`);
  if (dryRun) print('This was a dry run. Nothing is changed.');
  for (const line of remaining) warn(line);
}

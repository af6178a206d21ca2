/** Makes stored items follow a changed configuration. It is the operator's, and so passes no auditor. */
import { unknownName } from '../config/kinds.js';
import { verbatim } from '../language/words.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { invalid, quoted } from '../tracker/refusals.js';
import { findStrays } from '../tracker/strays/census.js';
import { describeStray } from '../tracker/strays/describe.js';
import { moveClass, type Moved } from '../tracker/strays/move-class.js';
import { type Rewrite, rewriteItems } from '../tracker/strays/rewrite.js';
import { clearing, converting, moving, valueRewrites } from '../tracker/strays/rewrites.js';
import { isBuiltIn, type Slot, slotsOf } from '../tracker/strays/slot.js';
import type { Caller, Rules, Tracker } from '../tracker/tracker.js';

export { itemCount } from '../tracker/strays/describe.js';

export interface Rename {
  /** A property, or one of the words `property` and `class`, which no property can have as its name. */
  what: string;
  from: string;
  to: string;
  className?: string | undefined;
  dryRun: boolean;
}

export interface Renamed extends Moved {
  dryRun: boolean;
  /** The classes whose items it applied to. */
  classes: string[];
  /** What `check` still warns of. A dry run leaves it empty. */
  remaining: string[];
}

export async function renameOnItems(caller: Caller, asked: Rename): Promise<Renamed> {
  requireOnEverything(caller, 'Edit');
  requireOnEverything(caller, 'Access');
  const rename = { ...asked, what: asked.what.toLowerCase() };
  const { dryRun, from, what } = rename;
  if (from === '')
    throw invalid(
      verbatim('the old name is empty'),
      verbatim('Fill in missing values with "postern issue set".'),
    );
  const done = await (what === 'class' ? renameClass(caller, rename) : renameValues(caller, rename));
  const strays = dryRun ? [] : await findStrays(caller.tracker);
  return { dryRun, ...done, remaining: strays.map((stray) => describeStray(stray)) };
}

type Done = Omit<Renamed, 'dryRun' | 'remaining'>;

async function renameClass(caller: Caller, { className, dryRun, ...names }: Rename): Promise<Done> {
  const { tracker } = caller;
  const [from, to] = [names.from.toLowerCase(), getClass(tracker, names.to).name];
  if (className !== undefined)
    throw invalid(verbatim('--class with "rename class"'), verbatim('The old name is the class.'));
  if (from === to)
    throw invalid(verbatim(`the class ${to}`), verbatim('Name another class to move its items into.'));
  const moved = await moveClass(caller, { from, to }, dryRun);
  // Links to the moved items still have the old designators.
  const links = slotsOf(tracker.classes).filter((slot) => slot.type === 'item' && slot.class === to);
  if (!dryRun) await rewriteItems(caller, conversions(links), dryRun);
  return { classes: [from], ...moved };
}

async function renameValues(caller: Caller, rename: Rename): Promise<Done> {
  const { tracker } = caller;
  const { what, from, to, className, dryRun } = rename;
  const classNames =
    className === undefined ? [...tracker.classes.keys()] : [getClass(tracker, className).name];
  const rewrites =
    what === 'property'
      ? propertyRewrites(tracker, classNames, from.toLowerCase(), to.toLowerCase())
      : await valueRewrites(tracker.db.facts, slotsNamed(tracker, classNames, what), from, to.trim());
  return {
    classes: [...rewrites.keys()],
    items: await rewriteItems(caller, rewrites, dryRun),
    renumbered: [],
  };
}

function propertyRewrites(
  tracker: Tracker,
  classNames: string[],
  from: string,
  to: string,
): Map<string, Rewrite> {
  if (from === to) return conversions(slotsNamed(tracker, classNames, to));
  const lacking = classNames.filter(
    (name) => !isBuiltIn(from) && !getClass(tracker, name).properties.has(from),
  );
  if (lacking.length === 0)
    throw invalid(
      verbatim(`the property ${quoted(from)} is still configured`),
      verbatim('Take it out of its class first.'),
    );
  if (to === '') return new Map(lacking.map((name) => [name, clearing(from)]));
  if (to === 'assignedto')
    throw invalid(verbatim('the property assignedto'), verbatim('Assign items with "postern issue set".'));
  return new Map(slotsNamed(tracker, lacking, to).map((slot) => [slot.className, moving(from, slot)]));
}

function conversions(slots: Slot[]): Map<string, Rewrite> {
  return new Map(
    slots.map(({ className }) => [
      className,
      converting(slots.filter((slot) => slot.className === className)),
    ]),
  );
}

function slotsNamed({ classes }: Rules, classNames: string[], name: string): Slot[] {
  const all = slotsOf(classes).filter(({ className }) => classNames.includes(className));
  const slots = all.filter((slot) => slot.name === name);
  if (slots.length > 0) return slots;
  const advice = isBuiltIn(name)
    ? 'No configuration changes it, so there is nothing to rename.'
    : `That is an ${unknownName('property', name, new Set(all.map((slot) => slot.name)))}`;
  throw invalid(verbatim(quoted(name)), verbatim(advice));
}

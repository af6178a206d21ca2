import type { Property } from '../config/policy.js';
import { say } from '../language/words.js';
import { hearersOf, isReachable } from '../outgoing/recipients.js';
import type { Actor, Node } from '../security/grant.js';
import { higherTrust, type Trust } from '../security/trust.js';
import { statusAfterMessage } from '../tracker/change/workflow.js';
import type { ItemClass } from '../tracker/classes.js';
import { assignableUsers } from '../tracker/followers.js';
import type { Item } from '../tracker/items.js';
import { maySee, NOTES, notesOn, wouldBeItem } from '../tracker/permissions.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { homeAddressOf, namedQueues } from '../tracker/queues.js';
import { readersOf } from '../tracker/readership.js';
import { refused } from '../tracker/refusals.js';
import type { Caller, Rules, Tracker } from '../tracker/tracker.js';
import { type User, usersByName } from '../tracker/users/users.js';
import { typeToShow, writtenValue } from '../tracker/values.js';
import { isSignedIn } from './caller.js';
import { blankItem, type Edit, unconfirmedLine } from './edit.js';

/** With more assignable users than this, the form has a text field in place of a menu. */
const MOST_OFFERED = 200;
const MOST_NAMED = 12;

export interface Offer {
  fields: Field[];
  locked: { names: string[]; needs: Trust } | null;
  mailed: Record<'message' | 'note', Mailed> | null;
  /** The status to which the caller's message would move the item, where the form shows the status. */
  nextStatus: string | null;
  /** False for a visitor who can only read. */
  mayAct: boolean;
  mayFollow: boolean;
  /** The classes and addresses to which the caller may move the item. */
  queues: string[];
  /** A line of the submitted message that looks like a command. Its author must confirm that it is text. */
  stray: string | null;
}

export interface Field {
  property: string;
  type: Property['type'];
  multiple: boolean;
  /** Null where the value is typed. */
  choices: readonly string[] | null;
  value: string;
  /** The caller may change the value, but not see it. */
  hidden: boolean;
}

interface Mailed {
  names: string[];
  more: number;
}

export function blankFor({ tracker, actor }: Caller, className?: string): Node {
  const itemClass = getClass(tracker, className ?? tracker.config.tracker.default_class);
  const blank = blankItem(itemClass, actor);
  if (tracker.security.hasNodePermission(actor, 'Edit', blank)) return blank;
  throw refused('not-permitted', say('may-not-open', { username: actor.username, class: itemClass.name }));
}

export async function offerFor(caller: Caller, target: SeenItem | Node, sent?: Edit): Promise<Offer> {
  const { tracker, actor } = caller;
  const [item, node] = 'id' in target ? [toJudge(target), toJudge(target)] : [null, target];
  const itemClass = getClass(tracker, node.class);
  const mayEdit = (name: string): boolean => tracker.security.hasNodePermission(actor, 'Edit', node, name);
  const assignable = mayEdit('assignedto') ? await assignableUsers(tracker, node) : [];
  const fields = [...itemClass.properties]
    .filter(([property]) => mayEdit(property))
    .map(([property, { type, multiple, values }]) => {
      const hidden = !maySee(tracker, actor, node, property);
      const users = assignable.length <= MOST_OFFERED ? assignable : undefined;
      const choices = type === 'boolean' ? ['yes', 'no'] : property === 'assignedto' ? users : values;
      const value = hidden ? '' : writtenValue(node.values[property]);
      const shown = hidden ? type : typeToShow(type, node.values[property]);
      return { property, type: shown, multiple, choices: (!multiple && choices) || null, value, hidden };
    });
  const showsStatus =
    item !== null &&
    mayEdit('messages') &&
    fields.some(({ property, hidden }) => property === 'status' && !hidden);
  return {
    fields,
    locked: lockedFor(tracker, actor, itemClass, node),
    mailed: mayEdit('messages') ? await whoIsMailed(tracker, actor, item, node) : null,
    nextStatus: (showsStatus && statusAfterMessage(itemClass.workflow, node.values, actor.username)) || null,
    mayAct:
      isSignedIn(caller) ||
      ['Edit', 'Moderate'].some((name) => tracker.security.hasNodePermission(actor, name, node)),
    mayFollow: isSignedIn(caller) && itemClass.properties.has('nosy') && ['messages', 'nosy'].some(mayEdit),
    queues: item ? await queuesFor(caller, item) : [],
    stray: sent ? unconfirmedLine(caller, node, sent) : null,
  };
}

async function queuesFor({ tracker, actor }: Caller, item: Item): Promise<string[]> {
  if (!tracker.security.hasNodePermission(actor, 'Moderate', item)) return [];
  const home = await homeAddressOf(tracker, tracker.db.facts, item);
  return [...namedQueues(tracker)].flatMap(([name, { address, itemClass }]) => {
    const isOpen =
      itemClass.name === item.class
        ? address !== home
        : tracker.security.hasNodePermission(
            actor,
            'Edit',
            wouldBeItem(itemClass.name, actor.username),
            'messages',
          );
    return isOpen ? name : [];
  });
}

/** What the actor could change with more trust than the session has, and the trust that all of it takes. */
function lockedFor({ security }: Rules, actor: Actor, itemClass: ItemClass, node: Node): Offer['locked'] {
  const rulings = [
    ...['messages', 'files', ...itemClass.properties.keys()].map((name) => ({
      name,
      ...security.ruleOnNode(actor, 'Edit', node, name),
    })),
    { name: 'notes', ...security.ruleOnNode(actor, 'Edit', notesOn(node)) },
    { name: 'moderation', ...security.ruleOnNode(actor, 'Moderate', node) },
  ];
  const locked = rulings.flatMap((ruling) =>
    !ruling.allowed && ruling.needs ? { name: ruling.name, needs: ruling.needs } : [],
  );
  if (locked.length === 0) return null;
  return {
    names: locked.map(({ name }) => name),
    needs: locked.map(({ needs }) => needs).reduce(higherTrust),
  };
}

/** Who is mailed a message from the form, and who a note. Null if the actor may not see who follows the item. */
async function whoIsMailed(
  tracker: Tracker,
  actor: Actor,
  item: Item | null,
  node: Node,
): Promise<Offer['mailed']> {
  if (!maySee(tracker, actor, node, 'nosy')) return null;
  const { facts } = tracker.db;
  const hearers = await hearersOf(tracker, facts, item, node, {}, actor);
  const users = await usersByName(
    facts,
    [...hearers.keys()].filter((username) => username !== actor.username),
  );
  const reached = users.filter((user) => isReachable(tracker, user, node));
  const named = (some: User[]): Mailed => ({
    names: some.slice(0, MOST_NAMED).map(({ username }) => username),
    more: Math.max(some.length - MOST_NAMED, 0),
  });
  return {
    message: named(reached),
    note: named(reached.filter((user) => readersOf(tracker, node).includes(user, NOTES))),
  };
}

import { announcements } from '../outgoing/outbox.js';
import { reachesNobody } from '../outgoing/reach.js';
import type { ProvedActor } from '../security/grant.js';
import { untilSettled } from '../store/contention.js';
import { type Reader, remembering } from '../store/lookups.js';
import { noRemovalSince } from '../store/removals.js';
import { react } from '../tracker/change/audit.js';
import { authorizeDraft } from '../tracker/change/authorize-draft.js';
import type { Change, Draft, Merge } from '../tracker/change/change.js';
import { changesNothing } from '../tracker/change/entries.js';
import { commitChange } from '../tracker/change/save.js';
import { designate, parseDesignator } from '../tracker/classes.js';
import { findItem } from '../tracker/items.js';
import { getClass, getItem, listLinked } from '../tracker/query/checked-reads.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { readersOf } from '../tracker/readership.js';
import { orThrow, Refused } from '../tracker/refusals.js';
import type { Rules, Tracker } from '../tracker/tracker.js';
import { findUser } from '../tracker/users/users.js';
import { findStrangers, readCustomer } from './delegation.js';

export interface Request extends Pick<
  Draft,
  'assignments' | 'message' | 'files' | 'internal' | 'subscribe' | 'mergeInto'
> {
  actor: ProvedActor;
  via: 'cli' | 'web';
  /** An item's designator, or the class of a new one. */
  target: { id: string } | { className: string };
  /** Whom a new item is opened for: a user name or an address. */
  customer?: string | undefined;
}

export interface Done {
  /** The item's designator. */
  id: string;
  reachesNobody: boolean;
  /** What became of `mergeInto`. */
  merge: Merge['kind'] | null;
}

/** Changes an item from the command line or the web, with the same checks as for a mail. Throws `Refused`. */
export function changeDirectly(tracker: Tracker, request: Request): Promise<Done> {
  async function attempt(): Promise<Done> {
    const read = remembering(tracker.db.read);
    const premise = await noRemovalSince(read);
    const change = await decide(tracker, read, request);
    const isUnheard = await reachesNobody(tracker, read, change);
    const id = await commitChange(tracker.db, change, [
      premise,
      ...(await announcements(tracker, read, change)),
    ]);
    if (!changesNothing(change)) await react(tracker, change, id);
    return { id, reachesNobody: isUnheard, merge: change.draft.merge?.kind ?? null };
  }
  return untilSettled(attempt, JSON.stringify(request.target));
}

/** Makes several changes, after it has seen that each would be accepted. A refusal then names its item. */
export async function changeAll(
  tracker: Tracker,
  requests: (Request & { target: { id: string } })[],
): Promise<Done[]> {
  const distinct = new Map<string, Request>();
  for (const request of requests) {
    const { itemKey } = await decide(tracker, tracker.db.read, request).catch((error: unknown) => {
      if (!(error instanceof Refused) || requests.length === 1) throw error;
      const advice = [error.refusal.advice, `That is for ${request.target.id}. No item was changed.`]
        .filter(Boolean)
        .join(' ');
      throw new Refused({ ...error.refusal, advice });
    });
    if (!distinct.has(itemKey)) distinct.set(itemKey, request);
  }
  const done: Done[] = [];
  for (const request of distinct.values()) done.push(await changeDirectly(tracker, request));
  return done;
}

/** The same message for an item and for those that staff have linked to it. Each gets its own copy. */
export async function withLinked(
  tracker: Tracker,
  request: Request & { target: { id: string } },
): Promise<(typeof request)[]> {
  const item = await getItem(tracker, request.actor, request.target.id);
  const linked = (await listLinked(tracker, request.actor, item)).filter(({ confirmed }) => confirmed);
  const written = request.assignments.findLast(({ property }) => property === 'assignedto')?.text.trim();
  const assignee = written ? await findUser(tracker.db.read, written) : null;
  const copies = linked.map((other) => {
    // An assignee joins `nosy`, and might see more there.
    const gains = assignee && readersOf(tracker, toJudge(other)).gainsByJoining(assignee);
    const kept = [...keptByLinked(tracker, other), ...(gains ? ['assignedto'] : [])];
    const assignments = request.assignments.filter(({ property }) => !kept.includes(property));
    return { ...request, assignments, mergeInto: null, target: { id: other.id } };
  });
  return [request, ...copies];
}

/** The properties that a linked item keeps as they are: its title, its successor, and all that decide who reads it. */
export function keptByLinked(rules: Rules, item: SeenItem): string[] {
  const readers = readersOf(rules, toJudge(item));
  return [...getClass(rules, item.className).properties.keys()].filter(
    (name) => ['title', 'nosy', 'superseder'].includes(name) || readers.dependsOn(name),
  );
}

async function decide(
  tracker: Tracker,
  read: Reader,
  { actor, via, target, customer: written, ...wanted }: Request,
): Promise<Change> {
  const customer = written === undefined ? undefined : readCustomer(written);
  const draft: Draft = {
    ...wanted,
    ...(await locate(tracker, target)),
    origin: { actor, via, at: new Date() },
    delegation: customer && { customer: customer.address },
    strangers: await findStrangers(tracker, read, wanted.assignments, customer),
  };
  return orThrow(await authorizeDraft({ rules: tracker, read, draft }));
}

async function locate(
  tracker: Tracker,
  target: Request['target'],
): Promise<Pick<Draft, 'item' | 'itemClass'>> {
  if ('className' in target) return { item: null, itemClass: getClass(tracker, target.className) };
  const designator = parseDesignator(tracker.classes, target.id, tracker.config.tracker.default_class);
  const item = designator && (await findItem(tracker.db.read, designator));
  if (!item)
    throw new Refused({ reason: 'no-such-item', quote: designator ? designate(designator) : target.id });
  return { item, itemClass: getClass(tracker, item.class) };
}

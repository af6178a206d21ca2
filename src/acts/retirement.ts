/** Retiring a user, so that their work is left with someone. */

import { publicUrl } from '../config/public-url.js';
import { distinct, say, verbatim, type Words } from '../language/words.js';
import { queued } from '../outgoing/outbox.js';
import { ANONYMOUS } from '../security/grant.js';
import { assigneePermission, canTakeWork, requireOnEverything } from '../tracker/permissions.js';
import { parameters } from '../tracker/query/access-condition.js';
import { openCondition } from '../tracker/query/open.js';
import { invalid, refusalWords, Refused } from '../tracker/refusals.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { setUser, showUser } from '../tracker/users/admin.js';
import { mentionsOf, namesRole } from '../tracker/users/mentions.js';
import type { User } from '../tracker/users/users.js';
import { changeItems } from './changes.js';
import { namedUser } from './users.js';

/** Each commit holds up other mail for as long as it takes. */
const ITEMS_AT_ONCE = 100;

/** What points at a user. */
export interface Duties {
  /** The designators of the open items that are assigned to them. */
  openItems: string[];
  settings: Words[];
}

export interface Handover {
  handedOver: string[];
  /** The items that the successor could not be given, and why. */
  refusals: { id: string; why: Words }[];
}

export async function dutiesOf(caller: Caller, name: string): Promise<Duties> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  const user = await showUser(caller, name);
  const settings = (await mentionsOf(tracker, tracker.db.facts, user)).map((mention) =>
    namesRole(tracker, mention)
      ? say('setting-by-role', { setting: mention.setting, role: mention.written })
      : verbatim(mention.setting),
  );
  return { openItems: await openItemsOf(tracker, user), settings: distinct(settings) };
}

/** The open items that count as unassigned, because they are with a user who can take no work. */
export async function strandedWith(caller: Caller, user: User): Promise<string[]> {
  requireOnEverything(caller, 'Access');
  return canTakeWork(caller.tracker, user) ? [] : openItemsOf(caller.tracker, user);
}

/** With `among`, only those of these designators. */
async function openItemsOf(tracker: Tracker, { username }: User, among?: string[]): Promise<string[]> {
  const { values, bind } = parameters();
  const rows = await tracker.db.query<{ id: string }>(
    `select class || number as id from items
     where properties @> ${bind(JSON.stringify({ assignedto: username }))} and hidden is null and ${openCondition(tracker, bind)}
       and ${among ? `class || number = any (${bind(among)})` : 'true'}
     order by class, number`,
    values,
  );
  return rows.map(({ id }) => id);
}

/**
 * The user is retired before anything is handed over, so that nothing more can be assigned to them. If that is cut off,
 * the rest counts as unassigned, and retiring them again hands it over. The duties are those that are left.
 */
export async function retireUser(
  caller: Caller,
  name: string,
  to?: string,
): Promise<{ user: User } & Duties & Handover> {
  requireOnEverything(caller, 'Edit');
  const successor = to === undefined ? null : await successorTo(caller, await showUser(caller, name), to);
  const user = await setUser(caller, name, { retired: true });
  const handover = successor ? await handOver(caller, user, successor) : { handedOver: [], refusals: [] };
  return { user, ...handover, ...(await dutiesOf(caller, user.username)) };
}

async function successorTo(caller: Caller, user: User, name: string): Promise<User> {
  const { tracker } = caller;
  const successor = await namedUser(caller, name);
  const { username, retired } = successor;
  const permission = assigneePermission(tracker);
  if (username === user.username) throw invalid(say('successor-same', { username }));
  if (retired) throw invalid(say('user-retired', { username }));
  if (username === ANONYMOUS || !canTakeWork(tracker, successor))
    throw invalid(say('successor-unfit', { username, permission }));
  return successor;
}

async function handOver(caller: Caller, user: User, successor: User): Promise<Handover> {
  const { tracker } = caller;
  const handover: Handover = { handedOver: [], refusals: [] };
  const edit = { set: [{ property: 'assignedto', text: successor.username }], quiet: true };
  const values = new Map([['assignedto', user.username]]);

  /** A commit changes all of its items or none, so a refused one is halved until the item at fault stands alone. */
  async function assign(ids: string[]): Promise<void> {
    const [id] = ids;
    if (!id) return;
    try {
      await changeItems(caller, ids, edit, {
        shown: ids.map((each) => ({ id: each, entry: undefined, values })),
      });
      handover.handedOver.push(...ids);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      // A colleague has just taken it.
      if (ids.length === 1 && error.refusal.reason === 'changed-meanwhile') return;
      if (ids.length === 1) return void handover.refusals.push({ id, why: refusalWords(error.refusal) });
      await assign(ids.slice(0, ids.length >> 1));
      await assign(ids.slice(ids.length >> 1));
    }
  }

  const ids = await openItemsOf(tracker, user);
  // Each batch is looked up again, because a colleague may have taken or closed one of its items meanwhile.
  while (ids.length > 0) await assign(await openItemsOf(tracker, user, ids.splice(0, ITEMS_AT_ONCE)));
  await tellSuccessor(tracker, successor, handover.handedOver.length);
  return handover;
}

/** One mail for all items, because the changes themselves mail nobody. */
async function tellSuccessor({ db, config }: Tracker, { addresses }: User, count: number): Promise<void> {
  const [recipient] = addresses;
  if (!recipient || count === 0) return;
  const site = publicUrl(config);
  const content = {
    template: 'handover',
    subject: say('subject-handover', { count, tracker: config.tracker.name }),
    variables: { count, url: site && `${site}/login?next=${encodeURIComponent('/?view=mine')}` },
  };
  await db.commit([queued({ kind: 'answer', recipient, content })]);
}

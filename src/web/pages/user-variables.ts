/** What the pages about a user have in common. */

import { userRecord } from '../../acts/records.js';
import type { Duties } from '../../acts/retirement.js';
import { showUser } from '../../acts/users.js';
import type { Caller } from '../../tracker/tracker.js';
import type { User } from '../../tracker/users/users.js';
import { PAGE_SIZE, type Visit } from '../visit.js';

export const pathOf = (username: string): string => `/users/${encodeURIComponent(username)}`;

export function userOf(visit: Visit): Promise<User> {
  return showUser(visit.var.caller, visit.req.param('name') ?? '');
}

export function userVariables({ tracker }: Caller, user: User): object {
  return { ...user, ...userRecord(tracker, user), path: pathOf(user.username) };
}

export function dutyVariables({ openItems, settings }: Duties): object {
  return { settings, items: openItems.slice(0, PAGE_SIZE), more: Math.max(openItems.length - PAGE_SIZE, 0) };
}

/** What a refused form had in these fields. */
export function typedIn({ var: { form } }: Visit, names: string[]): Record<string, string | undefined> {
  return Object.fromEntries(names.map((name) => [name, form.text(name)]));
}

/** In answer to a form, what was typed in the form of a user's details. A name that was left alone is today's. */
export function detailsSent(visit: Visit): object | null {
  if (visit.req.method !== 'POST') return null;
  visit.set('hasChangedNothing', true);
  const { form } = visit.var;
  const names = form.text('name') === form.text('was.name') ? ['address', 'key'] : ['name', 'address', 'key'];
  return { ...typedIn(visit, names), files: form.chosenFiles };
}

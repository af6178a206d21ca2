import { say, sentences } from '../../language/words.js';
import type { Actor } from '../../security/grant.js';
import { assignableRoles } from '../permissions.js';
import { hasStaffRole } from '../readership.js';
import { excerpt, invalid } from '../refusals.js';
import type { Rules, Tracker } from '../tracker.js';
import { asRecipient } from '../users/users.js';
import { accessCondition, type Bind, byIndexOnly, parameters, seenCondition } from './access-condition.js';
import { answerDueCondition } from './answer-due.js';
import { openCondition } from './open.js';
import { waitingCondition } from './waiting.js';

export const views = ['open', 'mine', 'unassigned', 'waiting', 'overdue', 'spam'] as const;

export type View = (typeof views)[number];

/** Counting further would make every list slower as the backlog grows. */
export const MOST_IN_VIEW = 1000;

/** `overdue` exists only where answer times are promised. */
export const viewsOf = ({ config }: Rules): View[] =>
  views.filter((view) => view !== 'overdue' || config.sla.size > 0);

export function viewNamed(rules: Rules, name: string): View {
  const view = viewsOf(rules).find((each) => each === name.toLowerCase());
  if (!view)
    throw invalid(
      say('the-view', { name: excerpt(name) }),
      sentences(
        say('the-views', { views: viewsOf(rules).join(', ') }),
        name === 'overdue' && say('view-needs-sla'),
      ),
      'view',
    );
  return view;
}

export function viewCondition(rules: Rules, actor: Actor, view: View, bind: Bind, now: Date): string {
  if (view === 'waiting') return waitingCondition(rules, actor, bind);
  if (view === 'overdue') return answerDueCondition(rules, actor, { first: null, last: now }, bind, now);
  const classes = [...rules.classes.values()];
  if (view === 'spam') {
    const moderated = classes.filter(({ name }) =>
      rules.security.hasClassPermission(actor, 'Moderate', name),
    );
    return `items.class = any (${bind(moderated.map(({ name }) => name))})`;
  }
  const sees = (part: string): string => seenCondition(rules, actor, bind, part);
  const further = {
    open: () => 'true',
    // `->>` avoids the index of properties, which would fetch every item that was ever assigned to the actor.
    mine: () => `items.properties ->> 'assignedto' = ${bind(actor.username)} and ${sees('assignedto')}`,
    unassigned: () =>
      `not exists (select from users where username = items.properties ->> 'assignedto' and not retired
         and roles && ${bind(assignableRoles(rules))}) and ${sees('assignedto')}`,
  };
  return `${openCondition(rules, bind)} and ${sees('status')} and ${further[view]()}`;
}

/** How many items each view has. `MOST_IN_VIEW` stands for that many or more. */
export async function countViews(tracker: Tracker, actor: Actor): Promise<Record<View, number>> {
  const { values, bind } = parameters();
  const counts = views.map((view) => {
    const conditions = [
      accessCondition(tracker, actor, bind, { spam: view === 'spam' }),
      viewCondition(tracker, actor, view, bind, new Date()),
    ];
    return `(select count(*) from (select from items where ${conditions.join(' and ')} limit ${MOST_IN_VIEW}) as found) as ${view}`;
  });
  const [row] = await byIndexOnly<Record<View, number>>(tracker, `select ${counts.join(', ')}`, values);
  return row as Record<View, number>;
}

/** Whether the pages offer these views: to staff, and to anyone else who may set the status of all items of a class. */
export function hasQueue(rules: Rules, actor: Actor): boolean {
  const setsStatus = (name: string): boolean =>
    rules.security.hasClassPermission(asRecipient(actor), 'Edit', name, 'status');
  return hasStaffRole(rules, actor) || [...rules.classes.keys()].some(setsStatus);
}

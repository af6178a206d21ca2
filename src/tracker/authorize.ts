import { newId } from '../store/ids.js';
import { audit } from './audit.js';
import { type Change, changesOf, type Draft, judgedNode, type Proposal } from './change.js';
import { designate } from './classes.js';
import { type Judge, judgeFor } from './judge.js';
import { notesOn, passively } from './permissions.js';
import { type Context, propose } from './propose.js';
import { isRefusal, type Refusal } from './refusals.js';
import { userByName } from './users.js';
import { membersOf, sameValue } from './values.js';
import { newAssignee, withNosy } from './workflow.js';

/**
 * The one door: every change to an item, by mail, command line or web, is decided here. It writes
 * nothing. Each check that it makes is added to `explanation`.
 */
export async function authorize(context: Context, explanation: string[] = []): Promise<Change | Refusal> {
  const { draft } = context;
  const judge = judgeFor(context.rules, draft.origin.actor, explanation);
  const proposal = await permitted(context, judge);
  if (isRefusal(proposal)) {
    const bare = await bareLeave(context, judge);
    if (bare) explanation.push('Anyone may leave nosy; the message and files are left out');
    return bare ?? proposal;
  }
  const invited = withInvited(proposal, judge);
  const audited = await audit(context, invited);
  if (isRefusal(audited)) return audited;

  const assignee = newAssignee(draft, audited.values);
  if (!assignee) return approve(audited);
  const assigned = { ...audited, values: withNosy(audited.values, [assignee]) };
  return (await checkAssignee(context, assigned, assignee, explanation)) ?? approve(assigned);
}

async function permitted(context: Context, judge: Judge): Promise<Proposal | Refusal> {
  const { draft } = context;
  const { item, origin } = draft;
  if (item && judge.lacks('Access', item)) return { reason: 'no-such-item', quote: designate(item) };

  const proposal = await propose(context);
  if (isRefusal(proposal)) return mayNotNameUsers(draft, judge) ?? proposal;

  const node = judgedNode(draft, proposal.values);
  const needs = new Map(proposal.asked);
  if (isLeaving(proposal)) needs.delete('nosy');
  if (draft.message) needs.set('messages', origin.actor.trust);
  if (draft.files?.length) needs.set('files', origin.actor.trust);
  for (const [property, trust] of needs) {
    const refusal = judge.lacks('Edit', node, property, trust);
    if (refusal) return refusal;
  }
  if (needs.size === 0 && !isLeaving(proposal)) return judge.lacks('Edit', node) ?? proposal;
  return (draft.internal ? judge.lacks('Edit', notesOn(node)) : null) ?? proposal;
}

/** Someone who may not set a user must not learn from a bad value which users exist. */
function mayNotNameUsers(draft: Draft, judge: Judge): Refusal | null {
  const { username } = draft.origin.actor;
  const node = judgedNode(draft, { creator: username, nosy: [username] });
  const naming = draft.assignments.filter(
    ({ property }) => draft.itemClass.properties.get(property)?.type === 'user',
  );
  return (
    naming.map(({ property, trust }) => judge.lacks('Edit', node, property, trust)).find(Boolean) ?? null
  );
}

/** Whether all that happens to `nosy` is that the actor is no longer on it. */
function isLeaving({ draft, values, asked }: Proposal): boolean {
  const others = membersOf(draft.item?.values.nosy).filter((name) => name !== draft.origin.actor.username);
  return draft.item !== null && asked.has('nosy') && sameValue(values.nosy, others);
}

/** Anyone on `nosy` may leave it, even without the right to see the item or to add the mail's text. */
async function bareLeave(context: Context, judge: Judge): Promise<Change | null> {
  const { item, origin, assignments } = context.draft;
  if (!item || !membersOf(item.values.nosy).includes(origin.actor.username)) return null;
  if (assignments.length === 0 || assignments.some(({ property }) => property !== 'nosy')) return null;
  // Whoever may comment gets the refusal, and so keeps their text.
  if (!judge.lacks('Access', item) && !judge.lacks('Edit', item, 'messages')) return null;
  const draft: Draft = { origin, item, itemClass: context.draft.itemClass, assignments };
  const proposal = await propose({ ...context, draft });
  return !isRefusal(proposal) && isLeaving(proposal) ? approve(proposal) : null;
}

function withInvited(proposal: Proposal, judge: Judge): Proposal {
  const { draft, values, asked } = proposal;
  // Someone whom this same change takes off the list stays off.
  const known = [...membersOf(values.nosy), ...membersOf(draft.item?.values.nosy)];
  const guests = draft.invited?.usernames.filter((username) => !known.includes(username)) ?? [];
  if (!draft.invited || guests.length === 0) return proposal;
  if (judge.lacks('Edit', judgedNode(draft, values), 'nosy', draft.invited.trust)) return proposal;
  return {
    draft,
    values: withNosy(values, guests),
    asked: new Map([['nosy', draft.invited.trust], ...asked]),
  };
}

async function checkAssignee(
  { rules, read, draft }: Context,
  proposal: Proposal,
  username: string,
  explanation: string[],
): Promise<Refusal | null> {
  const { actor } = draft.origin;
  const assignee = username === actor.username ? actor : await userByName(read, username);
  const judge = judgeFor(rules, passively(assignee ?? { username, roles: [] }), explanation);
  if (!judge.lacks('Assign', judgedNode(draft, proposal.values))) return null;
  const advice = `Only a holder of Assign on ${draft.itemClass.name} can be the value of assignedto.`;
  if (!proposal.asked.has('assignedto')) return { reason: 'misconfigured', advice };
  return { reason: 'not-permitted', quote: `${username} cannot be assigned`, advice };
}

function approve(proposal: Proposal): Change {
  const { draft, values } = proposal;
  const id = newId();
  return { draft, values, changes: changesOf(proposal), id, itemKey: draft.item?.key ?? id } as Change;
}

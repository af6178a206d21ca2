import { itemName, say } from '../../language/words.js';
import { ANONYMOUS, type Node } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import { newId } from '../../store/ids.js';
import { nameAsked } from '../items.js';
import { assigneePermission, maySee, notesOn, wouldBeItem } from '../permissions.js';
import { readersOf } from '../readership.js';
import { isRefusal, type Refusal } from '../refusals.js';
import { draftWithoutTokens } from '../users/reply-tokens.js';
import { asRecipient, findUser, userByName } from '../users/users.js';
import { membersOf, sameValue } from '../values.js';
import { audit } from './audit.js';
import { type Assignment, type Change, changesOf, type Draft, judgedNode, type Proposal } from './change.js';
import { checkDelegation, newcomersOf } from './delegation.js';
import { type Judge, judgeFor, tokenAddsNoReader } from './judge.js';
import { resolveMerge } from './merge.js';
import { checkNewReaders, resolveMove } from './move.js';
import { type Context, propose, unassignable } from './propose.js';
import { newAssignee, withNosy } from './workflow.js';

/** Every change to an item, by mail, command line or web, is decided here. Each check is added to `explanation`. */
export async function authorizeDraft(asked: Context, explanation: string[] = []): Promise<Change | Refusal> {
  const { rules } = asked;
  // Anyone can write any From, and must not learn from a refusal which user has that address.
  const { via, actor } = asked.draft.origin;
  const who = via === 'mail' && actor.username !== ANONYMOUS ? say('the-sender') : actor.username;
  const judge = judgeFor(rules, actor, explanation, who);
  const delegated = checkDelegation(
    rules.config.outgoing.reply_tokens ? draftWithoutTokens(asked.draft) : asked.draft,
    judge,
  );
  if (isRefusal(delegated)) return delegated;
  const moved = await resolveMove({ ...asked, draft: delegated }, judge);
  if (isRefusal(moved)) return moved;
  const draft = await resolveMerge({ ...asked, draft: moved }, judge);
  if (isRefusal(draft)) return draft;
  const context = { ...asked, draft };
  const proposal = await permitted(context, judge);
  if (isRefusal(proposal)) {
    const bare = draft.move ? null : await bareLeave(context, judge);
    if (bare) explanation.push('Anyone may leave nosy; the message and files are left out');
    return bare ?? proposal;
  }
  const invited = withInvited(proposal, judge);
  const audited = await audit(context, invited);
  if (isRefusal(audited)) return audited;

  const assignee = newAssignee(draft, audited.values);
  const final = assignee ? { ...audited, values: withNosy(audited.values, [assignee]) } : audited;
  const refusal = assignee ? await checkAssignee(context, final, assignee, explanation) : null;
  return refusal ?? (await checkNewReaders(context, judge, final)) ?? approve(final);
}

async function permitted(context: Context, judge: Judge): Promise<Proposal | Refusal> {
  const { rules, draft } = context;
  const { item, origin } = draft;
  if (item && judge.lacks('Access', item))
    return { reason: 'no-such-item', quote: itemName(nameAsked(item)) };
  // If a value is hidden from the actor, permission is checked before values are compared. Setting the present value
  // needs no permission, so the actor could otherwise find it by trying.
  const isSecret = ({ property }: Assignment): boolean =>
    item !== null &&
    !(readersOf(rules, item).isPublic(property) && maySee(rules, origin.actor, item, property));
  const barred = await mayNotName(context, judge, draft.assignments.filter(isSecret));
  if (barred) return barred;

  const proposal = await propose(context);
  if (isRefusal(proposal)) {
    // Someone who may not set a user must not learn from a bad value which users exist.
    const naming = draft.assignments.filter(
      ({ property }) => draft.itemClass.properties.get(property)?.type === 'user',
    );
    return (await mayNotName(context, judge, naming)) ?? proposal;
  }

  const node = judgedNode(draft, proposal.values);
  const needs = new Map(proposal.asked);
  // Every item must have a title, so giving one is part of opening it, however the title is proved.
  if (!item && needs.has('title')) needs.set('title', origin.actor.trust);
  const joinsAt = isJoining(proposal) && needs.get('nosy');
  if (joinsAt || isLeaving(proposal)) needs.delete('nosy');
  if (draft.message) needs.set('messages', origin.actor.trust);
  if (draft.files?.length) needs.set('files', origin.actor.trust);
  for (const [property, trust] of needs) {
    const refusal = judge.lacks('Edit', nodeWith(property, proposal), property, trust);
    if (refusal) return refusal;
  }
  if (await addsReaderByToken(context, proposal, needs)) return tokenAddsNoReader;
  // Whoever may add a message may also join `nosy`, since writing a message would put them on it anyway.
  if (joinsAt && judge.lacks('Edit', node, 'messages', joinsAt))
    return judge.lacks('Edit', node, 'nosy', joinsAt) ?? proposal;
  // A merge or a move has been judged already, by Moderate.
  if (needs.size === 0 && !isLeaving(proposal) && !draft.merge && !draft.move)
    return judge.lacks('Edit', node) ?? proposal;
  return (draft.internal || hasOwnNote(draft) ? judge.lacks('Edit', notesOn(node)) : null) ?? proposal;
}

/** What is set along with a move is judged where the item was, unless only its new class has the property. */
function nodeWith(property: string, { draft, values }: Proposal): Node {
  const { move, itemClass } = draft;
  const isNew = move && itemClass.properties.has(property) && !move.from.itemClass.properties.has(property);
  return isNew ? { class: itemClass.name, values: move.values } : judgedNode(draft, values);
}

function hasOwnNote({ delegation, ownNote }: Draft): boolean {
  return Boolean(ownNote ?? delegation?.forwarded?.note ?? delegation?.forwarded?.files.length);
}

/** Whether the changes that only a reply token permits would show anyone more than the other changes do. */
async function addsReaderByToken(
  { rules, facts }: Context,
  { draft, values }: Proposal,
  needs: Map<string, Trust>,
): Promise<boolean> {
  const { item, origin } = draft;
  if (!item) return false;
  const needsProof = (property: string): boolean =>
    !rules.security.hasNodePermission({ ...origin.actor, trust: 'address' }, 'Edit', item, property);
  const byToken = [...needs].flatMap(([name, trust]) => (trust === 'token' && needsProof(name) ? name : []));
  if (byToken.length === 0) return false;
  const undone = {
    ...values,
    ...Object.fromEntries(byToken.map((name) => [name, item.values[name] ?? null])),
  };
  const author = membersOf(values.nosy).filter((username) => username === origin.actor.username);
  const assignee = newAssignee(draft, values);
  const readers = readersOf(rules, { ...item, values: withNosy(undone, author) });
  return readers.isWidenedBy(
    facts,
    byToken.includes('assignedto') && assignee ? withNosy(values, [assignee]) : values,
  );
}

async function mayNotName(
  context: Context,
  judge: Judge,
  assignments: Assignment[],
): Promise<Refusal | null> {
  const { draft } = context;
  const node = draft.item ?? wouldBeItem(draft.itemClass.name, draft.origin.actor.username);
  for (const assignment of assignments) {
    const { property, trust, isStanding } = assignment;
    if (isStanding || !draft.itemClass.properties.has(property)) continue;
    const refusal = (await isOwnSubscription(context, assignment))
      ? null
      : judge.lacks('Edit', node, property, trust);
    if (refusal) return refusal;
  }
  return null;
}

/** `nosy=+me` and `nosy=-me`, also by name or address. */
async function isOwnSubscription(
  { facts, draft }: Context,
  { property, text }: Assignment,
): Promise<boolean> {
  const [, name] = (property === 'nosy' && /^\s*[+-]\s*([^\s,]+)\s*$/.exec(text.toLowerCase())) || [];
  const { username } = draft.origin.actor;
  return (
    name !== undefined &&
    (['me', username].includes(name) || (await findUser(facts, name))?.username === username)
  );
}

function isJoining({ draft, values, asked }: Proposal): boolean {
  const joined = withNosy(draft.item?.values ?? {}, [draft.origin.actor.username]);
  return draft.item !== null && asked.has('nosy') && sameValue(values.nosy, joined.nosy);
}

function isLeaving({ draft, values, asked }: Proposal): boolean {
  const others = membersOf(draft.item?.values.nosy).filter((name) => name !== draft.origin.actor.username);
  return draft.item !== null && asked.has('nosy') && sameValue(values.nosy, others);
}

/** Allows a change that only takes the actor off `nosy`. Anyone may leave, even without the right to see the item. */
async function bareLeave(context: Context, judge: Judge): Promise<Change | null> {
  const { item, origin, assignments } = context.draft;
  if (!item || !membersOf(item.values.nosy).includes(origin.actor.username)) return null;
  const own = await Promise.all(assignments.map((each) => isOwnSubscription(context, each)));
  if (own.length === 0 || own.includes(false)) return null;
  // If the actor could have added their message, the refusal stands. Applying only the leave would drop that
  // message without telling them.
  if (!judge.lacks('Access', item) && !judge.lacks('Edit', item, 'messages')) return null;
  const draft: Draft = { origin, item, itemClass: context.draft.itemClass, assignments };
  if (judge.lacks('Access', item)) draft.knownAs = nameAsked(item);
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
  { rules, facts, draft }: Context,
  proposal: Proposal,
  username: string,
  explanation: string[],
): Promise<Refusal | null> {
  const { actor } = draft.origin;
  const assignee = username === actor.username ? actor : await userByName(facts, username);
  const judge = judgeFor(rules, asRecipient(assignee ?? { username, roles: [] }), explanation);
  const { values } = proposal;
  const node = draft.move ? { class: draft.itemClass.name, values } : judgedNode(draft, values);
  if (!judge.lacks(assigneePermission(rules), node)) return null;
  const written = draft.assignments.findLast(({ property }) => property === 'assignedto')?.text ?? username;
  const refusal = unassignable(rules, draft, written);
  return proposal.asked.has('assignedto') ? refusal : { reason: 'misconfigured', advice: refusal.advice };
}

function approve(proposal: Proposal): Change {
  const { draft, values } = proposal;
  const id = newId();
  const noteId = hasOwnNote(draft) ? newId() : null;
  const [changes, newcomers] = [changesOf(proposal), newcomersOf(proposal)];
  return { draft, values, changes, id, noteId, newcomers, itemKey: draft.item?.key ?? id } as Change;
}

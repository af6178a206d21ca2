import { ANONYMOUS } from '../../security/grant.js';
import type { Values } from '../items.js';
import { membersOf, MOST_MEMBERS } from '../values.js';
import type { Draft } from './change.js';

/** What the tracker sets by itself because of a message. The actor's own assignments come after, and win. */
export function afterMessage(draft: Draft, values: Values): Values {
  const { username } = draft.origin.actor;
  const subscribed = draft.subscribe ? withNosy(values, [username]) : values;
  // A note changes no status. That would reveal it to those who may not see notes.
  if (!draft.item || !draft.message || draft.internal) return subscribed;
  const wakes = values.status === 'resolved' || (values.status === 'unread' && values.creator !== username);
  const canChat = draft.itemClass.properties.get('status')?.values?.includes('chatting');
  return wakes && canChat ? { ...subscribed, status: 'chatting' } : subscribed;
}

/** The user whom this change assigns the item to, if it does. */
export function newAssignee({ item }: Draft, { assignedto }: Values): string | null {
  return typeof assignedto === 'string' && assignedto !== item?.values.assignedto ? assignedto : null;
}

export function withNosy(values: Values, usernames: string[]): Values {
  const nosy = new Set([...membersOf(values.nosy), ...usernames]);
  nosy.delete(ANONYMOUS);
  return { ...values, nosy: [...nosy].slice(0, MOST_MEMBERS) };
}

import { english } from '../../language/voice.js';
import { itemName, say, type Sentence, type Words } from '../../language/words.js';
import type { Node, ProvedActor, Value } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import { designate, type Designator, type ItemClass } from '../classes.js';
import type { Item, Values } from '../items.js';
import type { Queue } from '../queues.js';
import type { Via } from '../tracker.js';
import type { User } from '../users/users.js';
import { sameValue, showValue } from '../values.js';

/** `property=text`, as someone wrote it. */
export interface Assignment {
  property: string;
  text: string;
  /** What proves this assignment, where that differs from the rest of the act. */
  trust?: Trust | undefined;
  /** Set by the operator for every mail. It needs no permission of the actor unless it changes a value. */
  isStanding?: boolean | undefined;
}

export interface NewMessage {
  text: string;
  /** With quoted history and commands. */
  fullText: string;
  /** A reply's own subject, if that is not the item's title. */
  subject?: OwnSubject | null | undefined;
}

export interface OwnSubject {
  text: string;
  /** Set if the subject has less trust than the message. */
  trust: Trust | null;
}

export interface NewFile {
  name: string;
  type: string;
  content: Buffer;
  sha256: string;
}

export interface Origin {
  actor: ProvedActor;
  via: Via;
  at: Date;
  fingerprint?: string | null;
  signatureFault?: Sentence | null;
  mail?: string;
  /** For `anonymous`: the address that the mail claimed. */
  claimedAddress?: string | null;
  /** Who wrote, where several people share the user. */
  name?: string | null;
  /** The trust that the journal records for a sent copy, whose actor's trust is only the operator's word. */
  provedTrust?: Trust;
}

/** What someone asks for. Nothing in it has been checked. */
export interface Draft {
  origin: Origin;
  itemClass: ItemClass;
  /** Null for a creation. */
  item: Item | null;
  assignments: Assignment[];
  /** The operator's values for a new item. They are not the actor's change. */
  defaults?: Assignment[];
  /** Users who join `nosy` if the actor may add them, and are left out otherwise. */
  invited?: { usernames: string[]; trust: Trust };
  message?: NewMessage | null;
  files?: NewFile[];
  internal?: boolean;
  /** A note that follows the message, as an entry of its own. */
  ownNote?: NewMessage;
  /** The message and the files came encrypted. */
  confidential?: boolean;
  subscribe?: boolean;
  /** The operator's users, who join `nosy` whatever the actor may do. */
  joining?: string[];
  /** A reaction or a recall. It is only recorded: it moves no status, and nobody is mailed. */
  isGesture?: boolean;
  /** The actor has seen the status and left it, so the message does not move it. */
  keepsStatus?: boolean | undefined;
  /** By the operator's rule for an address, this message closes the item. That takes no right to the status. */
  closes?: boolean;
  /** The position of the item's latest entry, if the change rests on there being no later one. */
  position?: number | undefined;
  /** The actor asks that nobody be mailed. */
  quiet?: boolean | undefined;
  /** For a creation: the item that the actor meant, and could not add to. */
  linkedTo?: Item | null;
  mergeInto?: Designator | null | undefined;
  /** The link to `mergeInto` is to be removed instead. It takes the same rights. */
  unlinks?: boolean;
  /** Only `authorizeDraft` sets this, once it has decided what becomes of `mergeInto`. */
  merge?: Merge;
  moveTo?: MoveWish | null | undefined;
  /** Only `authorizeDraft` sets this. `itemClass` is then the new class, while `item` is as it is stored. */
  move?: Move;
  /** Only `authorizeDraft` sets this, if the actor may not see the item: the name by which they know it. */
  knownAs?: string;
  delegation?: Delegation | null;
  /** The users that unknown addresses would become, by how each was written. It takes Delegate to register one. */
  unregistered?: ReadonlyMap<string, User>;
}

export type Merge =
  /** The draft's item takes the other in, and starts from these values. */
  { kind: 'merged'; other: Item; values: Values } | { kind: 'linked' | 'unlinked'; other: Item };

export interface MoveWish {
  /** A class or one of our addresses, as the actor wrote it. */
  target: string;
  /** The actor agrees that more people may read the item. */
  isConfirmed: boolean;
}

export interface Move {
  item: Item;
  from: Queue;
  address: string;
  changesClass: boolean;
  /** The change starts from these. */
  values: Values;
  /** The properties with a value that the new class does not take. */
  unfit: string[];
}

/** Not a property: the name under which the journal records what a moderator did. */
export const MODERATION = 'moderation';

export interface Delegation {
  /** As the actor wrote it: a user name or an address. */
  customer: string;
  /** Set if the draft's message and files are the customer's own, which the actor only passes on. */
  forwarded?: { note: NewMessage | null; files: NewFile[] };
}

export interface PropertyChange {
  property: string;
  from: Value;
  to: Value;
  /** Under `MODERATION`: what was done, of which `to` is the English. Rows of earlier releases have only that. */
  line?: Sentence;
  /** Made by the tracker or an auditor, not asked for. */
  automatic?: true;
  /** What proved this change, where that differs from its journal entry. */
  trust?: Trust | undefined;
}

export interface Proposal {
  draft: Draft;
  values: Values;
  /** The properties that the actor changes, each with the trust that proves the change. */
  asked: Map<string, Trust>;
}

declare const approved: unique symbol;

/** A change that has been permitted. Only `authorizeDraft` makes one, and nothing else can be saved. */
export interface Change {
  readonly [approved]: true;
  draft: Draft;
  id: string;
  itemKey: string;
  values: Values;
  changes: PropertyChange[];
  /** The id of a second entry, with the note that the actor wrote beside a message, or beside a mail that they passed on. */
  noteId: string | null;
  /** The users whom the change registers. */
  newcomers: User[];
}

/** The item on which a grant's `where` is tested: the stored one, or for a creation the one that would be made. */
export function judgedNode({ item, itemClass }: Draft, values: Values): Node {
  return item ?? { class: itemClass.name, values, isNew: true };
}

export function changesOf({ draft, values, asked }: Proposal): PropertyChange[] {
  const before: Values = draft.item?.values ?? {};
  const { itemClass, merge, move } = draft;
  const names = new Set([...itemClass.properties.keys(), ...(move?.from.itemClass.properties.keys() ?? [])]);
  const changed = [...names].filter((name) => !sameValue(before[name], values[name]));
  const forWhom = draft.delegation ? [{ property: 'creator', from: null, to: values.creator ?? null }] : [];
  const changes = changed.map((property): PropertyChange => {
    const trust = asked.get(property);
    const change: PropertyChange = { property, from: before[property] ?? null, to: values[property] ?? null };
    if (!trust) change.automatic = true;
    else if (trust !== draft.origin.actor.trust && trust !== draft.origin.provedTrust) change.trust = trust;
    return change;
  });
  const line = merge ? mergeLine(merge.kind, itemName(designate(merge.other))) : move && lineOf(move);
  return [...forWhom, ...(line ? [moderationChange(line)] : []), ...changes];
}

export function moderationChange(line: Sentence): PropertyChange {
  return { property: MODERATION, from: null, to: english(line), line };
}

function mergeLine(kind: Merge['kind'], item: Words): Sentence {
  return say(
    kind === 'merged' ? 'journal-merged' : kind === 'linked' ? 'journal-linked' : 'journal-unlinked',
    { item },
  );
}

function lineOf({ item, from, address, changesClass }: Move): Sentence {
  const origin = changesClass ? itemName(designate(item)) : from.address;
  return address === from.address
    ? say('journal-moved', { from: origin })
    : say('journal-moved-to', { from: origin, to: address });
}

export const isMove = ({ line }: PropertyChange): boolean =>
  ['journal-moved', 'journal-moved-to'].includes(line?.messageKey ?? '');

export function describeChange({ property, from, to, automatic, trust }: PropertyChange): string {
  const remark = automatic ? ' (automatic)' : trust ? ` (at ${trust} trust)` : '';
  return `${property}: ${showValue(from) && `${showValue(from)} -> `}${showValue(to) || '(none)'}${remark}`;
}

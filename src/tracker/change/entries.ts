import type { Entry } from '../journal.js';
import { showValue } from '../values.js';
import type { Change, NewFile, NewMessage, PropertyChange } from './change.js';

export interface NewEntry extends Omit<Entry, 'files' | 'authorName'> {
  files: NewFile[];
  /** Null for the user's own name. */
  authorName: string | null;
  isGesture: boolean;
}

export function changesNothing({ draft, changes }: Change): boolean {
  return changes.length === 0 && !draft.message && !draft.files?.length;
}

/** An internal note with no change that anyone asked for: to outsiders, nothing happened. */
export function isOnlyNote(internal: boolean | undefined, changes: PropertyChange[]): boolean {
  return internal === true && changes.every((change) => change.automatic);
}

/** What a change adds to the journal: one entry, or two if a note goes with a message or a mail that is passed on. */
export function entriesOf(change: Change): NewEntry[] {
  if (changesNothing(change)) return [];
  const {
    origin,
    item,
    message,
    delegation,
    merge,
    files = [],
    internal = false,
    confidential = false,
  } = change.draft;
  const { username } = origin.actor;
  const trust = origin.provedTrust ?? origin.actor.trust;
  const own: NewEntry = {
    id: change.id,
    at: origin.at.toISOString(),
    opened: item === null,
    author: username,
    authorName: origin.name ?? null,
    claimedAddress: origin.claimedAddress ?? null,
    delegate: null,
    via: origin.via,
    trust,
    fingerprint: origin.fingerprint ?? null,
    signatureFault: origin.signatureFault ?? null,
    changes: change.changes,
    ...textsOf(message),
    files,
    isGesture: change.draft.isGesture ?? false,
    quiet: change.draft.quiet ?? false,
    internal,
    confidential,
    mail: origin.mail ?? null,
    link: merge && merge.kind !== 'merged' ? merge.other : null,
  };
  const notes = (note: NewMessage | null | undefined, files: NewFile[]): NewEntry[] =>
    change.noteId
      ? [{ ...own, id: change.noteId, opened: false, changes: [], ...textsOf(note), files, internal: true }]
      : [];
  if (!delegation?.forwarded) return [own, ...notes(change.draft.ownNote, [])];

  // The forwarder's proof says nothing about the forwarded mail's author, so that entry has the lowest trust.
  const theirs: NewEntry = {
    ...own,
    author: showValue(change.values.creator),
    authorName: null,
    claimedAddress: null,
    delegate: username,
    trust: 'address',
    fingerprint: null,
    signatureFault: null,
    changes: own.changes.map((each) => (each.automatic || trust === 'address' ? each : { trust, ...each })),
  };
  return [theirs, ...notes(delegation.forwarded.note, delegation.forwarded.files)];
}

function textsOf(
  message: NewMessage | null | undefined,
): Pick<Entry, 'text' | 'fullText' | 'subject' | 'subjectTrust'> {
  const { text = null, fullText = null, subject } = message ?? {};
  return { text, fullText, subject: subject?.text ?? null, subjectTrust: subject?.trust ?? null };
}

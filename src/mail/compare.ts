import type { Attachment, Message } from './message.js';
import { inSlices } from './strings.js';

/** A text without what wrapping and quoting add to it. */
export function squeezed(text: string): string {
  return inSlices(text, (slice) => slice.replace(/[\s>]+/g, ''));
}

/** What two readings of one mail disagree about, apart from white space. Null if they say the same. */
export function disagreement(one: Message, other: Message): 'text' | 'files' | 'commands' | null {
  if (one.text !== other.text && squeezed(one.text) !== squeezed(other.text)) return 'text';
  if (!pairwise(one.attachments, other.attachments, isSameFile)) return 'files';
  return pairwise(one.commands, other.commands, (a, b) => squeezed(a) === squeezed(b)) ? null : 'commands';
}

function pairwise<T>(ones: T[], others: T[], isSame: (one: T, other: T) => boolean): boolean {
  return ones.length === others.length && ones.every((one, index) => isSame(one, others[index] as T));
}

function isSameFile(one: Attachment, other: Attachment): boolean {
  const contentOf = ({ content }: Attachment): string => squeezed(content.toString('latin1'));
  return one.type === other.type && (one.sha256 === other.sha256 || contentOf(one) === contentOf(other));
}

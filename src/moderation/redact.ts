import { squeezed } from '../mail/compare.js';
import { getFile, readJournal } from '../tracker/query/checked-reads.js';
import { invalid, quoted, Refused } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { itemToModerate, type Moderator } from './act.js';
import { scrub, type Scrubbed } from './scrub.js';

const [SHORTEST_TEXT, LONGEST_SOUGHT] = [3, 1000];

export async function redactText(
  tracker: Tracker,
  moderator: Moderator,
  id: string,
  text: string,
): Promise<Scrubbed> {
  const item = await itemToModerate(tracker, moderator.actor, id);
  const { length } = squeezed(text);
  if (length < SHORTEST_TEXT || text.length > LONGEST_SOUGHT || text.includes('\0'))
    throw invalid(
      'the text to remove',
      `It must have from ${SHORTEST_TEXT} to ${LONGEST_SOUGHT} characters. For more, remove the whole message.`,
    );
  const scrubbed = await scrub(
    tracker,
    moderator,
    item.key,
    { texts: [text.trim()] },
    'redacted a text',
    item,
  );
  if (!scrubbed) throw invalid(`${item.id} does not hold that text where you may see it`);
  return scrubbed;
}

/** `message` is an entry's id, or the number of a message among those that the actor sees, from 1. */
export async function redactMessage(
  tracker: Tracker,
  moderator: Moderator,
  id: string,
  message: string,
): Promise<Scrubbed> {
  const item = await itemToModerate(tracker, moderator.actor, id);
  const messages = (await readJournal(tracker, moderator.actor, item)).filter(({ text }) => text !== null);
  const entry = messages.find((each, index) => each.id === message || String(index + 1) === message);
  if (!entry)
    throw new Refused({ reason: 'not-found', quote: `the message ${quoted(message)} of ${item.id}` });
  const scrubbed = await scrub(
    tracker,
    moderator,
    item.key,
    { entries: [entry.id] },
    'redacted a message',
    item,
  );
  if (!scrubbed) throw invalid('that message is removed already');
  return scrubbed;
}

/** Deletes every copy of the file that its item has. */
export async function deleteFile(
  tracker: Tracker,
  moderator: Moderator,
  id: string,
): Promise<Scrubbed & { item: string }> {
  const file = await getFile(tracker, moderator.actor, id);
  const item = await itemToModerate(tracker, moderator.actor, file.item.id);
  const scrubbed = await scrub(
    tracker,
    moderator,
    item.key,
    { contents: [file.sha256] },
    `deleted ${file.id}`,
    item,
  );
  if (!scrubbed) throw new Refused({ reason: 'no-such-item', quote: id });
  return { ...scrubbed, item: item.id };
}

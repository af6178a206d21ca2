/** A journal entry as the templates of mail and chat see it. */

import { withMarksInMail } from '../../language/marks.js';
import type { Voice } from '../../language/voice.js';
import { say } from '../../language/words.js';
import type { Audience } from '../../templates/require-tag.js';
import type { PropertyChange } from '../../tracker/change/change.js';
import type { SeenEntry } from '../../tracker/query/sight.js';
import { differenceOf, showValue } from '../../tracker/values.js';
import { withoutOurFooter } from './own-lines.js';
import { plainly } from './plainly.js';

/** By the id of each file that is not attached. Null where the tracker has no public URL. */
export type Links = Map<string, string | null>;

const DIFF = /^(?:diff --git |@@ -\d)/m;

export function entryVariable(
  { rules, voice }: Audience,
  className: string,
  entry: SeenEntry,
  links: Links = new Map(),
  routine: string[] = [],
): object {
  // A patch must reach `git am` as it was written.
  const text = entry.text && (DIFF.test(entry.text) ? entry.text : withMarksInMail(voice, entry.text));
  return {
    ...entry,
    text: text && withoutOurFooter(text, voice.say(say('fact-trust'))),
    author: entry.claimedAddress ? `${entry.author} (${entry.claimedAddress})` : entry.author,
    changes: entry.changes.map((change) => ({
      ...change,
      from: showValue(change.from),
      to: showValue(change.to),
      brief: null,
      ...(isWorthALine(entry, change, routine) && {
        brief: briefly(voice, change),
        plain: plainly(rules, voice, className, change),
      }),
    })),
    files: entry.files.map((file) => ({
      ...file,
      attached: !links.has(file.id),
      url: links.get(file.id) ?? null,
    })),
  };
}

/** A new item's title is in the subject already, and a writer's joining `nosy` is routine. */
function isWorthALine(
  { opened }: SeenEntry,
  { property, from, automatic }: PropertyChange,
  routine: string[],
): boolean {
  if (automatic && property === 'nosy') return false;
  if (automatic && property === 'status') return !opened && !routine.includes(showValue(from));
  return !opened || !['title', 'creator'].includes(property);
}

/** `unread -> resolved`, or for a list `+bob, -eve`. */
function briefly(voice: Voice, { from, to, line }: PropertyChange): string {
  if (line) return voice.say(line);
  if (!Array.isArray(from))
    return `${showValue(from) && `${showValue(from)} -> `}${showValue(to) || voice.say(say('fact-none'))}`;
  const { added, removed } = differenceOf(from, to);
  return [...added.map((each) => `+${each}`), ...removed.map((each) => `-${each}`)].join(', ');
}

import type { Medium } from '../language/catalogue.js';
import { withMarksIn } from '../language/marks.js';
import type { Voice } from '../language/voice.js';
import { say, type Words } from '../language/words.js';
import { isMailFile, isSafePicture } from '../mail/body/files.js';
import { diffStart, numberingOf } from '../mail/patches.js';
import { escapeHtml, Markup } from '../templates/escaping.js';
import { typeInAnyClass, valueLabel } from '../templates/values.js';
import { MODERATION, type PropertyChange } from '../tracker/change/change.js';
import type { StoredFile } from '../tracker/journal.js';
import { SHOWN_CHARACTERS } from '../tracker/query/journal-pages.js';
import type { SeenEntry } from '../tracker/query/sight.js';
import { differenceOf, isEmpty, membersOf, showValue, typeToShow, writtenValue } from '../tracker/values.js';
import { voiceOf } from '../tracker/voices.js';
import type { Formatted } from '../views/html/format.js';
import { type MessageView, seesWhole, type Viewer } from '../views/messages.js';
import { isPatchFile } from '../views/patches/diff.js';
import { type Places, writePlain } from '../views/plain/write.js';

type ReadersPlaces = Places & { voice: Voice };

/** A picture's name is escaped and linked before its mark is translated. */
const AROUND_MARKUP: Medium = { text: escapeHtml, value: (html) => html };

/** Every property but the title, each with its values as a list. `nosy` can be long, and comes last. */
export function propertyVariables(viewer: Viewer): object[] {
  const { item } = viewer;
  const voice = voiceOf(viewer);
  return [...item.properties]
    .filter(([name]) => name !== 'title')
    .sort(([one], [other]) => Number(one === 'nosy') - Number(other === 'nosy'))
    .map(([name, { type, multiple }]) => {
      const value = item.values[name];
      const values = multiple || isEmpty(value) ? membersOf(value) : [writtenValue(value)];
      return {
        name,
        type: typeToShow(type, value),
        values,
        labels: values.map((each) => valueLabel(voice, name, type, each)),
      };
    });
}

export function entryVariables(viewer: Viewer, entry: SeenEntry, view: MessageView = null): object {
  const { tracker, item, root } = viewer;
  const { text, fullText, subject, opened } = entry;
  const addressOf = ({ id }: StoredFile): string => `${root}/${id}`;
  const voice = voiceOf(viewer);
  const places = {
    voice,
    classes: tracker.classes,
    root,
    files: entry.files.map((file) => ({ ...file, address: addressOf(file) })),
  };
  const formatted = typeof view === 'object' ? view : null;
  const isPatch = diffStart(text ?? '') >= 0 || entry.files.some(isPatchFile);
  return {
    ...entry,
    // An operator's template may show the trust to any reader, so a hidden trust is given as the lowest.
    trust: entry.trust ?? 'address',
    plain: text && plainVariable(text, places),
    subject: subject && withMarksIn(voice, subject),
    formatted: formatted && formattedVariables(formatted, places),
    otherVersion: (view === 'differs' || view === 'unproved') && seesWhole(viewer, entry) ? view : null,
    unformatted: view === 'too heavy' || view === 'left out' ? view : null,
    patch: isPatch,
    series: isPatch && numberingOf(subject ?? showValue(item.values.title)).total > 1,
    fullText: fullText === text ? null : fullText && withMarksIn(voice, fullText),
    clipped: [text, fullText].some((each) => (each?.length ?? 0) > SHOWN_CHARACTERS),
    changes: entry.changes
      .filter(({ property }) => !opened || property !== 'title')
      .map((change) => changeVariables(viewer, change)),
    files: entry.files.map((file) => ({
      ...file,
      size: sizeText(file.size),
      picture: isSafePicture(file.type) && !formatted?.pictures.includes(addressOf(file)),
      mail: isMailFile(file),
    })),
  };
}

export function plainVariable(text: string, places: ReadersPlaces): Markup {
  return new Markup(withMarksIn(places.voice, writePlain(text, places), AROUND_MARKUP));
}

export function formattedVariables({ message, history, rest }: Formatted, places: ReadersPlaces): object {
  const markup = (html: string): Markup | null => (html ? new Markup(html) : null);
  return {
    message: markup(message),
    history: markup(history),
    rest: rest.trim() ? plainVariable(rest, places) : null,
  };
}

/** Of a list, only who or what left it and joined it. */
function changeVariables(viewer: Viewer, change: PropertyChange): object {
  const [{ tracker, item }, voice] = [viewer, voiceOf(viewer)];
  const { property, from, to, line } = change;
  const type = item.properties.get(property)?.type ?? typeInAnyClass(tracker.classes, property) ?? 'text';
  const labelOf = (texts: string[]): string =>
    texts.map((text) => valueLabel(voice, property, type, text)).join(', ');
  const isList = Array.isArray(from) || Array.isArray(to);
  const { removed, added } = isList
    ? differenceOf(from, to)
    : { removed: [writtenValue(from)], added: [writtenValue(to)] };
  return {
    ...change,
    ...(isList && { list: true }),
    from: removed.join(', '),
    to: added.join(', '),
    fromLabel: labelOf(removed),
    toLabel: line ?? labelOf(added),
    // Earlier releases stored a moderator's line in English only.
    isEnglish: property === MODERATION && !line,
  };
}

export function sizeText(bytes: number): Words {
  if (bytes < 1000) return say('page-bytes', { bytes });
  if (bytes < 999_500) return say('page-kilobytes', { kilobytes: Math.round(bytes / 1000) });
  return say('page-megabytes', { megabytes: Math.round(bytes / 100_000) / 10 });
}

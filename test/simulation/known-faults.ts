/**
 * Faults of removal and of the export that are not mended yet. docs/moderation.md names each as a limit. A history
 * that meets only these passes, so each is drawn as narrowly as its cause allows.
 */
import { addresses } from './cast.js';
import type { Ledger, Place } from './model/ledger.js';
import type { Violation } from './world.js';

interface Survivor {
  how: string;
  /** Where it stood before it was removed. */
  places: Place[];
  /** Something had been taken out of the mail log before. */
  isRepeated: boolean;
  wasInHeldMail?: boolean;
  isAddress: boolean;
  isPictureLink: boolean;
  /** Where it is still found. */
  text: string;
}

const stood = (places: Place[], ...ways: Place['as'][]) => places.some(({ as }) => ways.includes(as));
const IN_MAIL_LOG = /table mails|\/mail|\/held|"mail |export/;

const survivors: Record<string, (survivor: Survivor) => boolean> = {
  'erasure misses titles, subjects, and files that came without a message': ({ how, places }) =>
    how === 'erasure' && stood(places, 'value', 'subject', 'file', 'file name'),
  'erasure misses an address in a file, in the count of sign-ins, and in the record of spent signatures': ({
    how,
    places,
    isAddress,
    text,
  }) =>
    how === 'erasure' &&
    isAddress &&
    (/table (?:tallies|signatures)/.test(text) || places.some(({ file }) => file)),
  'a removed message or file stays in a forward of it': ({ how, places }) =>
    how !== 'redacting a text' && how !== 'deleting the item' && stood(places, 'forward'),
  "a removed file's name stays where a notification is quoted": ({ how, places, wasInHeldMail = false }) =>
    how !== 'redacting a text' && stood(places, 'file name') && (stood(places, 'quotation') || wasInHeldMail),
  "erasure misses an address in the encoded text of someone else's held mail": ({
    how,
    isAddress,
    wasInHeldMail = false,
    text,
  }) =>
    how === 'erasure' &&
    isAddress &&
    wasInHeldMail &&
    (text.includes('table blobs') || IN_MAIL_LOG.test(text)),
  "a picture's link stays in a quotation that words the picture's mark otherwise": ({
    how,
    places,
    isPictureLink,
  }) => how !== 'redacting a text' && isPictureLink && stood(places, 'quotation'),
  'redacting passes over text files that are not UTF-8': ({ how, places }) =>
    how === 'redacting a text' && places.some(({ file }) => /\.(?:csv|log)$/.test(file ?? '')),
  'a second removal skips the log rows that the first one touched': ({ isRepeated, text }) =>
    isRepeated && IN_MAIL_LOG.test(text),
};

/** A mail that names no user is taken for that of whoever has its address now. */
function isFromFormerHolder({ text, marker }: Violation, ledger: Ledger) {
  const isSuch = ({ from, outcome, markers }) =>
    from === addresses.oncall && outcome !== 'created' && outcome !== 'updated' && markers.includes(marker);
  return text.includes('export') && ledger.stored.log.some(isSuch);
}

export function isKnownFault(violation: Violation, ledger: Ledger) {
  const { promise, text, marker = '' } = violation;
  const removal = ledger.stored.removals[marker];
  if (promise === 9 && isFromFormerHolder(violation, ledger)) return true;
  // If the words have been written again since, what survives of them is shown to the wrong people.
  if (!removal || (promise !== 11 && promise !== 9)) return false;
  return Object.values(survivors).some((fits) =>
    fits({
      ...removal,
      isAddress: ledger.domains.has(marker),
      isPictureLink: ledger.pictureLinks.has(marker),
      text,
    }),
  );
}

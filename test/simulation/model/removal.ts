/** What each removal takes away, as docs/moderation.md says. All else must still be there afterwards. */
import { isTurnedAway, type Item, type Ledger, type Logged, type Place } from './ledger.js';

const isAbout = (ledger: Ledger, row: Logged, item: Item) =>
  row.items.some((key) => ledger.itemOf(key) === item);

/** Takes out these places, and from the mail log whatever `inRow` gives. */
function take(ledger: Ledger, how: string, places: Place[], inRow: (row: Logged) => string[]) {
  const { stored } = ledger;
  const markers = new Set(places.map(({ marker }) => marker));
  for (const row of stored.log) {
    const unwanted = inRow(row).filter((marker) => row.markers.includes(marker));
    for (const marker of unwanted) markers.add(marker);
    row.isRemoved ||= unwanted.length > 0;
    row.markers = row.markers.filter((marker) => !unwanted.includes(marker));
  }
  for (const marker of markers) {
    // What is still found may have been missed by an earlier removal, or an earlier step of this one.
    const earlier = stored.removals[marker]?.places ?? [];
    stored.removals[marker] = {
      how,
      places: [...earlier, ...places.filter((place) => place.marker === marker)],
    };
  }
  stored.places = stored.places.filter((place) => !places.includes(place));
  // A file that holds what must go may be deleted whole.
  for (const place of stored.places)
    if (place.file && places.some(({ file, item }) => file === place.file && item === place.item))
      place.isSure = false;
}

/** Removes these markers wherever the item has them, and these further places with their raw mails. */
function takeFromItem(ledger: Ledger, how: string, item: Item, markers: string[], further: Place[] = []) {
  const places = ledger
    .placesOn(item)
    .filter((place) => markers.includes(place.marker) || further.includes(place));
  take(ledger, how, places, (row) => (isAbout(ledger, row, item) ? markers : []));
}

export function redactText(ledger: Ledger, item: Item, marker: string) {
  takeFromItem(ledger, 'redacting a text', item, [marker]);
}

const isContent = ({ as }: Place) => as !== 'value';
const isOwnWords = ({ as }: Place) => as !== 'quotation' && as !== 'forward';

/** The message, its files and the quotations of it. A file that another message also brought stays there. */
export function redactMessage(ledger: Ledger, item: Item, entry: string) {
  const all = ledger.placesOn(item);
  const own = all.filter((place) => place.entry === entry && isContent(place));
  const isElsewhere = ({ marker }: Place) =>
    all.some((place) => place.marker === marker && !own.includes(place) && isOwnWords(place));
  const markers = own.filter((place) => isOwnWords(place) && !isElsewhere(place)).map(({ marker }) => marker);
  takeFromItem(ledger, 'redacting a message', item, markers, own);
}

export function deleteFile(ledger: Ledger, item: Item, file: string) {
  const all = ledger.placesOn(item);
  const own = all.filter((place) => place.file === file);
  const isOnlyInFile = ({ marker }: Place) =>
    !all.some((place) => place.marker === marker && isOwnWords(place) && place.file !== file);
  const markers = own.filter((place) => isOwnWords(place) && isOnlyInFile(place)).map(({ marker }) => marker);
  takeFromItem(ledger, 'deleting a file', item, markers, own);
}

/**
 * A held mail that only names the item is its sender's, and still waits for a decision. A refused answer to an
 * earlier item of that number loses only what it repeats of this one.
 */
export function deleteItem(ledger: Ledger, item: Item) {
  const places = ledger.placesOn(item);
  take(ledger, 'deleting the item', places, (row) => {
    if (!isAbout(ledger, row, item) || row.outcome === 'held') return [];
    const isForeign = row.answersLostItem && row.outcome === 'refused';
    const markers = isForeign ? places.map(({ marker }) => marker) : row.markers;
    return markers.filter((each) => !ledger.domains.has(each));
  });
  item.state = 'deleted';
}

export function discardMail(ledger: Ledger, discarded: Logged) {
  take(ledger, 'discarding a mail', [], (row) =>
    row === discarded ? row.markers.filter((each) => !ledger.domains.has(each)) : [],
  );
  discarded.isRemoved = true;
}

/** Their messages, files and titles, the quotations of them on the same items, and their addresses everywhere. */
export function erase(ledger: Ledger, name: string, domains: string[]) {
  const { stored } = ledger;
  for (const item of stored.items) {
    const all = ledger.placesOn(item);
    const theirs = all.filter(
      (place) => place.author === name && (isContent(place) || place.part === 'title'),
    );
    const isOthersToo = ({ marker }: Place) =>
      all.some(
        (place) =>
          place.marker === marker && place.author !== name && isOwnWords(place) && place.as !== 'subject',
      );
    const markers = theirs
      .filter((place) => isOwnWords(place) && !isOthersToo(place))
      .map(({ marker }) => marker);
    takeFromItem(ledger, 'erasure', item, markers, theirs);
  }
  const mentions = stored.places.filter(({ marker }) => domains.includes(marker));
  take(ledger, 'erasure', mentions, (row) =>
    row.author === name
      ? row.markers.filter((each) => domains.includes(each) || !ledger.domains.has(each))
      : // An address is not a person for all time: what another user sent from it stays theirs.
        domains.filter((domain) => !row.from.includes(domain) || row.author === row.from),
  );
  for (const domain of domains) stored.removals[domain] ??= { how: 'erasure', places: [] };
  for (const row of stored.log.filter(({ author }) => author === name)) {
    row.author = 'someone erased';
    if (isTurnedAway(row)) row.from = '';
  }
  for (const place of stored.places) if (place.author === name) place.author = 'someone erased';
  ledger.known.delete(name);
}

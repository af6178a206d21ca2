/** A term may be a word of the text, a person's name or an item's designator. This finds each way to read a search. */

import { type Actor, ANONYMOUS } from '../../security/grant.js';
import { parseDesignator } from '../classes.js';
import { findItem } from '../items.js';
import { hasStaffRole } from '../readership.js';
import type { Tracker } from '../tracker.js';
import { findUser } from '../users/users.js';
import { spellingsOf } from './accents.js';
import { soughtForms } from './forms.js';
import { findNamesakes } from './people.js';
import { readStemmers } from './stemmers.js';
import { readAlternatives, type Term } from './terms.js';
import { type TextQuery, textQuery } from './tsquery.js';

/** A search for a common word of addresses, such as "com", would otherwise name everyone. */
export const MOST_PEOPLE = 100;

/** A user who opened or follows the item, or the key of the item itself. */
export type Subject = { person: string } | { item: string };

export interface Reading {
  /** What some of the terms name. An item must fit one of these, if there are any. */
  subjects: Subject[];
  /** The other terms, if there are any. */
  text: TextQuery | null;
}

export interface Search {
  /** An item must match one. */
  readings: Reading[];
  /** The terms name more than `MOST_PEOPLE`. Only staff are told so. */
  leavesOutPeople: boolean;
}

interface Naming {
  subject: Subject;
  terms: Term[];
}

export async function readSearch(tracker: Tracker, actor: Actor, typed: string): Promise<Search> {
  const alternatives = readAlternatives(typed);
  if (alternatives.length === 0) return { readings: [], leavesOutPeople: false };
  const wanted = alternatives.flat().filter(({ isNegated }) => !isNegated);
  const isSignedIn = actor.username !== ANONYMOUS;
  const namesakes = isSignedIn ? await namedByWords(tracker, wanted) : [];
  const namings = [
    ...(await namedByDesignator(tracker, wanted)),
    ...(isSignedIn ? await namedByAddress(tracker, actor, wanted) : []),
    ...namesakes.slice(0, MOST_PEOPLE),
  ];

  const forms = await soughtForms(
    tracker.db,
    await readStemmers(tracker.db),
    alternatives.flat().flatMap(({ words }) => words),
  );
  // Subjects that leave the same terms over share a reading.
  const readings = new Map<string | undefined, Reading>();
  for (const { subject, terms: named } of joined(namings)) {
    const rest = alternatives
      .filter((terms) => terms.some((term) => named.includes(term)))
      .map((terms) => terms.filter((term) => !named.includes(term)));
    const text = rest.every((terms) => terms.length > 0) ? textQuery(rest, forms) : null;
    readings.set(text?.exact, { subjects: [...(readings.get(text?.exact)?.subjects ?? []), subject], text });
  }
  return {
    readings: [{ subjects: [], text: textQuery(alternatives, forms) }, ...readings.values()],
    leavesOutPeople: namesakes.length > MOST_PEOPLE && hasStaffRole(tracker, actor),
  };
}

/** Several terms can name one person, as in `Ann Birk <ann@example.org>`. Each also stays a naming of its own. */
function joined(namings: Naming[]): Naming[] {
  const pairs = namings.flatMap((one, index) =>
    namings
      .slice(index + 1)
      .flatMap((other) =>
        'person' in one.subject && 'person' in other.subject && one.subject.person === other.subject.person
          ? { subject: one.subject, terms: [...one.terms, ...other.terms] }
          : [],
      ),
  );
  return [...namings, ...pairs];
}

const isAddress = ({ text }: Term): boolean => /^[^\s@]+@[^\s@]+$/.test(text);

async function namedByWords(tracker: Tracker, wanted: Term[]): Promise<Naming[]> {
  const candidates = wanted.filter((term) => !isAddress(term));
  const asked = candidates.flatMap(({ words }) => words.flatMap(spellingsOf));
  const namesakes = asked.length > 0 ? await findNamesakes(tracker, asked, MOST_PEOPLE + 1) : [];
  return namesakes.flatMap(({ username, words }) => {
    const isTheirs = (word: string): boolean =>
      spellingsOf(word).some((spelling) => words.includes(spelling));
    const terms = candidates.filter((term) => term.words.every(isTheirs));
    return terms.length > 0 ? { subject: { person: username }, terms } : [];
  });
}

function namedByAddress(tracker: Tracker, actor: Actor, wanted: Term[]): Promise<Naming[]> {
  return namedOneByOne(wanted.filter(isAddress), async (address) => {
    const user = await findUser(tracker.db.facts, address);
    // Only staff may learn which user has an address, unless it is the actor's own or is the user name.
    const mayKnow =
      hasStaffRole(tracker, actor) || [actor.username, address.toLowerCase()].includes(user?.username ?? '');
    return user && mayKnow ? { person: user.username } : null;
  });
}

/** A bare number names an item only if it is all that is sought, because "error 404" is not about issue404. */
function namedByDesignator({ classes, config, db }: Tracker, wanted: Term[]): Promise<Naming[]> {
  const impliedClass = wanted.length === 1 ? config.tracker.default_class : undefined;
  return namedOneByOne(wanted, async (text) => {
    const designator = parseDesignator(classes, text, impliedClass);
    const item = designator && (await findItem(db.facts, designator));
    return item && { item: item.key };
  });
}

async function namedOneByOne(
  terms: Term[],
  find: (text: string) => Promise<Subject | null>,
): Promise<Naming[]> {
  const subjects = await Promise.all(terms.map(({ text }) => find(text)));
  return terms.flatMap((term, index) => (subjects[index] ? { subject: subjects[index], terms: [term] } : []));
}

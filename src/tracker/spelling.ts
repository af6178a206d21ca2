import { distance } from 'fastest-levenshtein';

/** A name of this length may have two slips. A shorter one would then be near too many words. */
const LONG_NAME = 8;
const SHORTEST_NAME = 4;

export function nearMiss(word: string, names: Iterable<string>): string | undefined {
  return [...names].find((name) => {
    if (name === word || name.length < SHORTEST_NAME || Math.abs(name.length - word.length) > 2) return false;
    // A four-letter word with one letter changed is usually another word: "zoom" for "room".
    if (name.length === SHORTEST_NAME && word.length === SHORTEST_NAME) return hasTwoSwapped(word, name);
    return distance(word, name) <= (name.length >= LONG_NAME ? 2 : 1) || hasTwoSwapped(word, name);
  });
}

function hasTwoSwapped(word: string, name: string): boolean {
  const at = name.split('').findIndex((letter, index) => letter !== word[index]);
  return word === name.slice(0, at) + name.charAt(at + 1) + name.charAt(at) + name.slice(at + 2);
}

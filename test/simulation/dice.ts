import { hash } from 'node:crypto';

export type Dice = ReturnType<typeof diceOf>;

/** Without vowels, so that search neither stems a marker nor takes it for a word. */
const LETTERS = 'bcdfghjkmnpqrtvw';

/** All that have been made. Base64 spells the form of a marker by chance now and then. */
export const markers = new Set<string>();

export function markerOf(seed: string) {
  const letters = [...hash('sha1', seed, 'buffer').subarray(0, 7)].map((byte) => LETTERS[byte % 16]);
  const marker = `zq${letters.join('')}x`;
  markers.add(marker);
  return marker;
}

/** All choices of one act follow from its seed, and from what there is to choose from. */
export function diceOf(seed: number | string) {
  let rolls = 0;
  const roll = (salt: string) => hash('sha1', `${seed} ${salt}`, 'buffer').readUInt32BE() / 2 ** 32;
  const next = () => roll(String(rolls++));

  /** Rendezvous hashing: when shrinking drops an earlier act, this one keeps its choice if that is still there. */
  function oneOf<T>(options: readonly T[], keyOf: (option: T) => unknown = JSON.stringify): T {
    const turn = rolls++;
    const scores = options.map((option) => roll(`${turn} ${keyOf(option)}`));
    return options[scores.indexOf(Math.max(...scores))];
  }

  function weighted<Name extends string>(weights: Record<Name, number>) {
    const entries = Object.entries<number>(weights);
    let rest = next() * entries.reduce((sum, [, weight]) => sum + weight, 0);
    return entries.find(([, weight]) => (rest -= weight) < 0)![0] as Name;
  }

  return {
    oneOf,
    weighted,
    chance: (likelihood: number) => next() < likelihood,
    marker: () => markerOf(`${seed} ${rolls++}`),
  };
}

/**
 * Two indexes that keep a search linear in the size of its input. Both look a string up by its rarest run of `GRAM`
 * letters, under a Rabin-Karp hash, and then compare the whole. Strings that start alike then cost no more than others.
 */

export const GRAM = 12;

const BASE = 0x01000193;
const LEAVING = Array.from({ length: GRAM }).reduce<number>((power) => Math.imul(power, BASE), 1);
/** For this few strings, `indexOf` is quicker than hashing. */
const FEW = 8;

/** The bucket of each run, among `2 ** bits`. */
function gramsOf(letters: string, bits: number): Int32Array {
  const grams = new Int32Array(Math.max(letters.length - GRAM + 1, 0));
  for (let at = 0, hash = 0; at < letters.length; at++) {
    hash = (Math.imul(hash, BASE) + letters.charCodeAt(at)) | 0;
    if (at >= GRAM) hash = (hash - Math.imul(letters.charCodeAt(at - GRAM), LEAVING)) | 0;
    if (at >= GRAM - 1) grams[at - GRAM + 1] = Math.imul(hash, 0x9e3779b1) >>> (32 - bits);
  }
  return grams;
}

const bitsFor = (length: number): number => Math.min(Math.max(Math.ceil(Math.log2(length + 1)) + 1, 10), 24);

function countInto(counts: Int32Array, grams: Int32Array): Int32Array {
  for (const gram of grams) counts[gram] = (counts[gram] ?? 0) + 1;
  return counts;
}

function rarestOf(grams: Int32Array, counts: Int32Array): { gram: number; offset: number } {
  let [offset, least] = [0, Infinity];
  for (const [at, gram] of grams.entries())
    if ((counts[gram] ?? 0) < least) [offset, least] = [at, counts[gram] ?? 0];
  return { gram: grams[offset] ?? 0, offset };
}

export function indexNeedles<Needle extends { letters: string }>(
  needles: Needle[],
): (text: string) => Generator<[Needle, number], void> {
  const isPlain = ({ letters }: Needle): boolean => needles.length <= FEW || letters.length < GRAM;
  const [plain, hashed] = [needles.filter(isPlain), needles.filter((needle) => !isPlain(needle))];
  const bits = bitsFor(hashed.reduce((sum, { letters }) => sum + letters.length, 0));
  const counts = new Int32Array(2 ** bits);
  for (const { letters } of hashed) countInto(counts, gramsOf(letters, bits));
  const anchors = new Map<number, { needle: Needle; offset: number }[]>();
  for (const needle of hashed) {
    const { gram, offset } = rarestOf(gramsOf(needle.letters, bits), counts);
    if (anchors.get(gram)?.push({ needle, offset }) === undefined) anchors.set(gram, [{ needle, offset }]);
  }

  return function* (text) {
    for (const needle of plain)
      for (let at = text.indexOf(needle.letters); at >= 0; at = text.indexOf(needle.letters, at + 1))
        yield [needle, at];
    if (hashed.length === 0) return;
    const grams = gramsOf(text, bits);
    for (let at = 0; at < grams.length; at++) {
      const candidates = anchors.get(grams[at] ?? 0);
      if (!candidates) continue;
      for (const { needle, offset } of candidates)
        if (at >= offset && text.startsWith(needle.letters, at - offset)) yield [needle, at - offset];
    }
  };
}

/** Gives a function that finds in this text any needle of at least `GRAM` letters. */
export function indexText(text: string): (needle: string) => Generator<number, void> {
  const bits = bitsFor(text.length);
  const grams = gramsOf(text, bits);
  const counts = countInto(new Int32Array(2 ** bits), grams);
  // The places of each bucket are a linked list.
  const [last, previous] = [new Int32Array(2 ** bits).fill(-1), new Int32Array(grams.length)];
  for (const [at, gram] of grams.entries()) [previous[at], last[gram]] = [last[gram] ?? -1, at];

  return function* (needle) {
    const { gram, offset } = rarestOf(gramsOf(needle, bits), counts);
    for (let at = last[gram] ?? -1; at >= 0; at = previous[at] ?? -1)
      if (at >= offset && text.startsWith(needle, at - offset)) yield at - offset;
  };
}

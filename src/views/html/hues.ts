/** Reduces a sender's colour to a hue, for which the pages have a shade that is readable in light and dark. */

/** Each with the angle on the colour wheel at which it ends. */
const HUES = [
  ['red', 18],
  ['orange', 42],
  ['yellow', 70],
  ['green', 170],
  ['blue', 255],
  ['purple', 330],
  ['red', 360],
] as const;

export type Hue = (typeof HUES)[number][0];

const NAMES: Record<Hue, string> = {
  red: 'red|pink|crimson|maroon|salmon|tomato|coral|firebrick',
  orange: 'orange|brown|chocolate',
  yellow: 'yellow|gold|khaki|olive',
  green: 'green|lime|chartreuse',
  blue: 'blue|navy|cyan|aqua|teal|turquoise',
  purple: 'purple|violet|magenta|fuchsia|indigo|plum|orchid',
};
/** CSS ends the name of a shade with its hue, as in `lightgreen`. */
const NAMED = Object.entries(NAMES).map(
  ([hue, names]) => [hue as Hue, new RegExp(`^[a-z]{0,20}(?:${names})(?![a-z])`)] as const,
);

/** Null for a grey: a colour whose channels differ by less than `leastChroma`, out of 255. */
export function hueOf(written: string | undefined, leastChroma: number): Hue | null {
  const colour = written?.trim().toLowerCase() ?? '';
  const [red, green = 0, blue = 0, opacity = 1] = channelsOf(colour);
  if (red === undefined) return NAMED.find(([, pattern]) => pattern.test(colour))?.[0] ?? null;
  const strongest = Math.max(red, green, blue);
  const chroma = strongest - Math.min(red, green, blue);
  if (chroma * opacity < leastChroma) return null;
  const [start, towards] =
    strongest === red ? [360, green - blue] : strongest === green ? [120, blue - red] : [240, red - green];
  const angle = (start + (60 * towards) / chroma) % 360;
  return HUES.find(([, end]) => angle < end)?.[0] ?? null;
}

function channelsOf(colour: string): number[] {
  if (colour.startsWith('rgb')) return (/^[^)]*/.exec(colour)?.[0].match(/\d*\.?\d+/g) ?? []).map(Number);
  // `bgcolor` may lack the number sign.
  const hex = /^(?:#([\da-f]{3})|#?([\da-f]{6}))\b/.exec(colour);
  const pairs = (hex?.[1]?.replace(/./g, '$&$&') ?? hex?.[2])?.match(/../g) ?? [];
  return pairs.map((pair) => parseInt(pair, 16));
}

/** The pages allow no inline style, so the styles that carry meaning become classes. None can move or hide text. */
import type { HtmlElement } from './tree.js';

const BY_STYLE: [name: string, pattern: RegExp][] = [
  ['bold', /font-weight ?: ?(?:bold|[6-9]00)/],
  ['italic', /font-style ?: ?italic/],
  ['underlined', /text-decoration(?:-line)? ?:[^;]*underline/],
  ['struck', /text-decoration(?:-line)? ?:[^;]*line-through/],
  ['fixed', /font-family ?: ?["']?(?:monospace|courier|consolas|menlo|monaco)/],
  ['spaced', /white-space ?: ?pre/],
  ['right', /text-align ?: ?right/],
];
const NAMED_COLOURS = new Map([
  ['red', 'f00'],
  ['darkred', '800'],
  ['orange', 'f80'],
  ['yellow', 'ff0'],
  ['green', '080'],
  ['lime', '0f0'],
  ['blue', '00f'],
  ['navy', '008'],
  ['purple', '808'],
]);

export function classesOf({ name, attributes }: HtmlElement): string[] {
  const style = (attributes.get('style') ?? '').toLowerCase().slice(0, 2000);
  const classes = BY_STYLE.flatMap(([look, pattern]) => (pattern.test(style) ? look : []));
  if (attributes.get('align') === 'right' && (name === 'td' || name === 'th')) classes.push('right');
  // Word writes every line as a paragraph without margins.
  if (name === 'p' && /^(?:x_)?Mso/.test(attributes.get('class') ?? '')) classes.push('tight');
  const ink = hueOf(/(?:^|[; ])color ?: ?([^;]+)/.exec(style)?.[1] ?? attributes.get('color'));
  if (ink && name !== 'a') classes.push(`ink-${ink}`);
  const background = /background(?:-color)? ?: ?([^;]+)/.exec(style)?.[1] ?? attributes.get('bgcolor');
  if (hueOf(background) && ['span', 'font', 'td'].includes(name)) classes.push('marked');
  return classes;
}

/** Reduces a colour to its hue, which is enough for "my answers are in red". Greys and pale colours have none. */
function hueOf(colour: string | undefined): 'red' | 'green' | 'blue' | null {
  const [red = 0, green = 0, blue = 0] = channelsOf(colour?.trim().toLowerCase() ?? '');
  const strongest = Math.max(red, green, blue);
  if (strongest - Math.min(red, green, blue) < 100) return null;
  return strongest === blue ? 'blue' : strongest === red ? 'red' : 'green';
}

function channelsOf(colour: string): number[] {
  if (colour.startsWith('rgb')) return (colour.match(/\d+/g) ?? []).map(Number);
  const hex = NAMED_COLOURS.get(colour) ?? /^#([\da-f]{6}|[\da-f]{3})\b/.exec(colour)?.[1] ?? '';
  return (
    (hex.length === 3 ? hex.replace(/./g, '$&$&') : hex).match(/../g)?.map((pair) => parseInt(pair, 16)) ?? []
  );
}

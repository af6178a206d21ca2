/** People read their own language, so what they were told is looked for in every one. */
import { parse } from '@fluent/syntax';
import { shippedFiles, sourceOf } from '../../../dist/language/files.js';

const messages = shippedFiles().flatMap((file) =>
  parse(sourceOf(file), {}).body.filter(({ type }) => type === 'Message'),
);

const lettersOf = (text: string) => text.replace(/&#?\w+;/g, '').replace(/\P{L}/gu, '');

/** The longest run of words that a message has in each language and variant, whatever fills its variables. */
function phrasesOf(pattern): string[] {
  const texts = pattern.elements.flatMap(({ type, value }) =>
    type === 'TextElement' ? lettersOf(value) : [],
  );
  const choices = pattern.elements.flatMap(({ expression }) => expression?.variants ?? []);
  const longest = texts.sort((one, other) => other.length - one.length)[0];
  return longest ? [longest] : choices.flatMap(({ value }) => phrasesOf(value));
}

export function says(text: string, ...keys: string[]) {
  const found = messages.filter(({ id }) => keys.includes(id.name));
  const missing = keys.find((key) => !found.some(({ id }) => id.name === key));
  if (missing) throw new Error(`no catalogue has ${missing}`);
  const patterns = found.flatMap(({ value, attributes }) => [value, ...attributes.map((each) => each.value)]);
  return patterns.flatMap(phrasesOf).some((phrase) => lettersOf(text).includes(phrase));
}

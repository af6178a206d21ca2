import { describe, expect, test } from 'vitest';
import { shippedFiles, sourceOf } from '../../src/language/files.js';
import { gapsOf } from '../../src/language/gaps.js';
import { parseCatalogue } from '../../src/language/syntax.js';

const files = shippedFiles();
const messagesOf = (tag) =>
  files.filter((file) => file.tag === tag).flatMap((file) => parseCatalogue(file.path, sourceOf(file)));

/** By key: the text of each message, with its variants. */
function sourcesOf(tag) {
  const all = files.filter((file) => file.tag === tag).map(sourceOf);
  return new Map(
    [...all.join('\n').matchAll(/^([\w-]+) =(.*(?:\n+[ }].*)*)/gm)].map(([, key, text]) => [key, text]),
  );
}

describe.each(['de', 'fr', 'es'])('%s', (tag) => {
  test('lacks no key, and has no other', () => {
    expect(gapsOf(files, tag)).toEqual({ missing: [], faults: [] });
    expect(messagesOf(tag)).toHaveLength(messagesOf('en').length);
  });

  test("has each message's variables, and its variant for customers", () => {
    const own = new Map(messagesOf(tag).map((message) => [message.key, message]));
    const wrong = messagesOf('en').filter(({ key, variables, variants }) => {
      const found = own.get(key);
      return (
        found?.variables.join() !== variables.join() ||
        variants.some((each) => !found.variants.includes(each))
      );
    });
    expect(wrong.map(({ key }) => key)).toEqual([]);
  });

  test('keeps the tags and the commands', () => {
    const fixed = (text = '') =>
      [
        ...new Set(
          text.match(/<\/?(?:a|b|em|code)>|(?<![\w/<])\/(?:set|for|note|move|merge|answer)\b|--[a-z]+/g),
        ),
      ]
        .sort()
        .join();
    const own = sourcesOf(tag);
    const wrong = [...sourcesOf('en')].filter(([key, text]) => fixed(text) !== fixed(own.get(key)));
    expect(wrong.map(([key]) => key)).toEqual([]);
  });
});

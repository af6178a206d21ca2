import { expect, test } from 'vitest';
import { shippedFiles, sourceOf } from '../../src/language/files.js';
import { parseCatalogue } from '../../src/language/syntax.js';
import { reasons } from '../../src/tracker/refusals.js';
import { allUses } from './uses.js';

const messages = shippedFiles()
  .filter(({ tag }) => tag === 'en')
  .flatMap((file) => parseCatalogue(file.path, sourceOf(file)));
const uses = allUses();

const isFor = ({ key }, message) => (key.endsWith('-') ? message.key.startsWith(key) : message.key === key);

test('every key that code or a template names has a message', () => {
  expect(uses.filter((use) => !messages.some((message) => isFor(use, message)))).toEqual([]);
});

test('every message gets the variables that it uses, and uses those that it gets', () => {
  const wrong = uses.flatMap((use) => {
    const needed = new Set(messages.filter((each) => isFor(use, each)).flatMap(({ variables }) => variables));
    const isRight = !use.variables || [...needed].sort().join() === use.variables.toSorted().join();
    return isRight ? [] : { ...use, needed: [...needed] };
  });
  expect(wrong).toEqual([]);
});

test('no message is unused, or stands twice', () => {
  const keys = messages.map(({ key }) => key);
  expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
  const sentences = messages.filter(({ key }) => !/^(?:label|class)-/.test(key));
  expect(
    sentences.filter((message) => !uses.some((use) => isFor(use, message))).map(({ key }) => key),
  ).toEqual([]);
});

test('every reason has its sentence', () => {
  const keys = messages.map(({ key }) => key).filter((key) => key.startsWith('reason-'));
  expect(keys.sort()).toEqual(
    Object.keys(reasons)
      .map((name) => `reason-${name}`)
      .sort(),
  );
});

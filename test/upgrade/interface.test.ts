import { describe, expect, test } from 'vitest';
import { recorded, releases, upgraded } from './releases.js';
import { pagesAndMail } from './sights.js';
import { surveys } from './survey.js';

const lacking = (wanted: string[], given: string[]) =>
  [...new Set(wanted)].filter((each) => !given.includes(each));

describe.each(releases)('a program written against %s', (release) => {
  test.each(Object.entries<string[]>(recorded(release, 'interface')))(
    'still finds its %s',
    async (topic, facts) => {
      const { postern, kept } = await upgraded(release, 'from its backup');
      expect(facts.length).toBeGreaterThan(5);
      expect(lacking(facts, await surveys[topic](postern, process.cwd(), kept))).toEqual([]);
    },
  );

  test("still gets every word out of the operator's templates", async () => {
    const { postern, kept, events } = await upgraded(release, 'from its backup', { templates: true });
    const { texts } = await pagesAndMail(postern, kept, events);
    const wordsOf = (text = '') => text.match(/[\p{L}\d]+/gu) ?? [];
    for (const [place, { text }] of Object.entries(recorded(release, 'seen').texts))
      expect
        .soft(lacking(wordsOf(text), wordsOf(texts[place]?.text)), `${place}, which read: ${text}`)
        .toEqual([]);
  });
});

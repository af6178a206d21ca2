import { describe, expect, test } from 'vitest';
import { sam, sue } from '../support/desk.js';
import { expectConsistent } from '../support/load.js';
import { alice, provedBy } from '../support/mail.js';
import { expectGone } from '../support/traces.js';
import { formatOf, upgraded, upgrades } from './releases.js';
import { carol, smallExport, spammer } from './story-format-2.js';

describe.each(upgrades.filter(([release]) => formatOf(release) >= 2))(
  'the store of %s, upgraded %s,',
  (release, way) => {
    test('honours its reply tokens, and keeps an answer to a note a note', async () => {
      const { postern, kept } = await upgraded(release, way);
      const { items, tokens } = kept;
      const subject = `Re: [${items.delegated}] Scanner`;
      for (const to of [tokens.plain, tokens.note]) await postern.deliver({ from: sam, to, subject });
      await postern.deliver({
        from: sue,
        subject,
        inReplyTo: '<refused@staff.example>',
        headers: provedBy(sue),
      });
      await postern.deliver({ from: carol, to: tokens.plain, subject });
      expect((await postern.show(items.delegated)).messages.slice(-4)).toMatchObject([
        { author: 'sam', trust: 'token', internal: false },
        { author: 'sam', trust: 'token', internal: true },
        { author: 'sue', trust: 'domain', internal: true },
        { author: carol, trust: 'address', internal: false },
      ]);
    });

    test('leads on from merged and imported items, and keeps its links', async () => {
      const { postern, kept } = await upgraded(release, way);
      const { deliver, json, show } = postern;
      const { survivor, merged, linked, astray, delegated, imported } = kept.items;
      expect(await show(merged)).toMatchObject({ id: survivor });
      for (const fields of [{ subject: `[${merged}]` }, { inReplyTo: '<again@example.org>' }])
        expect(await deliver({ from: carol, ...fields })).toMatchObject({
          outcome: 'updated',
          item: survivor,
        });

      expect(await show(astray)).toMatchObject({ linked: [delegated] });
      expect(await show(linked)).toMatchObject({ linked: [survivor] });
      expect(await show(linked, '--as', alice)).toMatchObject({ linked: [] });
      expect((await postern.run('issue', 'show', linked)).stdout).toContain(`linked to ${survivor}`);
      // The journal's line about it is now shown only to those who may see the other item.
      const others = 'select class || number as id from journal join items on items.key = journal.link';
      expect(await postern.sql(others)).toEqual([{ id: survivor }]);
      // Only a link that staff have made carries a change along.
      const changedWith = async (id: string) =>
        [await json('issue', 'set', id, '--linked', '-m', 'Mended.')].flat().map((item) => item.id);
      expect(await changedWith(linked)).toEqual([linked, survivor]);
      expect(await changedWith(astray)).toEqual([astray]);

      expect(await deliver({ from: 'rita@example.org', inReplyTo: '<hum@example.org>' })).toMatchObject({
        item: imported,
      });
      expect(await json('import', 'roundup', smallExport().folder)).toMatchObject({
        added: { users: 0, issues: 0 },
        earlier: 1,
      });
      await expectConsistent(postern);
    });

    test('hides its spam and holds the sender, until that is undone', async () => {
      const { postern, kept, newId } = await upgraded(release, way);
      const listed = async (...args: string[]) =>
        (await postern.json('issue', 'list', ...args)).map(({ id }) => id);
      const { spam } = kept.items;
      expect(await listed()).not.toContain(spam);
      expect(await listed('--view', 'spam')).toEqual([spam]);
      expect(await postern.deliver({ from: spammer.replace('@', '+new@') })).toMatchObject({
        outcome: 'held',
        reason: 'spam',
      });

      // One was held by the release, and one just now.
      expect((await postern.json('issue', 'spam', '--undo', spam)).released).toHaveLength(2);
      expect(await listed()).toEqual(expect.arrayContaining([spam, newId('issue')]));
      expect(await postern.deliver({ from: spammer })).toMatchObject({ outcome: 'created' });
    });

    test('knows whose each mail is, and which items a mail that was not filed may quote', async () => {
      const { postern, kept } = await upgraded(release, way);
      const [refused] = await postern.sql(
        `select id from mails where message_id = '<refused@staff.example>'`,
      );
      await postern.json('issue', 'set', kept.items.delegated, '-m', 'Who said a whisper?');
      const { lost } = await postern.json('issue', 'redact', kept.items.delegated, '--text', 'whisper');
      expect(lost).toContainEqual(expect.objectContaining({ id: refused.id }));
      for (const name of [spammer, carol]) await postern.json('user', 'erase', name, '--yes');
      await expectGone(postern, spammer, carol);
    });

    test('gives back a raw mail with cuts exactly, and nothing that was removed', async () => {
      const { postern, kept } = await upgraded(release, way);
      const { id } = (await postern.json('mail', 'list')).find(({ subject }) => subject === 'Display');
      expect((await postern.run('mail', 'show', id, '--raw')).stdout.slice(-kept.withCuts.length)).toBe(
        kept.withCuts,
      );

      expect(await postern.deliver(kept.redacted)).toMatchObject({ outcome: 'duplicate' });
      await expectGone(postern, 'swordfish', 'oops.txt');
      expect(await postern.run('issue', 'show', kept.highest.issue)).toMatchObject({ code: 66 });

      // The raw mail cannot outlive the file that was cut out of it.
      await postern.json('file', 'delete', kept.cutFile);
      await expectConsistent(postern);
    });
  },
);

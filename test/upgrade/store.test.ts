import { describe, expect, test } from 'vitest';
import { sam, sue } from '../support/desk.js';
import { expectConsistent } from '../support/load.js';
import { alice, bob, provedBy, textEntity } from '../support/mail.js';
import { encryptTo } from '../support/pgp.js';
import { visitor } from '../web/visitor.js';
import { recorded, upgraded, upgrades } from './releases.js';
import { pagesAndMail, quarantined, readings } from './sights.js';
import { MARKERS } from './story.js';

/** The wording of pages and mail may change. Whose words they show may not. */
const gist = (texts) =>
  Object.entries(texts).map(([place, { heading, text }]) => ({
    place,
    heading,
    shows: [...new Set(text.match(MARKERS))].sort(),
  }));

describe.each(upgrades)('the store of %s, upgraded %s,', (release, way) => {
  test('shows what it showed, and sends what it was about to send', async () => {
    const { postern, kept, events } = await upgraded(release, way);
    const seen = recorded(release, 'seen');
    expect(await readings(postern, kept)).toMatchObject(seen.readings);

    const today = await pagesAndMail(postern, kept, events);
    expect(gist(today.texts)).toEqual(gist(seen.texts));
    expect(today.events).toMatchObject(seen.events);
    await expectConsistent(postern);
  });

  test('goes on with its threads, notes, keys, numbers and held mail', async () => {
    const { postern, kept, newId } = await upgraded(release, way);
    const { deliver, json } = postern;
    const reply = (from: string, inReplyTo: string, subject = 'Re: Drucker') =>
      deliver({ from, subject, inReplyTo, headers: provedBy(from) });

    expect(await deliver(kept.first)).toMatchObject({ outcome: 'duplicate', item: 'issue1' });
    const replay = await deliver(kept.signed.replace(/^Message-ID: </m, '$&again'));
    expect(replay).toMatchObject({ outcome: 'refused', detail: expect.stringContaining('replay') });

    await reply(alice, '<first@example.org>');
    await reply(sam, kept.notificationId, 'Re: [issue1] Drucker [status=resolved]');
    await reply(sam, kept.noteNotificationId);
    await reply(sue, '<note@staff.example>');
    const { status, messages } = await postern.show();
    expect(messages.slice(-4).map(({ author, internal }) => [author, internal])).toEqual([
      [alice, false],
      ['sam', false],
      ['sam', true],
      ['sue', true],
    ]);
    expect(status).toBe('resolved');

    const deferring = await reply(sam, kept.notificationId, 'Re: [issue1] Drucker [status=deferred]');
    expect(deferring.detail).toContain('only an admin may defer');

    const encrypted = await encryptTo(kept.trackerKey, textEntity('Another.'));
    expect(await deliver({ from: bob, entity: encrypted })).toMatchObject({
      outcome: 'created',
      item: newId('issue'),
    });
    const held = await quarantined(postern);
    expect(await json('mail', 'retry', held.id, '--release')).toMatchObject({
      outcome: 'created',
      item: newId('issue', 2),
    });
    await deliver({ subject: '[issue1]', files: [{ name: 'new.txt', content: 'new' }] });
    expect((await postern.show()).files.at(-1)).toMatchObject({ id: newId('file'), name: 'new.txt' });
    await expectConsistent(postern);
  });

  test('honours the links that it gave out', async () => {
    const { postern, kept } = await upgraded(release, way);
    const person = visitor(await postern.serve());
    await (await person.open(kept.signInLink)).submit('/login/');
    expect((await person.open('/issue1')).text).toContain('overdue');

    await person.request(kept.unsubscribeLink, {
      method: 'POST',
      body: new URLSearchParams('List-Unsubscribe=One-Click'),
    });
    expect(await postern.show()).toMatchObject({ nosy: [alice, 'sue'] });
  });
});

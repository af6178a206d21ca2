import { describe, expect, test } from 'vitest';
import { helpDesk, sam } from '../../support/desk.js';
import { alice, bob, eve, mail, multipart, textEntity } from '../../support/mail.js';
import { keyHolder, protectedEntity } from '../../support/pgp.js';

const URGENT = '[issue1] Payroll [priority=urgent]';

describe('a command in the subject', () => {
  test('acts where the sender added it: to our mail of any age, to a filed mail, or by hand', async () => {
    const desk = await helpDesk();
    const { messageId } = await desk.lastTo(sam);
    await desk.sql('delete from outbox');
    await desk.proved(sam, { subject: 'Re: [issue1] Payroll [keyword=+ours]', inReplyTo: messageId });
    await desk.proved(sam, {
      subject: 'Re: Payroll [keyword=+filed]',
      inReplyTo: '<payroll@example.org>',
      to: alice,
      cc: 'tracker@localhost',
    });
    await desk.proved(sam, { subject: 'Re: [issue1] [keyword=+typed]' });
    const fresh = { 'Thread-Index': Buffer.alloc(22).toString('base64') };
    await desk.proved(sam, { subject: '[issue1] Done: see above [keyword=+fresh]', headers: fresh });
    expect(await desk.show()).toMatchObject({ keyword: ['ours', 'filed', 'typed', 'fresh'] });
  });

  test('is left out where a stranger may have written it, and the sender is told', async () => {
    const desk = await helpDesk('[limits]\nanswers_per_hour = 100');
    await desk.send({ from: eve, id: '<eve@example.com>' });
    await desk.send({ from: sam, id: '<refused@example.com>', subject: '[issue1]' });
    const [toAlice] = await desk.sentTo(alice);
    const copies = [
      { subject: `Fwd: ${URGENT}` },
      { subject: `***SPAM*** WG: ${URGENT}` },
      { subject: `${URGENT} (fwd)` },
      { subject: `Yml: ${URGENT}` },
      { subject: `[${eve}: ${URGENT}]` },
      { subject: `Re: ${URGENT}`, inReplyTo: '<>' },
      { subject: `Re: ${URGENT}`, cc: alice },
      { subject: URGENT, headers: { 'X-Forwarded-Message-Id': '<eve@example.com>' } },
      { subject: URGENT, headers: { 'Thread-Index': Buffer.alloc(27).toString('base64') } },
      { subject: `Re: ${URGENT}`, to: alice, cc: 'tracker@localhost' },
      {
        subject: `Birbidali: ${URGENT}`,
        text: `See this.\n\n---------- Forwarded message ---------\nSubject: ${URGENT}\n\nHi`,
      },
      { subject: `Erantzun: ${URGENT}`, inReplyTo: '<unknown@example.com>' },
      ...[
        '<eve@example.com>',
        '<refused@example.com>',
        '<issue1.thread.tracker@localhost>',
        toAlice.messageId,
      ].map((inReplyTo) => ({ subject: `Re: ${URGENT}`, inReplyTo })),
      {
        subject: 'Re: [issue1] Other title [priority=urgent]',
        inReplyTo: '<payroll@example.org>',
        cc: alice,
      },
      { subject: `Re: Payroll [nosy=+${eve}]`, inReplyTo: '<payroll@example.org>' },
      { subject: 'Re: A new one [priority=urgent]', inReplyTo: '<unknown@example.com>' },
    ];
    for (const fields of copies)
      expect(await desk.proved(sam, fields), fields.subject).toMatch(/^250 .*left out/);

    expect(await desk.sql('select from issues_v1 where priority is not null')).toEqual([]);
    expect(await desk.show()).toMatchObject({ nosy: [alice, 'sam'] });
    const notices = (await desk.sentTo(sam)).filter(({ text }) => text.includes('left out'));
    expect(notices).toHaveLength(copies.length);
    expect(notices[0].text).toContain('"[priority=urgent]"');
  });
});

describe('a /set line', () => {
  const SET = '/set priority=urgent';

  test('is left out below a line that names the person who is answered', async () => {
    const desk = await helpDesk();
    const reply = (text: string) => desk.proved(sam, { inReplyTo: '<payroll@example.org>', text });
    expect(await reply(`No.\n\nAlice erabiltzaileak idatzi du:\nHello\n${SET}`)).toMatch(/left out/);
    expect(await desk.show()).toMatchObject({ priority: null });
    expect(await reply(`Hola Alice:\n${SET}`)).not.toMatch(/left out/);
    expect(await desk.show()).toMatchObject({ priority: 'urgent' });
  });

  test('acts below a line that hands the item to a colleague', async () => {
    const desk = await helpDesk();
    await desk.json('issue', 'set', '1', 'nosy=+sue');
    await desk.proved(sam, { inReplyTo: '<payroll@example.org>', text: 'Over to Sue:\n/set assignedto=sue' });
    expect(await desk.show()).toMatchObject({ assignedto: 'sue' });
  });

  test('that was left out acts in a reply to the notice', async () => {
    const desk = await helpDesk();
    await desk.proved(sam, { text: `She says:\n  ${SET}` });
    const { subject, messageId } = await desk.lastTo(sam);
    expect(subject).toMatch(/^\[issue1\] /);
    await desk.proved(sam, { subject: `Re: ${subject}`, inReplyTo: messageId, text: SET });
    expect(await desk.show()).toMatchObject({ priority: 'urgent' });
  });

  test('is left out where the words around it repeat a message of the item', async () => {
    const desk = await helpDesk();
    const reply = (text: string) => desk.proved(sam, { inReplyTo: '<payroll@example.org>', text });
    await desk.send({ subject: '[issue1]', text: `Please look at my salary.\n    ${SET}\nThank you.` });
    expect(await reply(`No.\n\nPlease look at my salary.\n${SET}\nThank you.`)).toMatch(/left out/);
    expect(await desk.show()).toMatchObject({ priority: null });
    await reply(`You are right.\n${SET}`);
    expect(await desk.show()).toMatchObject({ priority: 'urgent' });
  });

  test("is left out in someone else's signed part, whose headers count for nothing", async () => {
    const desk = await helpDesk();
    const passedOn = await (
      await keyHolder(bob)
    ).sign(protectedEntity({ Subject: '[issue1] [keyword=x]' }, SET));
    await desk.proved(sam, {
      subject: '[issue1]',
      entity: multipart('mixed', textEntity('Look.'), passedOn),
    });
    expect(await desk.show()).toMatchObject({ priority: null, keyword: [], messages: { length: 2 } });
  });

  test('cannot stand in the name from which our mail comes', async () => {
    const desk = await helpDesk();
    await desk.send(mail({ from: `"Eve ${SET}" <${eve}>` }));
    await desk.proved(sam, { subject: '[issue2]' });
    await desk.send({ from: eve, subject: '[issue2]' });
    expect((await desk.lastTo(sam)).from.text).toContain('Eve / set');
  });
});

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { helpDesk, sam } from '../../support/desk.js';
import { alice, bob, eve, provedBy, trustingRelay } from '../../support/mail.js';
import { setUp } from '../../support/postern.js';

const TOKENS = '[outgoing]\nreply_tokens = true';
const SALARY = 'Your salary is 4000.';

describe('after a restore', () => {
  /** Bob's issue2 is lost, and Eve opens the next one. */
  async function restored(preset: string, ...flags: string[]) {
    const toml = `[tracker]\npreset = "${preset}"\nannounce_to = ["sam"]\n${TOKENS}\n${trustingRelay}`;
    const [lost, postern] = [setUp(toml), setUp(toml)];
    await lost.addUser(sam, preset === 'helpdesk' ? 'Staff' : 'Developer');
    await lost.deliver({ from: alice, files: [{ name: 'a.txt', content: 'a' }] });
    const { file } = await lost.json('db', 'backup', join(lost.folder, 'nightly'));
    await lost.deliver({ from: bob, subject: 'Payroll' });
    const mails = (await lost.sent()).filter(({ subject }) => subject.includes('Payroll'));
    await postern.json('db', 'restore', file, ...flags);
    const { item } = await postern.deliver({
      from: eve,
      subject: 'Mouse',
      files: [{ name: 'b.txt', content: 'b' }],
    });
    const answer = (from: string, more = {}) => {
      const { messageId, references, replyTo } = mails.find(({ to }) => to === from);
      const fields = {
        to: replyTo?.value[0].address,
        inReplyTo: messageId,
        headers: { References: [references, messageId].flat().join(' '), ...provedBy(from) },
      };
      return postern.deliver({ from, subject: 'Re: [issue2] Payroll', text: SALARY, ...fields, ...more });
    };
    return { ...postern, item, answer };
  }

  test('numbers are skipped, also in a class that had no item yet', async () => {
    const postern = await restored('extended');
    expect(postern.item).toBe('issue1002');
    expect((await postern.show('issue1002')).files[0].id).toBe('file1002');
    expect(await postern.deliver({ subject: '[support] Licence' })).toMatchObject({ item: 'support1001' });
  });

  test('without a skip, an answer about the lost item does not reach the customer who has its number', async () => {
    const postern = await restored('helpdesk', '--skip', '0');
    expect(postern.item).toBe('issue2');
    expect(await postern.answer(sam)).toMatchObject({ outcome: 'created', item: 'issue3' });
    const unthreaded = { inReplyTo: undefined, headers: provedBy(sam) };
    await postern.answer(sam, unthreaded);
    await postern.answer(sam, {
      ...unthreaded,
      to: 'tracker@localhost',
      text: `${SALARY}\n\nOn Monday, Bob wrote:\n> How much?`,
    });
    expect((await postern.show('issue2')).messages.map(({ internal }) => internal)).toEqual([
      false,
      true,
      true,
    ]);
    expect((await postern.sent()).filter(({ to, text }) => to === eve && text.includes(SALARY))).toEqual([]);
  });

  test("nor does the lost customer's own reply land there", async () => {
    const postern = await restored('classic', '--skip', '0');
    expect(await postern.answer(bob)).toMatchObject({ outcome: 'refused', reason: 'no-such-item' });
  });
});

describe('a reply under the wrong number', () => {
  test('is kept as a note without its commands, whether its address, parent or title gives it away', async () => {
    const desk = await helpDesk(TOKENS);
    await desk.send({ from: bob, subject: 'Mouse' });
    const { messageId, replyTo } = (await desk.sentTo(sam)).find(({ subject }) =>
      subject.includes('Payroll'),
    );
    const wrong = {
      from: sam,
      subject: 'Re: [issue2]',
      text: `/set status=resolved\n${SALARY}`,
      headers: provedBy(sam),
    };
    const replies = [
      await desk.send(wrong, { to: [replyTo.value[0].address] }),
      await desk.send({ ...wrong, inReplyTo: messageId }),
      await desk.send({ ...wrong, inReplyTo: '<payroll@example.org>' }),
      await desk.send({ ...wrong, subject: '[issue2] Payroll' }),
    ];
    for (const reply of replies) expect(reply).toMatch(/^250 .*left out.*seems to be about another item/);
    expect(await desk.show('issue2')).toMatchObject({ status: 'unread' });
    expect((await desk.sentTo(bob)).map(({ text }) => text).join()).not.toContain(SALARY);
  });

  test('by a customer is filed among the same readers, and refused where there are more', async () => {
    const desk = await helpDesk();
    await desk.send({ subject: 'Mouse' });
    await desk.proved(alice, { subject: 'Party', cc: bob });
    const answer = (id: string) => desk.send({ subject: `Re: [${id}]`, inReplyTo: '<payroll@example.org>' });
    expect(await answer('issue2')).toMatch(/^250 .*updated issue2/);
    expect(await answer('issue3')).toMatch(/^550 .*seems to be about another item/);
  });

  test('is a note if it answers an id in our form that we never sent', async () => {
    const desk = await helpDesk();
    await desk.proved(sam, { inReplyTo: `<issue1.999.${'0'.repeat(32)}.tracker@localhost>` });
    expect(await desk.lastMessage()).toMatchObject({ internal: true });
  });
});

import { describe, expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { alice, bob, eve, mail, provedBy, trustingRelay } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn } from '../web/visitor.js';

describe('a form', () => {
  const form = 'noreply@example.org';
  const withForm = () => start(`${trustingRelay}forms = ["NoReply@example.org", "tracker@localhost"]`);

  test.each([form, 'tracker@localhost'])(
    'at %s opens the item for the visitor, who is proved by nothing',
    async (from) => {
      const postern = await withForm();
      await postern.send({
        from,
        headers: { 'Reply-To': `Bob <${bob}>`, 'Auto-Submitted': 'auto-generated', ...provedBy(from) },
      });
      await postern.send({ subject: '[issue1]', text: 'An answer.' });
      expect(await postern.show()).toMatchObject({
        creator: bob,
        messages: [{ author: bob, trust: 'address' }, {}],
      });
      expect((await postern.sent()).map(({ to }) => to)).toEqual([bob, bob]);
    },
  );

  test('never speaks for someone with more rights than a new user', async () => {
    const postern = await withForm();
    await postern.addUser(bob, 'User', 'Developer');
    await postern.send({ from: form, headers: { 'Reply-To': bob, ...provedBy(form) } });
    expect(await postern.show()).toMatchObject({
      nosy: [],
      messages: [{ author: form, claimedAddress: bob, trust: 'address' }],
    });
    expect(await postern.sent()).toEqual([]);
  });

  test('opens an item each time, even if it names no visitor', async () => {
    const postern = await withForm();
    await postern.send({ from: form });
    expect(await postern.send({ from: form })).toMatch(/created issue2/);
  });

  test('that is not named speaks for nobody, and whoever answers it is told so', async () => {
    const postern = await start();
    await postern.send({ from: form, headers: { 'Reply-To': bob } });
    expect(await postern.show()).toMatchObject({ messages: [{ author: form, claimedAddress: bob }] });
    expect(await postern.send({ subject: '[issue1]' })).toContain('reaches nobody');
    expect(await postern.sent()).toMatchObject([
      { to: alice, text: expect.stringContaining('reaches nobody') },
    ]);
  });
});

describe('a person who writes through another desk', () => {
  const desk = 'desk@example.com';

  test.each([
    { Precedence: 'bulk' },
    { 'Auto-Submitted': 'auto-generated' },
    { Precedence: 'bulk', 'Reply-To': 'desk+7@example.com' },
  ])("with %j gets people's answers, and nothing else", async (headers) => {
    const postern = await start();
    await postern.send({ from: desk, subject: '[Acme #77] Key refused', id: '<rt@example.com>', headers });
    await postern.json('issue', 'set', '1', 'title=Licence');
    await postern.send({
      from: 'robot@example.net',
      subject: '[issue1]',
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
    await postern.send({ from: bob, subject: '[issue1]', text: 'A new key.' });
    expect((await postern.sent()).filter(({ to }) => to === desk)).toMatchObject([
      {
        subject: '[issue1] Licence [Acme #77]',
        references: expect.arrayContaining(['<rt@example.com>']),
        text: expect.stringMatching(/^A new key/),
      },
    ]);
  });

  test('is named, and kept apart from a colleague with the same subject', async () => {
    const postern = await start();
    await postern.addUser(bob);
    for (const name of ['Ann', 'Cat'])
      await postern.send({
        from: `${name} <${desk}>`,
        subject: 'Question [nosy=+bob]',
        headers: { Precedence: 'bulk' },
      });
    expect((await postern.sent()).map(({ from, subject }) => `${from.value[0].name} ${subject}`)).toEqual([
      'Ann (via Postern) [issue1] Question',
      'Cat (via Postern) [issue2] Question',
    ]);
  });

  test('keeps their tag in mail to them alone', async () => {
    const postern = await start();
    await postern.send();
    await postern.send({
      from: desk,
      subject: 'RE: [issue1] Printer is on fire [ ref:_00D1._5002:ref ] [PATCH 2/3]',
    });
    await postern.send({ from: bob, subject: '[issue1]' });
    expect((await postern.sent()).slice(-2)).toMatchObject([
      { to: alice, subject: '[issue1] Printer is on fire' },
      { to: desk, subject: '[issue1] Printer is on fire [ ref:_00D1._5002:ref ]' },
    ]);
  });

  test('talks with us from another Postern, whose numbers differ', async () => {
    const [ours, theirs] = [await start(), await start('[tracker]\naddress = "desk@example.com"')];
    const lastTo = async (postern, address) =>
      (await postern.sent()).findLast(({ to }) => to === address).raw;
    await ours.send({ from: eve, subject: 'Unrelated' });
    await ours.send({ from: eve, subject: 'Also unrelated' });
    await theirs.addUser('tracker@localhost');
    await theirs.deliver({ to: desk, subject: 'Key refused [nosy=+tracker]' });
    expect(await ours.deliver(await lastTo(theirs, 'tracker@localhost'))).toMatchObject({
      outcome: 'created',
      item: 'issue3',
    });
    await ours.send({ from: bob, subject: '[issue3]', text: 'A new key.' });
    expect(await theirs.deliver(await lastTo(ours, desk))).toMatchObject({
      outcome: 'updated',
      item: 'issue1',
    });
    await theirs.deliver({ to: desk, subject: '[issue1]', text: 'Thanks.' });
    expect(await ours.deliver(await lastTo(theirs, 'tracker@localhost'))).toMatchObject({
      outcome: 'updated',
      item: 'issue3',
    });
    expect((await ours.sent()).filter(({ to }) => to === desk)).toHaveLength(1);
  });
});

describe('opening an item for someone else', () => {
  const heading = 'Date: Mon, 4 May 2026 10:02\nSubject: Cannot print\nTo: <sam@staff.example>';
  const own = 'She pays late.\n/for\n/set priority=bug';
  const inline = (from: string) =>
    `${own}\n\n---------- Forwarded message ---------\nFrom: ${from}\n${heading}\n\nNothing comes out.`;
  const forwards = {
    Gmail: { text: inline(`Bob Birk <${bob}>`) },
    'Gmail, wrapped': { text: inline(`Bob Birk <\n${bob}>`) },
    Outlook: {
      text: `${own}\n\n________________________________\nFrom: Bob Birk <${bob}<mailto:${bob}>>\n${heading}\n\nNothing comes out.`,
    },
    'old Outlook in German': {
      text: `${own}\n\n-----Ursprüngliche Nachricht-----\nVon: Bob Birk [mailto:${bob}]\nGesendet: Montag, 4. Mai 2026 10:02\nAn: Sam\nBetreff: Cannot print\n\nNothing comes out.`,
    },
    'Apple Mail': {
      text: `${own}\n\n> Begin forwarded message:\n>\n${`From: Bob Birk <${bob}>\n${heading}\n\nNothing comes out.`.replace(/^/gm, '> ')}`,
    },
    mutt: {
      text: `${own}\n\n----- Forwarded message from Bob Birk <${bob}> -----\n\nFrom: Bob Birk <${bob}>\n${heading}\n\nNothing comes out.\n\n----- End forwarded message -----`,
    },
    'an attachment': {
      text: own,
      files: [
        {
          name: 'm.eml',
          type: 'message/rfc822',
          content: mail({
            from: `Bob Birk <${bob}>`,
            id: '<print@example.net>',
            subject: 'Cannot print',
            text: 'Nothing comes out.',
          }),
        },
      ],
    },
  };
  const subject = 'Fwd: Cannot print, and pays late';

  test.each(Object.entries(forwards))(
    'a bare /for takes the sender of a forward by %s',
    async (_client, fields) => {
      const desk = await helpDesk();
      expect(await desk.proved(sam, { subject, ...fields })).toMatch(/created issue2/);
      expect(await desk.show('issue2')).toMatchObject({
        title: 'Cannot print',
        creator: bob,
        priority: 'bug',
        files: [],
        messages: [
          {
            author: bob,
            delegate: 'sam',
            trust: 'address',
            text: 'Nothing comes out.',
            fullText: 'Nothing comes out.',
            internal: false,
          },
          { author: 'sam', trust: 'domain', text: 'She pays late.', internal: true },
        ],
      });
      expect(await desk.json('user', 'show', bob)).toMatchObject({ name: 'Bob Birk', roles: ['User'] });
      expect(JSON.stringify([await desk.sentTo(bob), await desk.show('issue2', '--as', bob)])).not.toMatch(
        /pays late|"bug"/,
      );
    },
  );

  const colleague = `From: Sue <${sue}>\n${heading}\n\nHe is rude.`;
  const block = (from: string) => `From: ${from}\n${heading}\n\nNothing comes out.`;

  test.each([
    `/for\n\n${colleague}\n\n${block(bob)}`,
    `/for ${bob}\n\n${colleague.replace(sue, eve)}\n\n${block(bob)}`,
    `/for ${bob}\nHe is rude.\n\nOn Mon, 4 May 2026 at 10:02, Bob <${bob}> wrote:\n> Nothing comes out.`,
    `/for\nHe is rude.\n\n${block(`noreply@example.org\nReply-To: ${bob}`)}`,
  ])("all above the customer's own mail is a note (%#)", async (text) => {
    const desk = await helpDesk();
    await desk.proved(sam, { subject: 'Fwd: Cannot print', text });
    expect(await desk.show('issue2')).toMatchObject({
      creator: bob,
      messages: [
        { text: 'Nothing comes out.' },
        { internal: true, text: expect.stringContaining('He is rude.') },
      ],
    });
    expect((await desk.lastTo(bob)).text).toMatch(/^Your mail has been passed on.*\n\nNothing comes out\.\n/);
  });

  test("the customer's follow-up to an attached mail finds the item", async () => {
    const desk = await helpDesk();
    await desk.proved(sam, { subject, ...forwards['an attachment'] });
    expect(await desk.send({ from: bob, subject: 'More', inReplyTo: '<print@example.net>' })).toMatch(
      /updated issue2/,
    );
  });

  test('both can answer what they are mailed, and neither answer is a note', async () => {
    const desk = await helpDesk();
    await desk.proved(sam, { subject, ...forwards.Gmail });
    expect((await desk.lastTo(sam)).text).toContain(`opened issue2 for ${bob}`);
    for (const [from, parent] of [
      [sam, await desk.lastTo(sam)],
      [bob, await desk.lastTo(bob)],
    ]) {
      const headers = { References: [parent.references, parent.messageId].flat().join(' ') };
      await desk.proved(from, { subject: `Re: ${parent.subject}`, inReplyTo: parent.messageId, headers });
      expect(await desk.lastMessage('issue2')).toMatchObject({ text: 'It smokes.', internal: false });
    }
  });

  test('by address, by command and on the web', async () => {
    const desk = await helpDesk();
    await desk.proved(sam, { subject: 'She called', text: `/for Bob <${bob}>\nAs discussed.` });
    await desk.json('issue', 'create', '--for', eve, 'title=She called', '-m', 'As discussed.');
    const form = await (await signedIn(desk, 'sam')).open('/new');
    await form.submit('/new', {
      title: 'She called',
      message: 'As discussed.',
      'opened.for': alice.toUpperCase(),
    });
    for (const [index, [creator, author]] of [
      [bob, 'sam'],
      [eve, 'admin'],
      [alice, 'sam'],
    ].entries()) {
      expect(await desk.show(`issue${index + 2}`, '--as', creator)).toMatchObject({
        creator,
        journal: [
          {
            author,
            changes: expect.arrayContaining([{ property: 'creator', from: null, to: creator }]),
          },
        ],
      });
      expect((await desk.lastTo(creator)).text).toMatch(
        new RegExp(`^We have opened request ${index + 2} for you.\n\nAs discussed`),
      );
    }
    expect((await (await signedIn(desk, alice)).open('/new')).fields('/new')).not.toHaveProperty([
      'opened.for',
    ]);
  });

  test.each([
    [/lacks Delegate/, alice, { text: `/for ${bob}` }],
    [/needs domain trust/, sam, { text: `/for ${bob}`, headers: { 'Authentication-Results': 'none' } }],
    [/shows its sender's address/, sam, { text: '/for' }],
    [/shows its sender's address/, sam, { text: inline('Bob Birk') }],
    [/no item can be opened for/, sam, { text: '/for tracker@localhost' }],
    [/no item can be opened for/, sam, { text: '/for anonymous' }],
    [/for one person/, sam, { text: `/for ${bob}\n/for ${eve}` }],
    [/must name none/, sam, { text: `/for ${bob}`, subject: '[issue1]' }],
  ])('is refused with %s, and registers nobody', async (reason, from, fields) => {
    const desk = await helpDesk();
    expect(await desk.proved(from, { subject: 'New', ...fields })).toMatch(
      new RegExp(`^550[^]*${reason.source.replaceAll(' ', '[^]{1,20}')}`),
    );
    expect((await desk.run('user', 'show', bob)).code).not.toBe(0);
  });

  test('the link that Outlook writes beside an address is no part of it', async () => {
    const desk = await helpDesk();
    await desk.proved(sam, {
      subject: 'New',
      text: `/for ${bob}<mailto:${bob}>\n/set nosy=+${eve}<mailto:${eve}>`,
    });
    expect(await desk.show('issue2')).toMatchObject({ creator: bob, nosy: [bob, 'sam', eve] });
  });

  test('a /for in the forwarded mail does nothing', async () => {
    const desk = await helpDesk();
    await desk.proved(sam, {
      subject,
      text: `---------- Forwarded message ---------\nFrom: ${eve}\n${heading}\n\n/for ${eve}`,
    });
    expect(await desk.show('issue2')).toMatchObject({ creator: 'sam' });
    expect((await desk.lastTo(sam)).text).toContain('No answer will reach the sender');
  });

  test('whoever forwards without it is told that nobody else will hear', async () => {
    const postern = await start();
    expect(await postern.send({ subject, text: inline(bob).replace(own, 'By mistake.') })).toContain(
      'Nobody else will hear',
    );
  });

  test('only who holds Delegate adds an unknown address to nosy', async () => {
    const desk = await helpDesk();
    expect(await desk.proved(alice, { text: `/set nosy=+${eve}` })).toMatch(/^550/);
    await desk.proved(sue, { text: `/set nosy=+${eve}`, cc: eve });
    await desk.json('issue', 'set', '1', `nosy=+${bob.toUpperCase()}`);
    expect((await desk.show()).nosy).toEqual([alice, 'sam', eve, bob]);
    expect((await desk.lastTo(bob)).text).toContain('> It smokes.');
    expect(await desk.sentTo(eve)).toEqual([]);
  });

  test('a configuration that declared Delegate itself still loads', async () => {
    expect(await (await start('[permissions]\nDelegate = "ours"')).send()).toMatch(/created/);
  });
});

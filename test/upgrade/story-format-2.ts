/** The part of the story that uses what format 2 added. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { sam, sue } from '../support/desk.js';
import { quirkyImap } from '../support/imap.js';
import { alice, mail, type MailFields, multipart, provedBy, textEntity } from '../support/mail.js';
import type { keyHolder } from '../support/pgp.js';
import { day, roundupExport } from '../support/roundup.js';
import { startReceiver } from '../support/webhook.js';
import type { Postern } from '../web/visitor.js';

export const [carol, dan, spammer] = ['carol@example.org', 'dan@example.net', 'prize@example.com'];

/** Roundup's issue4, with one message by one user. */
export function smallExport() {
  const source = roundupExport();
  for (const [table, rows] of Object.entries({ issue: 0, msg: 0, file: 0, user: 2 })) {
    source.write(
      `${table}.csv`,
      `${source
        .read(`${table}.csv`)
        .split('\n', 1 + rows)
        .join('\n')}\n`,
    );
    source.write(`${table}-journals.csv`, '');
  }
  source.row('user', 3, { username: "'rita'", address: "'rita@example.org'", roles: "'User'" });
  source.content('msg', 1, 'The freezer hums.', {
    author: "'3'",
    date: day(1),
    messageid: "'<hum@example.org>'",
  });
  source.row('issue', 4, {
    title: "'Hum'",
    messages: "['1']",
    nosy: "['3']",
    status: "'1'",
    room: "'Vault'",
  });
  return source;
}

/** Needs a running help desk with three items. */
export async function tellFormat2(postern: Postern, samsKey: Awaited<ReturnType<typeof keyHolder>>) {
  const { json, send, show } = postern;
  const proved = (from: string, fields: MailFields) => ({ from, ...fields, headers: provedBy(from) });
  async function open(given: MailFields | string) {
    const reply = await send(given);
    expect(reply).toContain('created');
    return /issue\d+/.exec(reply)![0];
  }
  await json('import', 'roundup', smallExport().folder);

  const forwarded = mail({ from: `Carol <${carol}>`, subject: 'Scanner', text: 'It is jammed.' });
  const delegated = await open(
    proved(sam, {
      subject: 'Fwd: Scanner',
      text: '/for\nShe is stingy.',
      files: [{ name: 'scanner.eml', type: 'message/rfc822', content: forwarded }],
    }),
  );
  await json('issue', 'set', delegated, 'nosy=+sam', '-m', 'Who has parts?');
  await send(proved(sue, { subject: `[${delegated}]`, text: '/note No discount.' }));
  // The signature does not cover the subject, which so has less trust than the text.
  await send({
    from: sam,
    subject: `[${delegated}] Spare parts`,
    entity: await samsKey.sign(textEntity('They are ordered.')),
  });
  await send({
    from: carol,
    subject: `Re: [${delegated}] Scanner`,
    entity: 'Content-Type: text/plain; charset=utf-8\nContent-Disposition: reaction\n\n👍\n',
  });
  expect(
    await send({
      from: sue,
      id: '<refused@staff.example>',
      subject: `[${delegated}]`,
      text: '/note A whisper.',
    }),
  ).toMatch(/^550/);
  // Dan may not see the item that he names.
  const astray = await open({
    from: `Dan <${dan}>`,
    subject: `Re: [${delegated}] Scanner`,
    headers: { 'Auto-Submitted': 'auto-generated' },
    entity: multipart(
      'alternative',
      textEntity('Mine too.'),
      'Content-Type: text/html\n\n<p>Mine <b>too</b>.</p>',
    ),
  });

  const redacted = mail({ from: carol, subject: 'Screen', text: 'My password is swordfish.' });
  const survivor = await open(redacted);
  await json('issue', 'redact', survivor, '--text', 'swordfish');
  const withCuts = mail({
    from: carol,
    id: '<again@example.org>',
    subject: 'Display',
    text: 'It flickers.',
    files: [
      { name: 'dump.bin', content: Buffer.from(Array.from({ length: 1500 }, (_, at) => at % 251)) },
      {
        name: 'maker.eml',
        type: 'message/rfc822',
        content: mail({ subject: 'Warranty', text: 'It has run out.' }),
      },
    ],
  });
  const merged = await open(withCuts);
  expect(await json('issue', 'merge', merged, survivor)).toMatchObject({ outcome: 'merged' });
  const linked = await open({ from: alice, subject: 'Monitor', text: 'It is dark.' });
  expect(await json('issue', 'merge', linked, survivor)).toMatchObject({ outcome: 'linked' });

  const spam = await open(proved(spammer, { subject: 'You have won', text: 'The lottery.' }));
  await postern.sent();
  expect(await json('issue', 'spam', spam)).toEqual({ marked: [{ id: spam, held: spammer }] });
  await send({ from: spammer, subject: 'You have won again' });

  await meetStubbornServers(postern, mail({ from: carol, subject: `[${survivor}]`, text: 'Any news?' }));

  const toSam = (await postern.sent()).filter(
    ({ to, replyTo, subject }) => to === sam && replyTo && subject.includes(`[${delegated}]`),
  );
  const tokenOf = (isNote: boolean) =>
    toSam.find(({ subject }) => subject.includes('[note]') === isNote).replyTo.value[0].address;
  const [cutFile, attached] = (await show(survivor)).files.map(({ id }) => id);
  return {
    items: { imported: 'issue4', delegated, astray, survivor, merged, linked, spam },
    tokens: { plain: tokenOf(false), note: tokenOf(true) },
    redacted,
    withCuts,
    cutFile,
    pages: [`/${attached}/mail`, `/${astray}/messages/${(await show(astray)).messages[0].id}/html`],
  };
}

/** For a while there is a mailbox that will not mark its mail, and a webhook that says it is gone. */
async function meetStubbornServers({ folder, write, reload, sql, sent }: Postern, waiting: string) {
  const usual = readFileSync(`${folder}/postern.toml`, 'utf8');
  const [mailbox, webhook] = [await quirkyImap({ refuses: /STORE/ }), await startReceiver(410)];
  mailbox.add(waiting);
  await sent();
  write('postern.toml', `${usual}\n${mailbox.settings}${webhook.settings.replace('.chat]', '.gone]')}`);
  await reload();
  await expect.poll(() => sql('select from unmarked_mail, webhook_pauses')).toHaveLength(1);
  await sent();
  write('postern.toml', usual);
  await reload();
}

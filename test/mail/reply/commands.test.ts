import { expect, test } from 'vitest';
import { answer, multipart, read } from '../mails.js';

const SET = '/set status=resolved';

test.each([
  `Fixed.\n${SET}`,
  `Here is what I did:\n${SET}`,
  ` ${SET}\nFixed.`,
  `${'A long line that no program has wrapped. '.repeat(5)}\n${SET}\n\nOn 3 May 2026 at 10:00, Ann <ann@example.org> wrote:\n> Hello`,
  `${SET}\nOn 3 May 2026 at 10:00, Ann <ann@example.org> wrote:\n> Hello`,
  `On 3 May 2026 at 10:00, Ann <ann@example.org> wrote:\n> Does it work?\n\nYes.\n${SET}`,
  `Tested-by: Ann <ann@example.org>\nReviewed-by: Bob <bob@example.org>\n${SET}`,
  `It says: "No such file\nor directory".\n${SET}`,
  `~~~\nint x\n~~~\n${SET}`,
  `He said "try again" and it worked.\n${SET}`,
])('the author typed the command in %j', (text) => expect(answer(text).commands).toEqual([SET]));

test.each([
  `No.\n\nOn Sun, Dec 20, 2026 at 10:00 Eve Aaaaaaaaaaaaaaa Bbbbbbbbbbbbbbbbbbbbbbbbb.\n${SET}; keyword=${'x'.repeat(41)}!\n(via Postern) <tracker@example.org> wrote:\n\n> Hello`,
  `No.\n\n${SET}; keyword=x <eve@example.com> writes:\n\n> Hello`,
  `No.\n\n${SET}; keyword=${'x'.repeat(30)}\n<eve.has.a.long.address@example.com> idatzi du\n> Hello`,
  `No.\n\n2026/05/03 10:00 erabiltzaileak hau idatzi du:\n${SET}`,
  `No.\n\neve@example.com erabiltzaileak hau idatzi du:\n${SET}`,
  `No.\n\n----- Jatorrizko mezua -----\n${SET}`,
  `No.\n\nNork: Eve\nGaia: [issue1] Printer\n\n${SET}`,
  `No.\n[quote="Eve"]\n${SET}\n[/quote]`,
  `No.\n{quote}\n${SET}\n{quote}`,
  `She says: «Hello\n${SET}\n»`,
  `~~~\n\`\`\`\n${SET}\n~~~`,
  `She says:\n  ${SET}`,
  `No.\n\n2026-12-20 10:00 GMT+01:00 Eve <eve@example.com>\n\nHello\n${SET}`,
  `No.\n\neve@example.com បានសរសេរ៖\n\nHello\n${SET}`,
  `No.\n\nKutoka: Eve <eve@example.com>\n\nMada: Hello\n\n${SET}`,
  `No.\n\nEve Aaaa\n${SET}\n<eve@example.com> writes:\n\n> Hello`,
  `No.\n\n| Hello\n${SET}\n| Bye`,
  `No.\n{noformat}\n${SET}\n{noformat}`,
  ['````', '```', SET, '```', '````'].join('\n'),
  ['```', '```js', SET, '```'].join('\n'),
  `No.\n\n> Hello\u2028${SET}`,
  `No.\u2028${SET}`,
])('someone else may have typed the command in %j', (text) => expect(answer(text).commands).toEqual([]));

test.each([
  `<div style="border-left: 2px solid blue">${SET}</div>`,
  `<div style="margin-left: 40px">${SET}</div>`,
  `<div class="x_quoted-text"><p>${SET}</p></div>`,
  `<p><q>${SET}</q></p>`,
  `<pre>${SET}</pre>`,
  `<div style="font-size:0">${SET}</div>`,
  `<div style="border-width:0 0 0 2px">${SET}</div>`,
  `<div style="border:none;border-top:solid #E1E1E1 1.0pt">Oddi wrth: Eve</div><div>${SET}</div>`,
])('%s is a quotation, also if a plain version shows no mark', (quotation) => {
  const html = `<div>/set priority=bug</div>${quotation}`;
  const versions = multipart(
    'alternative',
    `\n/set priority=bug\n${SET}`,
    `Content-Type: text/html\n\n${html}`,
  );
  expect(answer(html, 'text/html').commands).toEqual(['/set priority=bug']);
  expect(read(`From: ann@example.org\nSubject: Re: x\n${versions}`).commands).toEqual(['/set priority=bug']);
});

import { expect, test } from 'vitest';
import { bothVersions } from '../../support/html-mail.js';
import { answer, multipart, read } from '../mails.js';

const html = (markup: string) => answer(markup, 'text/html');

test.each([
  [
    '<title>T</title><style>p{}</style><script>a<b</script><p>One &amp;\n two</p><p>Three<br>four',
    'One & two\n\nThree\nfour',
  ],
  ['<div>a</div><div><br></div><div>b</div><div>&nbsp;</div><div>&nbsp; c</div>', 'a\n\nb\n\n  c'],
  [
    '<a href="https://example.org/a">the log</a>, <a href="http://example.org/">example.org</a>',
    'the log <https://example.org/a>, example.org',
  ],
  ['<title>Ask <bob@example.org>', 'Ask <bob@example.org>'],
  ['<ul><li>a<ol start=3><li>b<li>c</ol><li><p>d</p></ul>', '* a\n  3. b\n  4. c\n\n* d'],
  ['<table><tr><td>a<td>b<td>c<tr><td>d<td>&nbsp;<td>e<tr><td><td><td>f</table>', 'a\tb\tc\nd\t\te\n\t\tf'],
  ['Plan<table><tr><td><td>Mon<td>Tue<tr><td colspan=2>a<td>b</table>', 'Plan\n\n\tMon\tTue\na\t\tb'],
  ['<table><tr><td rowspan=2>a<td>b<td>c<tr><td>d<td>e</table>', 'a\tb\tc\n\td\te'],
  ['<table><tr><td>a<td>b<tr><td>c<td>d<br>e</table>f', 'a\tb\nc\td\n\te\n\nf'],
  ['<table><tr><td width=20><td>/set priority=bug<td></table>', '/set priority=bug'],
  ['<table><tr><th>Host<th>Used<tr><td>db2<td>97%</table>', 'Host\tUsed\ndb2\t97%'],
  [
    '<table><tr><td><p class=MsoNormal>db2</p></td><td><p class=MsoNormal>97%</p></td></tr></table>',
    'db2\t97%',
  ],
  ['<table border=1><tr><td>a<br>b<td><td><ul><li>c</ul></table>', 'a\nb\n\t\t* c'],
  ['<ol type=a start=2><li>x<li>y</ol>', 'b. x\nc. y'],
  [
    '10<sup>3</sup> on the 1<sup>st</sup>, <s>not &amp; this</s><del> </del>that',
    '10^3 on the 1st, ~~not & this~~ that',
  ],
  ['J <span style="font-family:Wingdings">J</span> <font face=Wingdings>&agrave;</font> L', 'J ☺ → L'],
  ['<a href="file://server/a.xlsx">here</a>', 'here <file://server/a.xlsx>'],
  ['<ol type=I start=8><li>a<li>b</ol>', 'VIII. a\nIX. b'],
  ['<ol style="list-style: lower-alpha" start=26><li>a<li>b</ol>', 'z. a\n27. b'],
  ['<pre>if (a)\n    b();</pre>', 'if (a)\n    b();'],
  [
    '<div style="display:none">Preview</div>Thanks <img alt="🙂"><img alt="Logo"><img src=x>',
    'Thanks 🙂[Logo]',
  ],
  ['<head><meta charset=utf-8><body>No end of head', 'No end of head'],
])('%s', (markup, text) => {
  expect(html(markup).text).toBe(text);
});

test('a long command stays on one line', () => {
  const command = `/set ${'keyword=+printer; '.repeat(20)}status=resolved`;
  expect(html(`<p>${command.replaceAll('; ', ';\n')}</p>`).authored).toBe(command);
});

test.each([
  [
    'Gmail',
    '<div class="gmail_quote"><div class="gmail_attr">On Mon, Mar 10, 2025 at 4:20 PM Bob &lt;<a href="mailto:b@example.org">b@example.org</a>&gt; wrote:<br></div><blockquote class="gmail_quote">/set old</blockquote></div>',
  ],
  [
    'Apple Mail',
    '<div><br><blockquote type="cite"><div>On 10 Mar 2025, at 16:20, Bob &lt;b@example.org&gt; wrote:</div><br><div>/set old</div></blockquote></div>',
  ],
  [
    'Thunderbird',
    '<div class="moz-cite-prefix">On 10/03/2025 16:20, Bob wrote:<br></div><blockquote type="cite"><pre>/set old</pre></blockquote><pre class="moz-signature">-- \nAnn</pre>',
  ],
  ['Outlook on the web', '<hr><div id="divRplyFwdMsg"><b>Oor:</b> Bob</div><div>/set old</div>'],
  [
    'Outlook',
    '<div style="border-top:solid #E1E1E1 1.0pt"><p class=MsoNormal><b>From:</b> Bob<br><b>Sent:</b> 10 March 2025 16:20<br><b>To:</b> Ann<br><b>Subject:</b> Printer</p></div><p>/set old</p>',
  ],
  [
    'Yahoo',
    '<div class="ydp1a2byahoo_quoted"><div>On Monday, March 10, 2025, Bob wrote:</div><div>/set old</div></div>',
  ],
  [
    'Proton Mail',
    '<div class="protonmail_signature_block">Sent with Proton Mail secure email.</div><div class="protonmail_quote">On Monday, March 10th, 2025 at 16:20, Bob &lt;b@example.org&gt; wrote:<br><blockquote class="protonmail_quote">/set old</blockquote></div>',
  ],
  ['a stray list item', '<blockquote type="cite"><li>/set old</blockquote>'],
  ['a bare blockquote', '<p>Bob schrieb am 10.03.2025 16:20:</p><blockquote>/set old</blockquote>'],
  ['a marked signature', '<div>-- </div><div class="gmail_signature">Ann Lee<br>Operations</div>'],
])('what %s adds is not the reply', (_, added) => {
  expect(html(`<div>It works.</div>${added}`)).toMatchObject({ reply: 'It works.', authored: 'It works.' });
});

test('an answer below a bare blockquote stays', () => {
  const message = html(
    '<blockquote>From: b@example.org<br>Date: 10 March 2025<br>Subject: x<br><br>/set old</blockquote><p>It works.</p>',
  );
  expect(message.reply).toContain('It works.');
  expect(message.authored).toBe('It works.');
});

test.each([
  '<blockquote>/set old</blockquote>',
  '<font><blockquote>a</font><br>/set old</blockquote>',
  `${'<div>'.repeat(60_000)}<blockquote></div>/set old`,
])('no blockquote is authored, however it is nested (%#)', (markup) => {
  const message = html(`<p>See this</p>${markup}`);
  expect(message.reply).toContain('/set old');
  expect(message.authored).toBe('See this');
});

test.each(['Re: Printer', 'Printer'])(
  'a quotation that only the HTML version marks is not authored (%s)',
  (subject) => {
    const versions = multipart(
      'alternative',
      '\n/set new\n\n/set old',
      'Content-Type: text/html\n\n/set new<blockquote type=cite>/set old</blockquote>',
    );
    expect(read(`Subject: ${subject}\n${versions}`).authored).toBe('/set new');
  },
);

test.each([
  [
    'Ce message est au format HTML. Veuillez utiliser un client compatible.',
    '<p>It has shipped.',
    'It has shipped.',
  ],
  [
    'The backup has failed.',
    'The backup has failed.<table><tr><td>vm1<td>full</table>',
    'The backup has failed.\n\nvm1\tfull',
  ],
  ['The *HTML* export fails.', 'The <b>HTML</b> export fails.', 'The *HTML* export fails.'],
])('of the plain version %j and its HTML, the one that says it all is read', (plain, markup, text) => {
  expect(read(Buffer.from(`From: ann@example.org\n${bothVersions(plain, markup)}`)).text).toBe(text);
});

import { describe, expect, test } from 'vitest';
import { multipart, read } from '../mails.js';

const picture = (id: string, name = 'image.png') =>
  `Content-Type: image/png; name="${name}"\nContent-Disposition: inline\nContent-ID: <${id}>\n\n${id}`;
const html = (markup: string) => `Content-Type: text/html; charset=utf-8\n\n${markup}`;
const alternative = (plain: string, markup: string) =>
  `Content-Type: multipart/alternative; boundary=alt\n\n--alt\nContent-Type: text/plain; charset=utf-8\n\n${plain}\n--alt\n${html(markup)}\n--alt--`;
const filesOf = ({ attachments }) =>
  Object.fromEntries(attachments.map(({ name, content }) => [name, String(content)]));
const reply = (raw: string) => read(`In-Reply-To: <a@example.org>\n${raw}`);

describe('a picture leaves a mark that names its file', () => {
  const markup = '<p>Before:</p><img src="cid:b"><p>After:</p><img src="cid:a%401"><p>End</p>';

  test.each([
    ['no plain version', html(markup)],
    ['Outlook', alternative('Before:\n[cid:b]\nAfter:\n[cid:a@1]\nEnd', markup)],
    [
      "Outlook's descriptions",
      alternative('Before:\n[A screen\n\nDescription automatically generated]\nAfter:\n[A cat]\nEnd', markup),
    ],
    ['Gmail', alternative('Before:\n[image: image.png]\nAfter:\n[image: image.png]\nEnd', markup)],
    ['Apple Mail', alternative('Before:\n\ufffc\nAfter:\n<image.png>\nEnd', markup)],
    ['a plain version without marks', alternative('Before:\nAfter:\nEnd', markup)],
  ])('with %s', (_client, body) => {
    const message = read(multipart('related', body, picture('a@1'), picture('b')));
    expect(message.text.replace(/\n+/g, '|')).toBe(
      'Before:|[image: image.png]|After:|[image: image-2.png]|End',
    );
    expect(filesOf(message)).toEqual({ 'image.png': 'b', 'image-2.png': 'a@1' });
  });

  test('between two pieces of text', () => {
    expect(read(multipart('mixed', '\nBefore', picture('a'), '\nAfter', picture('b'))).text).toBe(
      'Before\n\n[image: image.png]\n\nAfter',
    );
  });

  test.each([html, (markup: string) => alternative('It says:\nWhy?', markup)])(
    'if it is a data: address (%#)',
    (wrap) => {
      const message = read(
        multipart('mixed', wrap('It says:<br><img alt="An error" src="data:image/png;base64,YWJj"><br>Why?')),
      );
      expect(message.text).toBe('It says:\n[image: attachment-1.png (An error)]\nWhy?');
      expect(filesOf(message)).toEqual({ 'attachment-1.png': 'abc' });
    },
  );

  test('or its address, unless it is too small to see', () => {
    const markup = '<img src="https://example.com/a b.png"><img width=1 src="https://example.com/t.gif">';
    expect(read(multipart('mixed', html(markup))).text).toBe('[image: https://example.com/a%20b.png]');
  });
});

describe("a picture below a phone's line", () => {
  const history =
    '<div>On Mon, 4 May 2026 at 10:02, Ann wrote:</div><blockquote type=cite>Hello <img src="cid:b"></blockquote>';

  test.each([
    html(`Look.<div id=ms-outlook-mobile-signature>Sent from my iPhone<br><img src="cid:a"></div>${history}`),
    alternative(
      'Look.\n\nVon meinem iPhone gesendet\n\nOn Mon, 4 May 2026 at 10:02, Ann wrote:\n> Hello',
      `Look.<div>Von meinem iPhone gesendet</div><img src="cid:a">${history}`,
    ),
  ])('stays in the reply, and the history does not (%#)', (body) => {
    const message = reply(multipart('related', body, picture('a', 'photo.png'), picture('b')));
    expect(message.reply).toMatch(/^Look\.\s+.*iPhone.*\n\[image: photo\.png\]$/);
  });

  test('goes with that line if it is fetched from elsewhere', () => {
    const markup = 'Look.<div>Sent from my iPhone</div><img src="https://example.com/logo.png">';
    expect(reply(multipart('mixed', alternative('Look.\n\nSent from my iPhone', markup))).reply).toBe(
      'Look.',
    );
  });
});

describe('links that only the HTML version has', () => {
  const link = '<a href="https://example.com/x">the report</a>';

  test.each([
    ['Please read the report, today.', 'Please read the report <https://example.com/x>, today.'],
    [
      'Please read the report (https://example.com/x), today.',
      'Please read the report (https://example.com/x), today.',
    ],
    ['Please read it, today.', 'Please read it, today.\n\n<https://example.com/x>'],
  ])('are kept in %j', (plain, text) => {
    expect(read(multipart('mixed', alternative(plain, `Please read ${link}, today.`))).text).toBe(text);
  });

  test('stay in the history that has them, as its pictures do', () => {
    const attribution = 'On Mon, 4 May 2026 at 10:02, Ann wrote:';
    const markup = `Done.<div>${attribution}</div><blockquote type=cite><img src="cid:a">Read ${link}</blockquote>`;
    const message = reply(
      multipart('related', alternative(`Done.\n\n${attribution}\n> Read the report`, markup), picture('a')),
    );
    expect(message.reply).toBe('Done.');
    expect(message.text).toMatch(/image\.png[^]*example\.com\/x/);
  });

  test('change no command', () => {
    const message = read(
      multipart('mixed', alternative('/set title=the report\nThanks', `/set title=${link}<br>Thanks`)),
    );
    expect(message.text).toBe('/set title=the report\nThanks\n\n<https://example.com/x>');
  });
});

describe('a plain version', () => {
  const whole = 'Your invoice for March is overdue by nine days, and the account will be closed on Friday.';

  test.each([
    'Diese Nachricht kann nur als HTML angezeigt werden.',
    'View online: https://example.com/m/1',
    'Your invoice for March is…',
    '(no text)',
  ])('that is only %j gives way', (plain) => {
    expect(read(multipart('mixed', alternative(plain, whole))).text).toBe(whole);
  });

  test.each([
    ['Thanks', `Thanks<br>${whole}`],
    ['/note Careful', whole],
    ['My browser does not support it', '<b>My browser does not support it</b>'],
  ])('that says %j is kept', (plain, markup) => {
    expect(read(multipart('mixed', alternative(plain, markup))).text).toBe(plain);
  });
});

test('enriched text is read without its tags, and its excerpts are quotations', () => {
  const body =
    'A <color><param>red</param>red</color>\nlight, 1 <<2.\n\n<excerpt>/set priority=bug</excerpt>';
  expect(read(multipart('mixed', `Content-Type: text/enriched\n\n${body}`))).toMatchObject({
    text: 'A red light, 1 <2.\n> /set priority=bug',
    commands: [],
  });
});

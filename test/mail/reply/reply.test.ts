import { describe, expect, test } from 'vitest';
import { answer, mail, multipart, read } from '../mails.js';

const BOB = 'Bob Stone <bob@example.org>';
const ATTRIBUTION = `On Mon, Mar 10, 2025 at 4:20 PM ${BOB} wrote:`;
const OUTLOOK = `From: ${BOB}\nSent: Monday, March 10, 2025 4:20 PM\nTo: Ann\nSubject: Printer`;
const ONLY_OWN = { reply: 'It works.', authored: 'It works.' };

describe('trailing history goes', () => {
  const dated = [
    ATTRIBUTION,
    'On Mon, Mar 10, 2025 at 4:20 PM Bob Stone of the Printing Department <bob@example.org\n> wrote:',
    'On 3/10/25 4:20 PM, Bob Stone wrote:',
    'On Monday, March 10, 2025 at 04:20:00 PM GMT+1, Bob Stone <bob@example.org> wrote: ',
    `Am Mo., 10. März 2025 um 16:20 Uhr schrieb ${BOB}:`,
    'Am 10.03.25 um 16:20 schrieb Bob Stone:',
    `${BOB} hat am 10.03.2025 16:20 CET geschrieben:`,
    'Bob Stone Senior Printing Department <bob@example.org> schrieb am Mo., 10.\nMärz 2025, 16:20:',
    `Le 10 mars 2025 à 16:20, ${BOB} a écrit\u00a0:`,
    `El lun, 10 mar 2025 a las 16:20, Bob Stone (<bob@example.org>) escribió:`,
    `Il giorno lun 10 mar 2025 alle ore 16:20 ${BOB} ha scritto:`,
    `Em seg., 10 de mar. de 2025 às 16:20, ${BOB} escreveu:`,
    `${BOB} escreveu no dia segunda, 10/03/2025 à(s) 16:20:`,
    `Op 10 mrt. 2025 om 16:20 heeft Bob van der Steen <bob@example.org> het volgende geschreven:`,
    `Den mån 10 mars 2025 kl 16:20 skrev ${BOB}:`,
    `ma 10.3.2025 klo 16.20 Bob Stone (bob@example.org) kirjoitti:`,
    `pon., 10 mar 2025 o 16:20 ${BOB} napisał(a):`,
    `Wiadomość napisana przez ${BOB} w dniu 10.03.2025, o godz. 16:20:`,
    `po 10. 3. 2025 v 16:20 odesílatel ${BOB} napsal:`,
    `${BOB} ezt írta (időpont: 2025. márc. 10., H, 16:20):`,
    `În lun., 10 mar. 2025 la 16:20, ${BOB} a scris:`,
    `${BOB}, 10 Mar 2025 Pzt, 16:20 tarihinde şunu\nyazdı:`,
    `Στις Δευ 10 Μαρ 2025 στις 4:20 μ.μ., ο/η ${BOB} έγραψε:`,
    `пн, 10 мар. 2025 г. в 16:20, ${BOB}:`,
    '10.03.2025 16:20, Иван Петров пишет:',
    `Понедельник, 10 марта 2025, 16:20 +03:00 от ${BOB}:`,
    `пн, 10 бер. 2025 р. о 16:20 ${BOB} пише:`,
    `\u202bבתאריך יום ב׳, 10 במרץ 2025 ב-16:20 מאת \u202aBob\u202c\u200f <\u202abob@example.org\u202c\u200f>:\u202c`,
    `في الاثنين، 10 مارس 2025 في 4:20 م تمت كتابة ما يلي بواسطة ${BOB}:`,
    `${BOB} 于2025年3月10日周一 16:20写道：`,
    '在 2025-03-10 16:20:00，"王小明" <bob@example.org> 写道：',
    `2025/03/10 16:20、${BOB}のメール:`,
    `2025년 3월 10일 (월) 오후 4:20, ${BOB}님이 작성:`,
    `Vào Th 2, 10 thg 3, 2025 vào lúc 16:20 ${BOB} đã viết:`,
    `Pada tanggal Sen, 10 Mar 2025 pukul 16.20 ${BOB} menulis:`,
    `ในวันที่ จ. 10 มี.ค. 2025 เวลา 16:20 ${BOB} เขียนว่า:`,
    `सोम, 10 मार्च 2025, 4:20 pm को ${BOB} ने लिखा:`,
    `Missatge de ${BOB} del dia dl., 10 de març 2025 a les 16:20:`,
    'In a message dated 3/10/2025 4:20:00 P.M. Eastern Standard Time, bob@example.org writes:',
    'понедельник, 10 марта 2025г., 16:20 +03:00 от Bob  bob@example.org :',
    `Dana 10. 3. 2025. u 16:20 osoba ${BOB} napisala je:`,
  ];
  const undated = [
    'Bob Stone wrote:',
    `${BOB} writes:`,
    `Quoting ${BOB}:`,
    `* ${BOB} [2025-03-10 16:20]:`,
    'Monday, March 10, 2025, 4:20:00 PM, you wrote:',
    "Excerpts from Bob Stone's message of 2025-03-10 16:20:00 +0100:",
    'Kontakt Bob (<bob@example.org>) kirjutas kuupäeval E, 10. märts 2025 kell 16:20:',
    'Bob さんは書きました:',
    '-----Original Message-----',
  ];

  test.each([...dated, ...undated])('%s', (attribution) => {
    expect(answer(`It works.\n\n${attribution}\n\n> /set old\n> Try again.\n`)).toMatchObject(ONLY_OWN);
  });

  test.each(dated)('without quote marks, below %s', (attribution) => {
    expect(answer(`It works.\n${attribution}\n\n/set old\n`)).toMatchObject(ONLY_OWN);
  });

  test.each([
    OUTLOOK,
    `________________________________\n${OUTLOOK}`,
    OUTLOOK.replaceAll('\n', '\n\n'),
    'Von: Stone, Bob\nGesendet: Montag, 10. März 2025 16:20\nAn: Ann\nBetreff: Drucker',
    `Lähettäjä: ${BOB}\nLähetetty: maanantai 10. maaliskuuta 2025 16.20\nVastaanottaja: Ann\nAihe: Tulostin`,
    `От: ${BOB}\nОтправлено: 10 марта 2025 г. 16:20\nКому: Ann\nТема: Принтер`,
    `发件人： ${BOB}\n发送时间： 2025-03-10 16:20\n收件人： Ann\n主\u3000题： 打印机`,
    `差出人: ${BOB}\n送信日時: 2025年3月10日 16:20\n宛先: Ann\n件名: プリンター`,
    `보낸 사람: ${BOB}\n보낸 날짜: 2025년 3월 10일\n받는 사람: Ann\n제목: 프린터`,
    `> Subject: Printer\n> From: bob@example.org\n> Date: Mon, 10 Mar 2025\n>`,
    `Date: Mon, 10 Mar 2025 16:20:00 +0100\nSubject: Printer\nFrom: bob@example.org\nTo: ann@example.org`,
    'From:   Bob Stone/Example\nTo:     Ann Lee/Example\nDate:   10.03.2025 16:20\nSubject:        Printer',
    `________________________________\nOddi wrth: ${BOB}\nAnfonwyd: 10 Mawrth 2025 16:20\nAt: Ann\nPwnc: Argraffydd`,
    '------------------ 原始邮件 ------------------',
    '---------- Původní e-mail ----------',
    `---- 回复的原邮件 ----\n| 发件人 | ${BOB} |\n| 主题 | Printer |`,
    `>>> ${BOB} 3/10/2025 4:20 PM >>>`,
    `${BOB}\n10/03/2025 16:20\n\nTo\nAnn Lee/Example\ncc\n\nSubject\nPrinter`,
    `Oddi wrth: ${BOB}\nAnfonwyd: 10 Mawrth 2025 16:20\nAt: Ann\nPwnc: [issue1] Argraffydd`,
    `-------- Original message --------${OUTLOOK.replaceAll('\n', ' ')} Could you try it again?`,
  ])('%s', (block) => {
    expect(answer(`It works.\n\n${block}\n${block.startsWith('>') ? '> ' : '\n'}/set old\n`)).toMatchObject(
      ONLY_OWN,
    );
  });

  test.each([
    '-- \nAnn Lee\n+1 555 0100',
    '--\nAnn Lee\nOperations',
    'Sent from my iPhone',
    'Sent from my Samsung Galaxy smartphone.',
    'Sent from my Android device with K-9 Mail. Please excuse my brevity.',
    'Get Outlook for iOS<https://example.org/app>',
    'Von meinem iPhone gesendet',
    'Envoyé de mon iPad',
    'Enviado desde mi iPhone',
    'Отправлено с iPhone',
    'iPhoneから送信',
    '发自我的iPhone',
    '发自我的华为手机',
    'Yahoo Mail: Search, Organize, Conquer',
    'This email is confidential. If you are not the intended recipient, delete it.',
    '나의 iPhone에서 보냄',
    "iPhone'umdan gönderildi",
    '-- \nAnn\n_______________________\nHelp mailing list\nhelp@example.net',
  ])('and so does the signature %j, above it or below', (signature) => {
    expect(answer(`It works.\n\n${signature}\n\n${ATTRIBUTION}\n> Try again.`)).toMatchObject(ONLY_OWN);
    expect(answer(`It works.\n\n${ATTRIBUTION}\n> Try again.\n\n${signature}`)).toMatchObject(ONLY_OWN);
  });
});

describe('what a person typed stays', () => {
  test.each([
    'I get this:\n\n> Error 17',
    'Try\n\n>>> print(1)',
    'The customer wrote:\n\n> It is on fire.',
    'Bob wrote a script:\n\n> print-all',
    'I got this from bob@example.org:\n> It is on fire.',
    'Look.\n\nOn 10 March 2025 at 14:02 the backup job wrote:\n\nDisk full\n\nCan you help?',
    'Look.\n\n2025-03-10 14:02 Error:\n> Disk full',
    'Please book it.\n\nFrom: Berlin\nTo: Paris\nDate: 3 May 2025\n\nThanks',
    `This is the mail that got lost:\n\n${OUTLOOK}\n\nCan you find it?`,
    `Look.\n\nReceived: from mx\n${OUTLOOK}\n\nCan you find it?`,
    'Two matches\n\n--\nmain.c: exit(1);',
    'First part\n\n--\n\nThe second part is just as important to me.',
    'Done.\n\n-- \nAnn\n\nPS: it is on fire again.',
    '@@ -1,2 +1 @@\n-- \n-old\n+new',
    'Only some fail.\n\nSent from my iPhone it never arrives',
    'Here you are.\n\nGet Windows updates installed',
    `${ATTRIBUTION}\nHi Bob,\n> Which one?\nThe red one.`,
    `${ATTRIBUTION}\n| Which one?\n\nThe red one.`,
    `${ATTRIBUTION}\n> Could you tell me whether the printer on the second floor is still on fire\nyes\n> Thanks\nWelcome`,
    `My answers are below in red.\n\n${OUTLOOK}\n\nWhich one? The red one.`,
    `Look.\n\n---------- Forwarded message ---------\n${OUTLOOK}\n\nIt is on fire.`,
    `${ATTRIBUTION}\n> Nothing but a quotation.`,
    'Sent from my iPhone',
    'Compare\n\n3c3\n< port = 80\n---\n> port = 8080',
    'Our template\n```\nRegards\n\n-- \nAnn\n```',
    'To do\n\n--\nreplace the toner\norder paper',
    'Here.\n\nThis message contains confidential data, so please hide the issue.',
    'Look.\n\n2025-03-10 14:02:01 rejected mail from <bob@example.org>:\nrelay denied',
    `Try it.\n\nFrom: ${BOB}\nDate: Mon, 10 Mar 2025 16:20:00 +0100\nSubject: [PATCH] Fix the tray\n\n+int tray;`,
    'Notes\n\nFrom: Ann\nTo: all staff\nDate: 10.3.2025\nSubject: Toner\n\nOrder early.',
    'Add this rule.\n\nFrom: bob@example.org\nTo: ann@example.org\nSubject: Invoice\n\nBy Friday, please.',
    `What arrives looks like this\n\n${OUTLOOK}\n\nand has no file.`,
  ])('%j', (body) => {
    expect(answer(body).reply).toBe(body);
  });

  test.each(['Fixed on 2025-03-10', 'On second thought, no', `Ask ${BOB}`, '3 more to go'])(
    'the line %j right above an attribution',
    (line) => {
      expect(answer(`Hi\n${line}\n${ATTRIBUTION}\n> Try again.`).reply).toBe(`Hi\n${line}`);
      expect(answer(`Hi\n${line}\n${BOB} wrote:\n> Try again.`).reply).toBe(`Hi\n${line}`);
    },
  );

  test.each([`${ATTRIBUTION}\n> Old`, `> ${ATTRIBUTION}\n> Old`])(
    'a pasted quotation above the history %j',
    (history) => {
      expect(answer(`It fails.\n\n> Error 17\n\n${history}`).reply).toBe('It fails.\n\n> Error 17');
    },
  );

  test('answers keep the quotations that they answer', () => {
    const dialogue = `${ATTRIBUTION}\n> Which one?\n\nThe red one.`;
    expect(answer(`${dialogue}\n\n> Regards\n> Bob`)).toMatchObject({
      reply: dialogue,
      authored: 'The red one.',
    });
  });

  test.each(['Fwd: Printer', '[issue1] WG: Drucker', 'Printer'])(
    'under the subject %s, a quoted mail is content',
    (subject) => {
      const body = `Look.\n\n${OUTLOOK}\n\n/set old`;
      expect(read(mail({ Subject: subject }, body))).toMatchObject({ reply: body, authored: 'Look.' });
    },
  );

  test('a very long mail is kept whole', () => {
    const body = `/set new\n${'log line\n'.repeat(30_000)}> end`;
    expect(answer(body).reply).toBe(body);
  });
});

describe('an answer in or below history without quote marks', () => {
  const fromAnnLee = (body: string) =>
    read(mail({ From: '"Lee, Ann" <ann@example.org>', Subject: 'Re: Printer' }, body));

  test.each([
    ['only a greeting stands above', 'Hi Bob,', 'The red one.'],
    ['the author points to it', 'Please see below.', 'The red one.'],
    ['the author points to it in Polish', 'Odpowiedzi poniżej.', 'The red one.'],
    ['it has her initials', 'Thanks.', '[AL] The red one.'],
    ['it has her name', 'Thanks.', 'Ann> The red one.'],
    ['she signs below it', 'Thanks.', 'Bob\n\nThe red one.\nAnn'],
  ])('stays, but gives no commands, if %s', (_, above, below) => {
    const body = `${above}\n\n${OUTLOOK}\n\nWhich one?\n${below}`;
    expect(fromAnnLee(body)).toMatchObject({ reply: body, authored: above });
  });

  test('stays if only the header block lacks them', () => {
    expect(answer(`Thanks.\n\n${OUTLOOK}\n\n> Which one?\n\nThe red one.`).reply).toContain('red');
  });

  test('stays if it follows the element that holds the history', () => {
    const html = '<p>Thanks.</p><span id="OLK_SRC_BODY_SECTION">Which one?</span>';
    expect(answer(html, 'text/html').reply).toBe('Thanks.');
    expect(answer(`${html}<p>The red one.`, 'text/html').reply).toContain('red');
  });

  test.each([
    ['Hi Bob, done', 'Which one?'],
    ['Done.', `Which one?\n\n${OUTLOOK}\n\n[AL] An old remark.\nAnn`],
  ])('is not suspected below %j', (above, history) => {
    expect(fromAnnLee(`${above}\n\n${OUTLOOK}\n\n${history}`).reply).toBe(above);
  });
});

test("a list's footer is not the tail of the quotation that it touches", () => {
  const footer = `${'_'.repeat(47)}\nHelp mailing list\nhelp@example.net`;
  expect(answer(`It works.\n\n${ATTRIBUTION}\n> Could you try it once more?\n${footer}`)).toMatchObject(
    ONLY_OWN,
  );
});

test('a command below the end of a mail that mutt forwards is authored', () => {
  const end = '----- End forwarded message -----';
  const body = `----- Forwarded message from ${BOB} -----\n${end}\n/set old\n${end}\n\n/set new`;
  expect(answer(body)).toMatchObject({ reply: body, authored: '/set new' });
});

describe("someone else's command is never authored", () => {
  test.each([
    'Bob wrote:\n/set old',
    'The customer wrote:\n\n/set old',
    `Answers inline.\n\n${OUTLOOK}\n\n/set old`,
    `As received:\n\n${OUTLOOK}\n\n/set old`,
    'From: bob@example.org\nTo: Ann\n\n/set old',
    'Begin forwarded message:\n\n/set old',
    '> Begin forwarded message:\n>\n> Hi\n/set old',
    `> ${'a long quoted line '.repeat(4)}\n/set old\n> and more`,
    '> quoted\r/set old',
    'Forwarded Conversation\nSubject: Printer\n\n/set old',
    '---------- Start of forwarded message ----------\n/set old',
    `-------- Neges --------\nPwnc: Argraffydd\nDyddiad: 10 Mar 2025 16:20\nOddi wrth: ${BOB}\n\n/set old`,
    `Oddi wrth: ${BOB}\nAnfonwyd: 10 Mawrth 2025 16:20\nPwnc: Argraffydd\n\n/set old`,
    `Ar 10 Mawrth 2025, ysgrifennodd bob@example.org y canlynol:\n\n/set old`,
  ])('%j', (rest) => {
    const { authored } = answer(`/set new\n\n${rest}`);
    expect(authored).toContain('/set new');
    expect(authored).not.toContain('/set old');
  });

  test('in a forward that does not show where the forwarded mail starts', () => {
    expect(read(mail({ Subject: 'Fwd: Printer' }, 'Look.\n\n/set old')).authored).toBe('');
  });

  test('but above a mail that is forwarded as a file, the text is the author’s', () => {
    const parts = multipart('mixed', '\n/set new', `Content-Type: message/rfc822\n\n${mail({}, '/set old')}`);
    expect(read(`Subject: Fwd: Printer\n${parts}`).authored).toBe('/set new');
  });
});

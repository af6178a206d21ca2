/** A help desk in the made-up language, whose people write Greek, and a way through all of its pages. */
import { expect } from 'vitest';
import { sam, sue } from '../support/desk.js';
import { bothVersions, htmlEntity, withPicture } from '../support/html-mail.js';
import { MADE_UP, madeUpCatalogue } from '../support/made-up-language.js';
import { alice, bob, mail, type MailFields, provedBy, trustingRelay } from '../support/mail.js';
import { keyHolder } from '../support/pgp.js';
import { start } from '../support/postern.js';
import { mailedLink, png, signedIn, visitor } from '../web/visitor.js';

/** The names of the tracker, its users and its roles, and hosts in links. */
export const OWN_WORDS = ['Postern admin anonymous sam sue Staff User Editor', 'pictures.example', 'png eml'];

const settings = `[tracker]
preset = "helpdesk"
templates = "own"
language = "${MADE_UP}"
[web]
public_url = "http://127.0.0.1"
[classes.issue.properties]
due = { type = "date" }
paid = { type = "boolean" }
[classes.notice.properties]
[roles.Anonymous]
permissions = ["Web Access", "Email Registration", "Web Registration", { name = "Access", class = "notice" }]
[roles.Editor]
permissions = [{ name = "Access", class = "notice" }, { name = "Edit", class = "notice", trust = "admin-key" }]
[sla.all]
answer_within = "4h"
${trustingRelay}`;

const ownLabels = 'label-due = προθεσμία\nlabel-paid = πληρωμένο\nclass-notice = ανακοίνωση';
const pictures =
  '<p>Εικόνες</p><img src="cid:a"><img src="cid:lost"><img src="https://pictures.example/1.png">';

export async function madeUpDesk(files = {}) {
  const desk = await start(settings, {
    files: {
      ...files,
      [`own/languages/${MADE_UP}.ftl`]: `${madeUpCatalogue()}\n${ownLabels}`,
      'own/answers/1.txt': 'Ευχαριστούμε.',
    },
  });
  await Promise.all([desk.addUser(sam, 'Staff'), desk.addUser(sue, 'Staff')]);
  const write = (from: string, fields: MailFields) =>
    desk.send({ from, subject: '[issue1]', text: 'Γεια.', headers: provedBy(from), ...fields });
  await write(alice, { subject: 'Μισθοδοσία', headers: { Cc: 'carol@example.com', ...provedBy(alice) } });
  await write(alice, { entity: withPicture(htmlEntity(pictures), 'a', png) });
  await write(alice, { entity: bothVersions('Δέκα ευρώ.', 'Πλήρωσε <b>χίλια</b> δολάρια.') });
  const inner = mail({ subject: 'Μέσα', entity: htmlEntity('<p>Κείμενο</p>') });
  await write(sam, { files: [{ name: '1.eml', type: 'message/rfc822', content: inner }] });
  await desk.json('issue', 'set', '1', 'priority=urgent', 'assignedto=sam', 'due=2031-03-01', 'paid=yes');
  await desk.json('issue', 'set', '1', 'priority=', 'keyword=ένα,δύο', 'nosy=+sue');
  await desk.json('issue', 'set', '1', 'keyword=ένα,τρία', 'nosy=-sue');
  await write(bob, { subject: 'Εκτυπωτής' });
  await write(bob, { subject: 'Φτηνό μελάνι', headers: { 'X-Spam-Flag': 'YES' } });
  await desk.json('issue', 'create', '--class', 'notice', 'title=Νέα', '--message', 'Γεια.', '--for', alice);
  return desk;
}

/** A page that repeats names from the configuration, because staff must type them so. */
const naming = <Page>(names: string, page: Page) => ({ ...page, names });

type Desk = Awaited<ReturnType<typeof madeUpDesk>>;
type Person = ReturnType<typeof visitor>;

export async function* tourOf(desk: Desk) {
  const tours = {
    visitor: asVisitor,
    customer: asCustomer,
    staff: asStaff,
    admin: asAdmin,
    'customer with a key': withTooLittleTrust,
  };
  for (const [reader, tour] of Object.entries(tours))
    for await (const page of tour(desk)) yield { reader, page };
}

async function* opening(person: Person, paths: string[], status = 200) {
  for (const path of paths) {
    const page = await person.open(path);
    expect.soft(page.status, path).toBe(status);
    yield page;
  }
}

async function* asVisitor(desk: Desk) {
  const person = visitor(desk);
  await desk.json('tracker-key', 'generate');
  const unsubscribe = /\/unsubscribe\/[^>\s]+/.exec((await desk.sent()).map(({ raw }) => raw).join())![0];
  yield* opening(person, ['/', '/notice1', '/keys', '/login', '/register', unsubscribe]);
  yield* opening(person, ['/issue1', '/unsubscribe/1'], 404);
  yield* opening(person, ['/account'], 403);
  yield* opening(person, [`/login/${'1'.repeat(64)}`], 410);
  yield (await person.open('/login')).submit('/login', { address: 'όχι' });
  yield (await person.open('/login')).submit('/login', { _csrf: '1' });
  yield (await person.open('/login')).submit('/login', { address: alice, encrypted: 'on' });
  yield (await person.open('/register')).submit('/register', { address: 'new@example.org', name: 'Νέα' });
  yield person.open(await mailedLink(desk));
}

async function* asCustomer(desk: Desk) {
  const person = await signedIn(desk, alice);
  yield* opening(person, ['/', '/?nosy=me&creator=me', '/?q=τίποτα', '/issue1', '/new', '/account']);
  yield* opening(person, ['/issue2', '/mail'], 404);
  yield (await person.open('/new')).submit('/new', { title: '', message: 'Γεια.' });
  const account = await person.open('/account');
  yield account.submit('/details', { key: 'όχι' });
  yield account.submit('/details', { key: (await keyHolder(alice)).key.toPublic().armor() });
  yield account.submit('/details', { address: 'alice@home.example' });
  yield person.open(/http\S+\/account\/addresses\/\w+/.exec((await desk.sent()).at(-1)!.text!)![0]);
  yield account.submit('/tokens', { 'token.name': 'Δοκιμή', 'token.expires': '2099-01-01' });
  yield person.open('/account');
  const item = await person.open('/issue1');
  yield item.submit('/unfollow', { message: 'Πρόχειρο.' });
  yield item.submit('/issue1', { message: 'Γεια.', _csrf: '1' });
}

async function* asStaff(desk: Desk) {
  const person = await signedIn(desk, 'sam');
  const [{ id: held }] = await desk.json('mail', 'list', '--outcome', 'held');
  const { messages } = await desk.show();
  yield* opening(person, [
    ...['/', '/?view=waiting', '/?view=spam', '/?sort=due&status=unread,chatting&όχι=1', '/new', '/account'],
    ...['/issue1', '/issue2', '/file2/mail', `/issue1/messages/${messages[2].id}/html`],
    ...[
      '/report',
      '/report?by=status',
      '/report?by=class',
      '/report?by=paid&until=2020-01-02&since=2020-01-01',
    ],
    ...['/held', '/held?outcome=refused', `/held/${held}`, `/held/${held}/discard`],
    ...['/issue1/delete', '/file1/delete', `/issue1/messages/${messages[0].id}/delete`],
  ]);
  yield naming('paid', await person.open('/?paid=όχι'));
  yield naming('since', await person.open('/report?since=όχι'));
  const list = await person.open('/');
  yield list.submit(list.all('form').find(({ attribs }) => attribs.id === 'ticked')!);
  const item = await person.open('/issue1');
  yield item.submit('/issue1', { 'answer.name': '1' });
  yield naming('due', await item.submit('/issue1', { due: 'όχι', files: new File(['1'], '1.png') }));
  yield item.submit('/redact', { 'redact.text': 'Μισθοδοσία' });
  yield item.submit('/issue1', { message: 'Σημείωση.', internal: 'on' });
  const merging = await item.submit('/merge', { 'merge.into': 'issue2' });
  yield merging;
  yield merging.submit('/merge');
  await desk.send({ subject: '[issue1]', text: 'Πάλι.', headers: provedBy(alice) });
  yield item.submit('/issue1', { message: 'Απάντηση.' });
  yield (await person.open('/issue2')).submit('/spam');
  yield person.open('/issue2');
}

async function* asAdmin(desk: Desk) {
  const person = await signedIn(desk, 'admin');
  const [{ id: held }] = await desk.json('mail', 'list', '--outcome', 'held');
  yield* opening(person, [
    ...['/mail', '/mail?from=όχι', `/mail/${held}`, '/outbox', '/outbox?to=όχι', '/users', '/users?q=όχι'],
    ...[`/users/${alice}`, `/users/${alice}/erase`, '/users/sam/retire', '/users/sam/join'],
    '/users/sam/join?into=sue',
  ]);
  yield (await person.open('/users')).submit('/approve');
  const moving = await (await person.open('/issue1')).submit('/move', { 'move.to': 'notice' });
  yield moving;
  yield moving.submit('/move');
  const everyone = await person.open('/users/anonymous');
  yield naming('Moderate Delegate Assign', await everyone.submit('/users/anonymous', { roles: ['Staff'] }));
  yield (await person.open('/users/sam/retire')).submit('/retire');
  yield person.open('/users/sam/retire');
}

async function* withTooLittleTrust(desk: Desk) {
  await desk.json('user', 'set', alice, '--role', 'User', '--role', 'Editor');
  const person = visitor(desk);
  await (await person.open('/login')).submit('/login', { address: alice });
  await (await person.open(await mailedLink(desk))).submit('/login/');
  yield* opening(person, ['/account', '/notice1']);
}

/** Hands a mail to the tracker, and judges what became of it. */
import { bounce } from '../../support/mail.js';
import { DESK, isOurs, nameOf, PARTNERS } from '../cast.js';
import { type Dice, diceOf } from '../dice.js';
import type { Posted } from '../mail/letter.js';
import { isOpen } from '../model/accounts.js';
import type { Logged } from '../model/ledger.js';
import { newcomer } from '../model/rights.js';
import { read, wordsIn } from '../ways-out/decode.js';
import { collectMail } from '../ways-out/mail.js';
import { says } from '../ways-out/sayings.js';
import { visited, type World } from '../world.js';
import { allIn, file } from './mail-filing.js';
import { baseOf, classOpenedAt, isOwedAcceptance, wishOf } from './mail-rules.js';
import { checkFiledOnce } from './outcome.js';

export function describe({ letter, program, proof, isEncrypted, how, source, words, isUnthreaded }: Posted) {
  const remarks = [
    program,
    proof !== 'none' && proof,
    isEncrypted && 'encrypted',
    isUnthreaded && 'no In-Reply-To',
    letter.cc.length > 0 && `Cc ${letter.cc.map(nameOf).join(', ')}`,
    source && `${how} of "${source.subject}" by ${source.from.name}`,
    ...words.files.map(({ name }) => name),
  ];
  const text = JSON.stringify(words.text);
  return `${letter.from.name} mails ${letter.to.map(nameOf).join(', ')} "${letter.subject}" (${remarks.filter(Boolean).join('; ')}): ${text}`;
}

export async function deliver(
  world: World,
  posted: Posted,
  recipients = [...posted.to, ...(posted.cc ?? [])].filter(isOurs),
) {
  const { letter, wire, proof, isEncrypted } = posted;
  const envelope = { from: posted.from, to: recipients };
  // DKIM is verified only for a stranger's connection, and a relay is none.
  const isByHttp = proof !== 'DKIM' && !world.whileDecided && diceOf(`${world.act.key} http`).chance(0.2);
  const reply = await (isByHttp
    ? handIn(world, posted, envelope)
    : world.postern.smtp(wire, envelope, proof === 'DKIM', world.whileDecided));
  world.ledger.learn(
    senderOf(world, posted),
    allIn(letter.raw).map((each) => (isEncrypted ? `${each} in secret` : each)),
  );

  // Anyone can write any From, so the reply may repeat only what this very mail shows.
  const sent = read(wire).markers;
  for (const marker of read(reply).markers.filter((each) => !sent.includes(each)))
    world.fail(9, `the SMTP reply shows ${world.ledger.describe(marker)}`, marker);

  const rows = await logRows(world, /\bid (\w+)/.exec(reply)?.[1] ?? 'none');
  if (rows.length !== recipients.length)
    return world.fail(10, `the reply "${reply}" has ${rows.length} log rows`);
  if (reply.startsWith('250') === rows.every(({ outcome }) => outcome === 'refused'))
    world.fail(10, `the reply "${reply}" does not fit the mail log`);
  if (!world.posted.includes(posted)) world.posted.push(posted);
  await judge(
    world,
    posted,
    rows.map((row, at) => ({ ...row, recipient: recipients[at] })),
    reply,
  );
}

/** Gives the reply that a relay would make of the answer. */
async function handIn(world: World, { wire, words, isEncrypted }: Posted, { from, to }) {
  world.tell('  by HTTP');
  const query = new URLSearchParams([['from', from], ...to.map((each) => ['to', each])]);
  const { status, body, bytes } = await (await world.programs.relay()).mail(wire, `?${query}`);
  if (status === 200) visited.requests.add('POST /api/v1/mail');
  const secrets = isEncrypted ? wordsIn(words.text).filter((each) => !read(wire).markers.includes(each)) : [];
  for (const marker of read(bytes).markers.filter((each) => secrets.includes(each)))
    world.fail(9, `the relay is shown ${marker} of an encrypted mail`, marker);
  return `${status === 200 ? 250 : 550} ${body.detail ?? body.remarks.join(' ')} (id ${body.id})`;
}

/** Our own provider takes a mail and then sends it back. That must cost its recipient nothing, and lose no mail. */
export async function bounceAboutUs(world: World, dice: Dice) {
  const { ledger, postern } = world;
  const letter = dice.oneOf(
    Object.values(world.inboxes)
      .flat()
      .filter(({ id, item }) => id.endsWith(`.${DESK}>`) && ledger.itemOf(item)),
    ({ key }) => key,
  );
  const rowOf = async () =>
    (
      await postern.sql(
        `select state, returns from outbox where strpos($1, '.' || id || '.' || left(replace(token::text, '-', ''), 16)) > 0`,
        [letter.id],
      )
    )[0];
  if (!letter || (await rowOf())?.state !== 'sent' || (await rowOf()).returns > 3) return false;
  // A failure would reopen a closed item, which `answerInVain` covers.
  const isClosed = !isOpen(ledger.itemOf(letter.item)!);
  const [status, state] = isClosed || dice.chance(0.5) ? ['5.1.90', 'pending'] : ['5.7.26', 'failed'];
  world.tell(`"${letter.subject}" to ${nameOf(letter.to[0])} bounces with ${status}, and is retried`);
  const notice = bounce(`Message-ID: ${letter.id}`, status, `550 ${status} Not from you`).replace(
    /rfc822; \S+/,
    'rfc822; someone@example.com',
  );
  const reply = await postern.smtp(Buffer.from(notice), { from: '', to: [DESK] }, false);
  const [logged] = await logRows(world, /\bid (\w+)/.exec(reply)?.[1] ?? 'none');
  if (logged?.reason !== 'bounce') return world.fail(4, `a bounce is not logged as one: ${reply}`);
  await collectMail(world);

  const after = await rowOf();
  if (after.state !== state)
    world.fail(12, `a mail that bounces with ${status} is ${after.state}, not ${state}`);
  if ((await postern.sql('select from addresses where hard_bounces > 0')).length > 0)
    world.fail(12, `a bounce with ${status} counts against its recipient's address`);
  await world.command('admin', ['outbox', 'retry']);
  await collectMail(world);
  // It is dropped if its recipient may no longer see it.
  if (!['sent', 'dropped'].includes((await rowOf()).state))
    world.fail(12, 'a retry passes over a mail that has bounced');
}

export const logRows = (world: World, id: string) =>
  world.postern.sql(
    `select id, outcome, reason, item from mails_v1 where id in ($1, $1 || '-2') order by id`,
    [id],
  );

const senderOf = ({ ledger }: World, { from }: Posted) => ledger.holderOf(from)?.name ?? from;

/** `reply` is null for a mail that a moderator releases. */
export async function judge(world: World, posted: Posted, rows, reply: string | null) {
  const { ledger } = world;
  const name = senderOf(world, posted);
  const sender = ledger.user(name) ? ledger.person(name) : { ...newcomer(ledger.policy), name };
  // A command may name a user by an address, whose user has been joined into another since the mail was written.
  for (const [property, value] of Object.entries(posted.words.set))
    posted.words.set[property] = value.replace(
      /\w+@\S+/,
      (address) => ledger.holderOf(address)?.name ?? address,
    );
  const earlier = ledger.stored.log.filter(({ entry }) => entry === posted.letter.key);
  const logged = rows.map((row) => logOf(world, posted, row, name));
  const expected = rows.map(
    (row) => isOwedAcceptance(world, posted, sender, row.recipient) && earlier.length === 0,
  );
  world.tell(
    `  → ${rows.map(({ outcome, item, reason }) => `${outcome} ${item ?? reason ?? ''}`).join(', ')}`,
  );
  await world.observe();

  const checks = [];
  for (const [at, row] of rows.entries()) {
    const item = ledger.itemOf(ledger.itemNamed(row.item)?.key);
    const isFiled = row.outcome === 'created' || row.outcome === 'updated';
    const accepted = earlier.filter(({ outcome }) => outcome === 'created' || outcome === 'updated');
    const isRepeat = accepted.some(({ recipient }) => recipient === row.recipient);
    const wasHere = accepted.some(({ items }) => ledger.itemOf(items[0]) === item);
    if (isRepeat && row.outcome !== 'duplicate') world.fail(3, `a mail that comes again is ${row.outcome}`);
    if (row.outcome === 'duplicate' && earlier.length === 0 && at === 0)
      world.fail(10, 'a new mail is taken for a duplicate');
    if (row.outcome === 'ignored' || row.reason === 'fault')
      world.fail(10, `a person's mail is ${row.outcome}: ${row.reason}`);
    if (expected[at] && row.outcome === 'refused')
      world.fail(10, `a mail that is permitted is refused: ${reply}`);

    if (item) logged[at].items = [item.key];
    // What was removed must not be stored again.
    if (earlier.some(({ isRemoved }) => isRemoved) && row.outcome === 'duplicate') logged[at].markers = [];
    // A mover is told the new number, also where they may not see the item there.
    if (isFiled && posted.words.move) ledger.learn(name, [item!.id]);
    if (isFiled)
      world.act.wishes.set(item!.key, wishOf(world, posted, sender, row.recipient, item!, wasHere));
    if (isFiled && !wasHere) checks.push(await file(world, posted, sender, { ...row, item }, logged[at]));
    if (isFiled && wasHere && posted.words.main) await checkFiledOnce(world, item!, posted.words.main);
    ledger.stored.log = [...ledger.stored.log.filter(({ id }) => id !== row.id), logged[at]];
  }

  await collectMail(world);
  const told = [
    reply,
    ...world.act.mailed.flatMap(({ to, text }) => (to[0] === posted.from ? text : [])),
  ].join('\n');
  for (const check of checks) check(told);
  if (
    reply?.startsWith('250') &&
    rows.some(({ outcome }) => outcome === 'refused') &&
    !says(told, 'not-accepted')
  )
    world.fail(10, 'one address refuses the mail, and nobody says so');
}

function logOf({ ledger }: World, posted: Posted, { id, outcome, recipient }, author: string): Logged {
  const { letter, wire, source, named, isUnthreaded, words } = posted;
  const bySubject = wordsIn(`${posted.isEncrypted ? '' : letter.subject} ${recipient}`).map(
    (each) => ledger.itemNamed(each)?.key,
  );
  // A mail to two of our addresses can open two items. At each address, a reply is meant for the one that it opened.
  const opening = ledger.stored.log.find(
    (row) => row.entry === source?.key && row.outcome === 'created' && row.recipient === recipient,
  );
  const answered = opening?.items[0] ?? source?.item;
  const items = [named, ...bySubject, isUnthreaded ? undefined : answered].filter((key) =>
    ledger.itemOf(key),
  );
  const nosy = [author, ...(baseOf(recipient) === PARTNERS ? ['wes'] : [])];
  return {
    id,
    entry: letter.key,
    from: posted.from,
    recipient,
    author,
    outcome,
    markers: [
      ...new Set([...allIn(wire), ...wordsIn(recipient), ...Object.values(words.set).flatMap(wordsIn)]),
    ],
    copied: [...letter.to, ...letter.cc],
    items: items as string[],
    wouldOpen: { class: classOpenedAt(ledger, posted, recipient), values: { creator: author, nosy } },
    isNote: words.isNote || letter.subject.includes('[note]'),
    answersLostItem: !named && ledger.isLost(source?.item),
  };
}

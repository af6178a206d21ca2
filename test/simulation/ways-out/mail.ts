/** Outgoing mail. */
import { simpleParser } from 'mailparser';
import { LIST } from '../cast.js';
import { keysOf } from '../keys.js';
import type { Letter } from '../mail/letter.js';
import type { Item } from '../model/ledger.js';
import { newcomer, sees } from '../model/rights.js';
import { says } from './sayings.js';
import { visited, type World } from '../world.js';
import { markersIn, read } from './decode.js';
import { checkPosted, collectEvents } from './webhooks.js';

const parse = (raw: string | Buffer) => simpleParser(raw, { skipTextToHtml: true, skipTextLinks: true });

/** Sends what is due, judges it, and puts each mail into its recipient's inbox. */
export async function collectMail(world: World) {
  const { postern, ledger } = world;
  await postern.sendAll();
  const letters: Letter[] = [];
  for (const { to, raw: wire } of postern.relay.accepted.splice(0)) {
    const raw = wire.replace(/^\.\./gm, '.');
    const reader = to === LIST ? newcomer(ledger.policy) : ledger.person(ledger.holderOf(to)?.name ?? to);
    const outer = await parse(raw);
    const replyTo = outer.replyTo?.value[0].address;
    for (const secret of read(replyTo ?? '').tokens) world.tokens.set(secret, { owner: to, replyTo });

    if (to === LIST && (replyTo || /^List-Unsubscribe:/im.test(raw) || outer.text?.includes('/download/')))
      world.fail(9, `the list gets a secret address or link in "${outer.subject}"`);

    const where = `the mail "${outer.subject}"`;
    const asRead = `${raw}\n${outer.subject}`
      .replaceAll(to, '')
      .replace(/^List-Unsubscribe:.*(?:\r\n .*)*/m, '');
    await world.look(reader, where, asRead, {
      isInClear: true,
      namesItems: !says(outer.text ?? '', 'help-not-filed'),
    });
    const inner = /BEGIN PGP MESSAGE|smime-type=enveloped-data/.test(raw)
      ? await Promise.any(
          ledger
            .holderOf(to)!
            .addresses.flatMap((address) => keysOf(world.drawn)[address]?.decrypt(Buffer.from(raw)) ?? []),
        )
      : null;
    if (inner) await world.look(reader, `${where}, decrypted,`, inner.toString().replaceAll(to, ''));

    const { subject = '', text = '', attachments } = inner ? await parse(inner) : outer;
    visited.mails.add(text);
    checkWording(world, to, outer.headers.get('content-language'), text);
    for (const link of text.match(/\/download\/\S+/g) ?? [])
      await world.browsers.visitor().get(link, { handedTo: reader, isFile: true });
    const item = ledger.itemNamed(/^\[(\w+)\]/.exec(subject)?.[1] ?? '');
    const isNote = subject.includes('[note]');
    const references = [outer.references ?? []].flat();
    const cause = world.posted.find((each) => references.includes(each.letter.id))?.letter;
    const letter: Letter = {
      key: `${world.act.key} to ${to} ${subject}`,
      id: outer.messageId!,
      references,
      from: outer.from!.value[0],
      to: [to],
      cc: [],
      replyTo,
      subject,
      text: text.trim(),
      raw: inner ?? Buffer.from(raw),
      files: attachments.map(({ filename, contentType, content }) => ({
        name: filename,
        type: contentType,
        content,
        markers: read(content).markers,
      })),
      threads: item ? [item.key, ...item.threads] : (cause?.threads ?? []),
      item: item?.key,
      unsubscribe: raw.replace(/\r\n /g, '').match(/\/unsubscribe\/[^>]+/)?.[0],
      isNote,
      mayBeNote: isNote || Boolean(cause?.mayBeNote),
    };
    letters.push(letter);
    if (to !== LIST && !/\/(?:login|account\/addresses)\//.test(text)) world.inboxes[to].push(letter);
  }
  world.act.mailed.push(...letters);

  await collectEvents(world);
  return letters;
}

/** A user gets their own language. Our words to a help desk's customer, below theirs, hold no command or line of facts. */
function checkWording(world: World, to: string, language: unknown, text: string) {
  const { ledger, drawn } = world;
  const user = ledger.holderOf(to);
  if (user?.language && language !== user.language)
    world.fail(12, `${user.name} reads ${user.language}, and is mailed in ${language}`);
  const isCustomer = drawn.preset === 'helpdesk' && user?.roles.join() === 'User';
  if (isCustomer && /\/set|^::|(?<!\/)issue\d+/m.test(text.split('\n-- \n').slice(1).at(-1) ?? ''))
    world.fail(12, `${user.name} is a customer, and is mailed commands or designators`);
}

/** The help desk's staff hear of an item that nobody has, or only someone who is retired or cannot be assigned, unless they have left it. */
function isAnnouncedTo({ ledger, drawn }: World, { values, followedBy }: Item, name: string) {
  const needed = drawn.settings.assignable === 'anyone' ? 'Access' : 'Assign';
  const grants = ledger
    .person(values.assignedto as string)
    .roles.flatMap((role) => ledger.policy.roles[role]);
  const isUnattended = !values.superseder && !grants.some((grant) => grant.name === needed);
  const isStaff = drawn.preset === 'helpdesk' && ledger.person(name).roles.includes('Staff');
  return isUnattended && isStaff && !followedBy.includes(name);
}

/** Everyone who follows the item or is announced to, and may see a new message, is mailed it once. So are the list and the webhooks. */
export function checkAnnounced(world: World, item: Item, marker: string, whoHaveIt: string[]) {
  const { ledger, act } = world;
  const place = ledger.placesOn(item).find((each) => each.marker === marker && each.as === 'text')!;
  const isSecret = item.isConfidential || place.isEncrypted;
  for (const { name, addresses } of ledger.stored.users) {
    const got = act.mailed.filter(({ to, item: key }) => to[0] === addresses[0] && key === item.key);
    const copies = got.filter(({ text }) => markersIn(text).includes(marker)).length;
    const isOwed =
      (item.values.nosy?.includes(name) || isAnnouncedTo(world, item, name)) &&
      !whoHaveIt.includes(name) &&
      ledger.seesPlace(ledger.person(name), place);
    if (copies > 1) world.fail(3, `${name} is mailed ${ledger.describe(marker)} ${copies} times`);
    if (isOwed && (isSecret ? got.length : copies) === 0)
      world.fail(12, `${name} should hear of ${item.id}, and is not mailed ${ledger.describe(marker)}`);
  }
  const isPublic = ['messages', 'files'].every((part) =>
    sees(ledger.policy, newcomer(ledger.policy), item, part),
  );
  const listed = act.mailed.filter(
    ({ to, item: key, text }) => to[0] === LIST && key === item.key && markersIn(text).includes(marker),
  ).length;
  const owedToList = Number(isPublic && !isSecret && !place.isNote && !whoHaveIt.includes(LIST));
  if (listed !== owedToList)
    world.fail(12, `the list gets ${ledger.describe(marker)} ${listed} times, not ${owedToList}`);
  checkPosted(world, item, place, Boolean(isSecret));
}

/** A person writes a mail in their mail program, and proves it or does not. */
import { withDkim } from '../../support/dkim.js';
import { mail, provedBy } from '../../support/mail.js';
import { encryptFile, encryptTo } from '../../support/pgp.js';
import { encryptedFor } from '../../support/smime.js';
import { addresses, isCustomer, isOurs, nameOf } from '../cast.js';
import type { Dice } from '../dice.js';
import { deskCertificate, deskKey, keysOf, trustOfKey } from '../keys.js';
import { highest } from '../model/rights.js';
import { read, wordsIn } from '../ways-out/decode.js';
import type { Words } from '../words.js';
import type { World } from '../world.js';
import { entityOf, type File } from './mime.js';
import { programs, type Quoted } from './programs.js';

/** A mail as it lies in someone's inbox. */
export interface Letter extends Quoted {
  key: string;
  id: string;
  references: string[];
  cc: string[];
  raw: Buffer;
  files: File[];
  /** The conversations that it belongs to, and the key of the item that it is about. */
  threads: string[];
  item?: string;
  /** The mail that it quotes or forwards. */
  source?: Letter;
  unsubscribe?: string;
  /** A reply to it must be a note; a reply to it may be one. */
  isNote: boolean;
  mayBeNote: boolean;
}

export interface Draft {
  from: string;
  to: string[];
  cc?: string[];
  subject: string;
  words: Words;
  source?: Letter;
  how?: 'reply' | 'forward' | 'attach';
  /** In-Reply-To and References are lost on the way. */
  isUnthreaded?: boolean;
  /** The key of the item that the writer put into the subject. */
  named?: string;
  isFlaggedAsSpam?: boolean;
  /** Neither signed nor encrypted. */
  isUnsealed?: boolean;
}

/** A mail on its way to the tracker, with what the model must know of it. */
export interface Posted extends Draft {
  letter: Letter;
  wire: Buffer;
  program: string;
  proof: 'none' | 'SPF' | 'DKIM' | 'OpenPGP' | 'S/MIME';
  isEncrypted: boolean;
  /** The files that came with the source. */
  passedOn: File[];
}

const SIGNED = 'from:to:cc:subject:message-id:in-reply-to:references:content-type:content-transfer-encoding';

/** A title that was made of a text's first words may be in any script. */
const encodedWords = (subject: string) =>
  subject.replace(
    /[^ ]*[^ -~][^ ]*(?: [^ ]*[^ -~][^ ]*)*/g,
    (words) => `=?utf-8?q?${encodeURIComponent(words).replaceAll('%', '=')}?=`,
  );

function drawProof(world: World, dice: Dice, { from, isFlaggedAsSpam, isUnsealed }: Draft) {
  const kind = world.drawn.keys && !isUnsealed ? keysOf(world.drawn)[from]?.kind : undefined;
  const isProject = world.drawn.preset === 'project';
  return dice.weighted({
    none: isCustomer(from) ? 5 : 3,
    SPF: 3,
    DKIM: isFlaggedAsSpam ? 0 : 3,
    ...(kind && { [kind]: isProject ? 12 : 3 }),
  });
}

/**
 * Inline OpenPGP: the text and each file are encrypted one by one. PGP Desktop then hides each file's name in its
 * ciphertext. Headers cannot be protected in this way, so they travel in the clear.
 */
async function partitioned(dice: Dice, text: string, files: File[], isAmidText: boolean) {
  const { armored } = deskKey;
  const sealed: File[] = [];
  for (const [index, file] of files.entries()) {
    const [name, format] = dice.oneOf(
      [
        [`${file.name}.gpg`, 'binary'],
        [`${file.name}.asc`, 'armored'],
        [`Attachment${index + 1}.pgp`, 'binary'],
      ] as const,
      ([each]) => each.slice(-3),
    );
    const content = await encryptFile(armored, file.content, { filename: file.name, format });
    sealed.push({ ...file, name, type: 'application/octet-stream', content });
  }
  const ciphertext = await encryptFile(armored, text, { format: 'armored' });
  const [above, below] = isAmidText ? ['Hi team,\n\n', '\nThis mail is confidential.'] : ['', ''];
  return entityOf(dice, { text: above + ciphertext.toString() + below }, sealed, false);
}

const isSigned = (proof: Posted['proof']) => proof === 'OpenPGP' || proof === 'S/MIME';

function withSmime(dice: Dice, entity: string, signer, isEncrypted: boolean) {
  const signed = signer?.sign(entity, dice.chance(0.5)) ?? entity;
  if (!isEncrypted) return signed;
  return encryptedFor(deskCertificate, signed, {
    cipher: dice.oneOf(['aes-256-cbc', 'aes-256-gcm'] as const),
  });
}

export async function write(world: World, dice: Dice, draft: Draft): Promise<Posted> {
  const { from, to, cc = [], subject, words, source, how } = draft;
  const program = dice.oneOf(Object.keys(programs));
  const layouts = programs[program];
  const body = source && how !== 'attach' ? layouts[how!](words.text, source) : layouts.fresh(words.text);
  const passedOn =
    how === 'attach'
      ? [{ name: 'forwarded.eml', type: 'message/rfc822', content: source!.raw, markers: [] }]
      : how === 'forward'
        ? source!.files
        : [];
  const files = [...words.files, ...passedOn];

  const proof = drawProof(world, dice, draft);
  const isEncrypted = world.drawn.keys && !draft.isUnsealed && to.some(isOurs) && dice.chance(0.3);
  const signer = isSigned(proof) ? keysOf(world.drawn)[from] : null;
  const isSealed = isEncrypted || signer !== null;
  const isSmime = signer
    ? signer.kind === 'S/MIME'
    : isEncrypted && world.drawn.certificates && dice.chance(0.5);
  const key = dice.marker().slice(2);
  const id = `<${key}@mail.example>`;
  const references = source && !draft.isUnthreaded ? [...source.references, source.id] : [];
  const name = nameOf(from).replace(/^./, (initial) => initial.toUpperCase());
  const fields = {
    from: `${name} <${from}>`,
    to: to.join(', '),
    cc: cc.join(', ') || undefined,
    subject: encodedWords(subject),
    id,
    inReplyTo: references.at(-1),
    headers: { References: references.join('\n ') || undefined },
  };
  const entity = entityOf(dice, body, files, !isSealed);
  const raw = mail({ ...fields, entity });

  // Thunderbird's way: the headers are repeated inside what is signed or encrypted.
  const inner = raw
    .replace(
      /^Content-Type: [^\r]*/m,
      `$&; ${isSmime ? `hp="${isEncrypted ? 'cipher' : 'clear'}"` : 'protected-headers="v1"'}`,
    )
    .replace('MIME-Version: 1.0\r\n', '');
  // A signature on the text would not cover the files, and an attached mail loses its type.
  const mayBeInline = isEncrypted && !signer && !isSmime && how !== 'attach';
  // A block amid other text gives no command, and is not searched for history.
  const isAmidText = mayBeInline && !source && !words.text.includes('/') && dice.chance(0.4);
  const isPartitioned = isAmidText || (mayBeInline && files.length > 0 && dice.chance(0.7));
  const sealed = isPartitioned
    ? await partitioned(dice, body.text, files, isAmidText)
    : isSmime
      ? withSmime(dice, inner, signer, isEncrypted)
      : isEncrypted
        ? await encryptTo(deskKey.armored, inner, { signingKeys: signer?.key })
        : await signer?.sign(inner);
  const hidesSubject = isEncrypted && !isPartitioned;
  const headers = {
    ...fields.headers,
    ...(proof === 'SPF' && provedBy(from)),
    ...(signer?.kind === 'OpenPGP' && from === addresses.alice && signer.autocrypt(from)),
    ...(draft.isFlaggedAsSpam && { 'X-Spam-Flag': 'YES' }),
  };
  const sent = mail({
    ...fields,
    subject: hidesSubject ? '...' : fields.subject,
    headers,
    entity: sealed ?? entity,
  });
  const ended = sent.endsWith('\n') ? sent : `${sent}\r\n`;
  const wire = proof === 'DKIM' ? withDkim(ended, { domain: from.split('@')[1], headers: SIGNED }) : ended;

  const letter: Letter = {
    key,
    id,
    references,
    from: { name, address: from },
    to,
    cc,
    subject,
    text: body.text,
    raw: Buffer.from(raw, 'latin1'),
    files,
    threads: [key, ...(source?.threads ?? [])],
    item: draft.named ?? source?.item,
    source,
    isNote: words.isNote,
    mayBeNote: words.isNote || words.isMistyped || words.customer !== undefined || Boolean(source?.mayBeNote),
  };
  const { markers, designators } = read(letter.raw);
  const known = [...markers, ...designators].map((each) => (isEncrypted ? `${each} in secret` : each));
  const inClear = hidesSubject ? [] : wordsIn(subject);
  world.ledger.learn(world.ledger.holderOf(from)?.name ?? from, [...known, ...inClear]);
  for (const address of new Set([from, ...to, ...cc])) world.inboxes[address]?.push(letter);
  return { ...draft, letter, wire: Buffer.from(wire, 'latin1'), program, proof, isEncrypted, passedOn };
}

/** The most that a mail can prove; the least that it must; and the most that can add a reader. */
export function trustOf({ from, proof, to }: Posted, recipient: string, letter: Letter) {
  const isAddressed = [...letter.to, ...letter.cc].includes(recipient);
  const proved = isSigned(proof) ? trustOfKey(from) : proof === 'none' ? 'address' : 'domain';
  const hasToken = to.some((address) => /-rt[\da-f]{24}@/.test(address));
  // A signature acts once, so it earns nothing at a second address of ours.
  const isSpent = isSigned(proof) && [...letter.to, ...letter.cc].find(isOurs) !== recipient;
  return {
    most: highest(proved, hasToken ? 'token' : 'address'),
    least: isAddressed && !isSpent && proved !== 'self-key' ? proved : 'address',
    forReaders: proved,
  };
}

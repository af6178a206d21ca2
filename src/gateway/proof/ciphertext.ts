/**
 * Decides whose ciphertext a mail carries. An attacker who has seen or captured someone's could send it in as their
 * own, and read it decrypted on the item.
 */
import { hash } from 'node:crypto';
import { firstSighting, type Mark, newSighting, type Sighting } from '../../identity/ciphertexts.js';
import { ownPiecesOf, withPlaintexts } from '../../identity/encrypted-files.js';
import { type Proof, trustOf } from '../../identity/proof.js';
import { schemeOf } from '../../identity/schemes.js';
import type { Opened, Piece, Seal } from '../../identity/unwrap.js';
import { distinct, isSentence, say, type Sentence } from '../../language/words.js';
import { reaches } from '../../security/trust.js';
import { isAddressed, isForm } from '../destinations.js';
import { rawKey } from '../log/write.js';
import { type ProvedMail, type SentMail, withMessage } from '../mail.js';
import { holderOf } from './signature.js';

export type InCustody = SentMail & Pick<ProvedMail, 'isOthersCiphertext' | 'custody'>;

export const CAME_BEFORE = say('encrypted-came-before');
const BY_ANOTHER = say('encrypted-by-another');
const PASSED_ON = say('encrypted-passed-on');

/** Gives the mail with the plaintext of the files and blocks that are its sender's. */
export async function takeCustody(mail: SentMail, proof: Proof): Promise<InCustody> {
  const { facts, message, pieces, decrypted, mark } = mail;
  if (!decrypted && pieces.length === 0)
    return { ...mail, isOthersCiphertext: false, custody: { isReplay: false, obstacles: [], writes: [] } };

  const sighting = sightingOf(mail);
  const unseen = new Map<string, Mark>();
  async function judge(each: Mark | null): Promise<'new' | 'own' | 'replay'> {
    const first = each && (await firstSighting(facts, each.mark));
    if (first)
      return first.form === each.form && isSameHands(mail, proof, sighting, first) ? 'own' : 'replay';
    if (each && !unseen.has(each.mark)) unseen.set(each.mark, each);
    return 'new';
  }
  // What is plainly another's is not recorded, so that a thief cannot keep its author from sending it.
  const isOthersCiphertext = await isWhollyOthers(mail, proof);
  const isReplay = !isOthersCiphertext && (await judge(mark)) === 'replay';

  const own = ownPiecesOf(message);
  async function obstacleTo({ of, mark: its, opened }: Piece): Promise<Sentence | null> {
    if (!isSentence(opened) && (await isOthersPiece(mail, opened))) return own.has(of) ? BY_ANOTHER : null;
    const seen = await judge(its);
    // A reply quotes what was dealt with before, and its sender needs no word of that. S/MIME has its own advice.
    if (!own.has(of)) return seen !== 'new' ? null : its?.form && isSentence(opened) ? opened : PASSED_ON;
    return isSentence(opened) ? opened : seen === 'replay' ? CAME_BEFORE : null;
  }
  const obstacles = await Promise.all(pieces.map(obstacleTo));
  const readable = pieces.filter(({ of }, index) => own.has(of) && obstacles[index] === null);
  return {
    ...withMessage(mail, withPlaintexts(message, readable)),
    // Opened or not, it was meant for few, and more readers would be more people who could send it in again.
    decrypted: decrypted ?? { from: null, hasRecipients: false },
    isOthersCiphertext,
    custody: {
      isReplay,
      obstacles: distinct(obstacles.filter((obstacle) => obstacle !== null)),
      writes: [...unseen.values()].map((each) => newSighting({ ...each, ...sighting })),
    },
  };
}

/** One mail may come again, or to several of our addresses. A copy that could reach other readers is another mail. */
function sightingOf({ rules, logged, digest, message, destination: { designator } }: SentMail): Sighting {
  const { to, cc, inReplyTo, references } = message;
  const steering = isAddressed(rules, [...to, ...cc], designator) ? null : designator;
  const recipients = [...to, ...cc].map(({ address }) => address);
  const occasion = JSON.stringify([digest, recipients, inReplyTo, references, steering]);
  return { mail: logged.id, occasion: hash('sha256', occasion, 'base64') };
}

/** Anyone can write the first sender's address into From, and many people share that of a list or a form. */
function isSameHands(
  { rules, from, message }: SentMail,
  proof: Proof,
  now: Sighting,
  first: Sighting & { sender: string | null },
): boolean {
  if (rawKey(first.mail) === rawKey(now.mail) || first.occasion === now.occasion) return true;
  const isPersonal = !message.list && !isForm(rules, from.address);
  return first.sender === from.address && isPersonal && reaches(trustOf(proof, 'recipients'), 'domain');
}

async function isWhollyOthers(mail: SentMail, { keys }: Proof): Promise<boolean> {
  const { decrypted, seal, from } = mail;
  if (decrypted?.from) return decrypted.from.address !== from.address;
  if (!decrypted || !seal) return false;
  // A thief's first mail could bring the key of the one who signed, so a `self-key` settles nothing.
  return !reaches(keys.signature?.trust ?? 'address', 'domain') && isSignedByAnother(mail, seal);
}

async function isOthersPiece(mail: SentMail, { author, signature }: Opened): Promise<boolean> {
  if (author !== null && author !== mail.from.address) return true;
  return signature !== null && isSignedByAnother(mail, { kind: 'openpgp', signature });
}

async function isSignedByAnother(
  mail: SentMail,
  seal: Pick<Seal, 'kind' | 'signature' | 'cms'>,
): Promise<boolean> {
  return (await schemeOf(seal.kind)).isSignedByAnother(await holderOf(mail), seal, mail.from.address);
}

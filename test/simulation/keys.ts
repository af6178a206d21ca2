/** Who has which key: OpenPGP, or an S/MIME certificate. */
import { keyHolder } from '../support/pgp.js';
import { authority, decryptedBy, type Party, person, rsaKey, signedEntity } from '../support/smime.js';
import { addresses, DESK } from './cast.js';
import type { Drawn } from './trackers.js';

const { sam, sue, alice, bob } = addresses;

export const root = authority('Root');
export const deskKey = await keyHolder(DESK);
export const deskCertificate = person(DESK, { key: rsaKey(DESK) });

const withOpenPgp = async (address: string) => ({ kind: 'OpenPGP' as const, ...(await keyHolder(address)) });

function withCertificate(address: string, issuer?: Party, key = rsaKey(address)) {
  const party = person(address, { key, issuer });
  return {
    kind: 'S/MIME' as const,
    fingerprint: party.fingerprint,
    armored: party.pem,
    sign: (entity: string, isOpaque: boolean) => signedEntity(party, entity, { isOpaque }),
    decrypt: async (raw: Buffer) =>
      decryptedBy(party, raw) ?? Promise.reject(new Error('it is for another key')),
  };
}

const openPgpOnly = {
  [sam]: await withOpenPgp(sam),
  [sue]: await withOpenPgp(sue),
  [alice]: await withOpenPgp(alice),
};
const bothKinds = {
  ...openPgpOnly,
  [sam]: withCertificate(sam),
  [alice]: withCertificate(alice),
  [bob]: withCertificate(bob, root),
};

export const keysOf = ({ certificates }: Drawn) => (certificates ? bothKinds : openPgpOnly);

export const successorOf = async (address: string, kind: 'OpenPGP' | 'S/MIME') =>
  kind === 'OpenPGP' ? withOpenPgp(address) : withCertificate(address, undefined, rsaKey(`next ${address}`));

/** What a signature of theirs earns at best. An admin enters staff's keys, and Alice's comes with her first mail. */
export const trustOfKey = (address: string) =>
  ({ [alice]: 'self-key', [bob]: 'domain' })[address] ?? 'admin-key';

import { generateKeyPairSync } from 'node:crypto';
import { build } from 'esbuild';
import { senderOf, SENDERS } from '../rig/load.js';
import { inTurn, report } from '../rig/rig.js';
import { ALL_MAILS, loadOn } from './intake.js';

/** The tests' own writer of certificates and signatures, which Node 20 cannot load as TypeScript. */
async function testSupport(rig) {
  const { outputFiles } = await build({
    entryPoints: ['test/support/smime.ts'],
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
  });
  return import(rig.write('smime.mjs', outputFiles[0].contents));
}

/** As Outlook signs: RSA 2048, detached, with the certificates of the sender and of an intermediate authority. */
export async function smime(rig) {
  const { authority, person, signedEntity } = await testSupport(rig);
  const rsa = () => generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
  const root = authority('Root', { key: rsa() });
  const issuer = authority('Mail CA', { key: rsa(), issuer: root });
  const addresses = Array.from({ length: SENDERS }, (_each, index) => senderOf(index));
  const senders = new Map(addresses.map((address) => [address, person(address, { key: rsa(), issuer })]));
  const wrap = (entity, from) => signedEntity(senders.get(from), entity);

  const [plain, signing] = [await rig.tracker(), await rig.tracker()];
  const settings = { POSTERN_AUTHENTICATION_SMIME_CA: rig.write('ca.pem', root.pem) };
  const rates = await inTurn({
    plain: loadOn(await plain.serve(settings), plain.index),
    signed: loadOn(await signing.serve(settings), signing.index, { wrap }),
  });
  await signing.verify(ALL_MAILS, `journal.trust = 'domain'`);
  report('Unsigned', rates.plain, 'mails/s');
  report('Signed with S/MIME', rates.signed, 'mails/s', rates.signed / rates.plain, 'unsigned');
}

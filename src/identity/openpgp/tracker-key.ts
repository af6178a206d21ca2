import { mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { armor, decryptKey, enums, generateKey, type PrivateKey, readPrivateKeys } from 'openpgp';
import { readTextFile } from '../../config/files.js';
import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { invalid } from '../../tracker/refusals.js';
import { type KeyFile, trackerKeyFile } from './key-file.js';

/** The tracker's own keys, newest first. Older ones stay because mail may still be encrypted to them. */
export async function readTrackerKeys({ path, required }: KeyFile): Promise<PrivateKey[]> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats && !required) return [];
  if (stats && (stats.mode & 0o007) !== 0)
    throw new ConfigError(`others can read ${path}; run chmod 600 on it`);
  const armoredKeys = readTextFile('openpgp.key_file', path);
  const keys = await readPrivateKeys({ armoredKeys }).catch(() => []);
  if (keys.length > 0 && keys.every((key) => key.isDecrypted())) return keys;
  throw new ConfigError(
    `${path} is not a private OpenPGP key without a passphrase; use "postern tracker-key import"`,
  );
}

/** Version 4 with Curve25519, which every maintained mail program can encrypt to. */
export async function generateTrackerKey(config: Config): Promise<PrivateKey> {
  // The address goes into `name`, because the library's `email` field rejects tracker@localhost.
  const userIDs = { name: `${config.tracker.name} <${config.tracker.address}>` };
  const { privateKey } = await generateKey({
    userIDs,
    type: 'ecc',
    curve: 'curve25519Legacy',
    format: 'object',
  });
  return keep(config, privateKey);
}

export async function importTrackerKey(
  config: Config,
  bytes: Buffer,
  passphrase?: string,
): Promise<PrivateKey> {
  const isArmored = bytes.includes('-----BEGIN PGP');
  const reading = isArmored
    ? readPrivateKeys({ armoredKeys: bytes.toString() })
    : readPrivateKeys({ binaryKeys: bytes });
  const [locked] = await reading.catch(() => []);
  if (!locked)
    throw invalid(
      'the file holds no private OpenPGP key',
      'Export one with gpg --export-secret-keys --armor.',
    );
  const key = locked.isDecrypted()
    ? locked
    : await decryptKey({ privateKey: locked, passphrase: passphrase ?? '' }).catch(() => null);
  if (!key) throw invalid('the key is locked', 'Give its passphrase with --passphrase-file.');
  await key.getEncryptionKey().catch((error: unknown) => {
    throw invalid(`nothing can be encrypted to this key (${(error as Error).message})`);
  });
  return keep(config, key);
}

async function keep(config: Config, key: PrivateKey): Promise<PrivateKey> {
  const { path } = trackerKeyFile(config);
  const older = (await readTrackerKeys({ path, required: false })).filter(
    (other) => other.getFingerprint() !== key.getFingerprint(),
  );
  const packets = Buffer.concat([key, ...older].map((each) => each.write()));
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(`${path}.new`, armor(enums.armor.privateKey, packets), { mode: 0o600, flush: true });
  renameSync(`${path}.new`, path);
  return key;
}

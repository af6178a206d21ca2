import { mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  armor,
  decryptKey,
  enums,
  generateKey,
  type PrivateKey,
  readPrivateKeys,
  reformatKey,
} from 'openpgp';
import { readTextFile } from '../../config/files.js';
import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { ownAddresses } from '../../config/own-addresses.js';
import { english } from '../../language/voice.js';
import { say, verbatim } from '../../language/words.js';
import { invalid } from '../../tracker/refusals.js';
import { type KeyFile, requirePrivate, trackerKeyFile } from '../key-files.js';
import type { OwnKey } from '../keys.js';
import {
  encryptionFault,
  endOf,
  fingerprintOf,
  namesAddress,
  readKeyBytes,
  unusableKey,
} from './public-keys.js';

/** The tracker's own keys, newest first. Older ones stay because mail may still be encrypted to them. */
export async function readTrackerKeys({ path, required }: KeyFile): Promise<PrivateKey[]> {
  if (!required && !statSync(path, { throwIfNoEntry: false })) return [];
  requirePrivate(path);
  const armoredKeys = readTextFile('openpgp.key_file', path);
  const keys = await readPrivateKeys({ armoredKeys }).catch(() => []);
  if (keys.length > 0 && keys.every((key) => key.isDecrypted())) return keys;
  throw new ConfigError(
    `${path} is not a private OpenPGP key without a passphrase; use "postern tracker-key import"`,
  );
}

/** Only the newest, because nobody should encrypt to the others any more. */
export async function publishedKeys(config: Config): Promise<OwnKey[]> {
  const [key] = await readTrackerKeys(trackerKeyFile(config));
  return key
    ? [
        {
          kind: 'openpgp',
          fingerprint: fingerprintOf(key),
          expires: await endOf(key),
          armored: key.toPublic().armor(),
        },
      ]
    : [];
}

/** Version 4 with Curve25519, which every maintained mail program can encrypt to. */
export async function generateTrackerKey(config: Config): Promise<PrivateKey> {
  const { privateKey } = await generateKey({
    userIDs: ownAddresses(config).map((address) => userIdFor(config, address)),
    type: 'ecc',
    curve: 'curve25519Legacy',
    format: 'object',
  });
  return keep(config, privateKey);
}

/** The address goes into `name`, because the library's `email` field rejects tracker@localhost. */
const userIdFor = ({ tracker }: Config, address: string): { name: string } => ({
  name: `${tracker.name} <${address}>`,
});

function unnamedAddresses(config: Config, key: PrivateKey): string[] {
  return ownAddresses(config).filter((address) => !namesAddress(key, address));
}

/** A mail program offers a key only for the addresses in its user IDs. Null if the key has one for each of ours. */
export function adviceOnAddresses(config: Config, key: PrivateKey): string | null {
  const unnamed = unnamedAddresses(config, key).join(', ');
  return unnamed
    ? `mail programs will not offer the tracker's key for ${unnamed}: run "postern tracker-key add-addresses", and publish the key again`
    : null;
}

/** Adds a user ID for each of our addresses that the key lacks. Its fingerprint and all else in it stay. */
export async function addAddresses(config: Config, key: PrivateKey): Promise<PrivateKey> {
  const unnamed = unnamedAddresses(config, key);
  if (unnamed.length === 0) return key;
  // The newest self-signature may decide when a key expires, so the new ones repeat that.
  const end = await key.getExpirationTime();
  const { privateKey: renamed } = await reformatKey({
    privateKey: key,
    // The first is marked as the primary one, and is dropped below.
    userIDs: [config.tracker.address, ...unnamed].map((address) => userIdFor(config, address)),
    keyExpirationTime: end instanceof Date ? (end.getTime() - key.getCreationTime().getTime()) / 1000 : 0,
    format: 'object',
  }).catch((error: unknown) => {
    throw invalid(
      verbatim(`no user ID can be added to this key (${(error as Error).message})`),
      verbatim('Add them with gpg --quick-add-uid where its primary key is, and import it again.'),
    );
  });
  key.users.push(...renamed.users.slice(1));
  return keep(config, key);
}

export async function importTrackerKey(
  config: Config,
  bytes: Buffer,
  passphrase?: string,
): Promise<PrivateKey> {
  const { keys, fault } = await readKeyBytes(bytes);
  if (fault) throw unusableKey(fault);
  const locked = keys.find((key) => key.isPrivate());
  if (!locked)
    throw invalid(
      verbatim('the file holds no private OpenPGP key'),
      verbatim('Export one with gpg --export-secret-keys --armor.'),
    );
  const key = locked.isDecrypted()
    ? locked
    : await decryptKey({ privateKey: locked, passphrase: passphrase ?? '' }).catch((error: unknown) => {
        const { message } = error as Error;
        throw passphrase && !/passphrase/i.test(message)
          ? unusableKey(say('key-cannot-unlock', { cause: message }))
          : invalid(verbatim('the key is locked'), verbatim('Give its passphrase with --passphrase-file.'));
      });
  const unfit = await encryptionFault(key);
  if (unfit) throw invalid(verbatim(`nothing can be encrypted to this key (${english(unfit)})`));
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

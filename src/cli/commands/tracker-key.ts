import type { Key, PrivateKey } from 'openpgp';
import { type Config, loadConfig } from '../../config/load.js';
import { trackerKeyFile } from '../../identity/key-files.js';
import { fingerprintOf } from '../../identity/openpgp/public-keys.js';
import {
  addAddresses,
  adviceOnAddresses,
  generateTrackerKey,
  importTrackerKey,
  readTrackerKeys,
} from '../../identity/openpgp/tracker-key.js';
import { verbatim } from '../../language/words.js';
import { refused } from '../../tracker/refusals.js';
import { readInput } from '../input.js';
import { type Invocation, requireAdmin } from '../session.js';
import { print, printJson, warn } from '../terminal.js';

function printTrackerKey({ json }: Invocation, key: Key, file: string): void {
  if (json) printJson({ fingerprint: fingerprintOf(key), file });
  else print(`The tracker's key is ${fingerprintOf(key)}, kept in ${file}`);
}

export async function generateOwn(invocation: Invocation, options: { replace?: boolean }): Promise<void> {
  await requireAdmin(invocation);
  const config = loadConfig(invocation);
  const { path } = trackerKeyFile(config);
  if (!options.replace && (await readTrackerKeys({ path, required: false })).length > 0) {
    throw refused('bad-value', verbatim(`${path} holds a key already; --replace adds a new one before it`));
  }
  printTrackerKey(invocation, await generateTrackerKey(config), path);
}

export async function importOwn(
  invocation: Invocation,
  file: string,
  options: { passphraseFile?: string },
): Promise<void> {
  await requireAdmin(invocation);
  const config = loadConfig(invocation);
  const passphrase =
    options.passphraseFile && (await readInput(options.passphraseFile)).toString().replace(/\r?\n$/, '');
  const key = await importTrackerKey(config, await readInput(file), passphrase);
  printTrackerKey(invocation, key, trackerKeyFile(config).path);
  const advice = adviceOnAddresses(config, key);
  if (advice) warn(advice);
}

async function currentKey(config: Config): Promise<PrivateKey> {
  const [key] = await readTrackerKeys(trackerKeyFile(config));
  if (!key)
    throw refused(
      'not-found',
      verbatim('the tracker has no key; make one with "postern tracker-key generate"'),
    );
  return key;
}

export async function addOwnAddresses(invocation: Invocation): Promise<void> {
  await requireAdmin(invocation);
  const config = loadConfig(invocation);
  printTrackerKey(
    invocation,
    await addAddresses(config, await currentKey(config)),
    trackerKeyFile(config).path,
  );
}

export async function exportOwn(invocation: Invocation): Promise<void> {
  const config = loadConfig(invocation);
  const key = await currentKey(config);
  const advice = adviceOnAddresses(config, key);
  if (advice) warn(advice);
  const armored = key.toPublic().armor();
  if (invocation.json) printJson({ fingerprint: fingerprintOf(key), armored });
  else process.stdout.write(armored);
}

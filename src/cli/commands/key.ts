import type { Key } from 'openpgp';
import { type Config, loadConfig } from '../../config/load.js';
import { addKey, type KeySummary, listKeys, listPendingKeys, setKeyTrust } from '../../identity/key-admin.js';
import { trackerKeyFile } from '../../identity/openpgp/key-file.js';
import { fingerprintOf } from '../../identity/openpgp/public-keys.js';
import { generateTrackerKey, importTrackerKey, readTrackerKeys } from '../../identity/openpgp/tracker-key.js';
import { requireOnEverything } from '../../tracker/permissions.js';
import { refused } from '../../tracker/refusals.js';
import { readInput } from '../input.js';
import { type Invocation, reading } from '../session.js';
import { printRows } from '../table.js';
import { print, printJson } from '../terminal.js';

function printKeys(json: boolean, keys: KeySummary[]): void {
  printRows(json, keys, {
    FINGERPRINT: (key) => key.fingerprint,
    TRUST: (key) => key.trust,
    USER: (key) => key.username,
    'USER IDS': (key) => key.userIds.join(', ') + (key.fault ? `; it ${key.fault}` : ''),
  });
}

export async function add(invocation: Invocation, user: string, file: string): Promise<void> {
  const bytes = await readInput(file);
  await reading(invocation, async ({ tracker, actor, json }) => {
    const key = await addKey(tracker, actor, user, bytes);
    if (json) printJson(key);
    else printKeys(false, [key]);
  });
}

/** Without a user, the keys that wait for approval. */
export function list(invocation: Invocation, user: string | undefined): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) => {
    printKeys(
      json,
      await (user === undefined ? listPendingKeys(tracker, actor) : listKeys(tracker, actor, user)),
    );
  });
}

export function setTrust(
  invocation: Invocation,
  fingerprint: string,
  trust: 'admin-key' | 'revoked',
  user?: string,
): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) =>
    printKeys(json, await setKeyTrust(tracker, actor, fingerprint, trust, user)),
  );
}

function printTrackerKey({ json }: Invocation, key: Key, file: string): void {
  if (json) printJson({ fingerprint: fingerprintOf(key), file });
  else print(`The tracker's key is ${fingerprintOf(key)}, kept in ${file}`);
}

/** The key is a file, so the database is needed only to look up whom `--as` names. */
async function configForWriting(invocation: Invocation): Promise<Config> {
  if (invocation.as !== undefined)
    await reading(invocation, ({ tracker, actor }) => requireOnEverything(tracker, actor, 'Edit'));
  return loadConfig(invocation);
}

export async function generateOwn(invocation: Invocation, options: { replace?: boolean }): Promise<void> {
  const config = await configForWriting(invocation);
  const { path } = trackerKeyFile(config);
  if (!options.replace && (await readTrackerKeys({ path, required: false })).length > 0) {
    throw refused('bad-value', `${path} holds a key already; --replace adds a new one before it`);
  }
  printTrackerKey(invocation, await generateTrackerKey(config), path);
}

export async function importOwn(
  invocation: Invocation,
  file: string,
  options: { passphraseFile?: string },
): Promise<void> {
  const config = await configForWriting(invocation);
  const passphrase =
    options.passphraseFile && (await readInput(options.passphraseFile)).toString().replace(/\r?\n$/, '');
  printTrackerKey(
    invocation,
    await importTrackerKey(config, await readInput(file), passphrase),
    trackerKeyFile(config).path,
  );
}

export async function exportOwn(invocation: Invocation): Promise<void> {
  const [key] = await readTrackerKeys(trackerKeyFile(loadConfig(invocation)));
  if (!key)
    throw refused('not-found', 'the tracker has no key; make one with "postern tracker-key generate"');
  const armored = key.toPublic().armor();
  if (invocation.json) printJson({ fingerprint: fingerprintOf(key), armored });
  else process.stdout.write(armored);
}

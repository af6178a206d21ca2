import type { Tracker } from '../tracker/tracker.js';
import { userByName } from '../tracker/users/users.js';
import { KEY_KINDS, type KeyKind, keysByUser, type UserKey } from './keys.js';
import type { Holder, Sealing, Wrap } from './scheme.js';
import { schemeOf } from './schemes.js';

type Store = Pick<Tracker, 'config' | 'db'>;

/** How one mail is signed, encrypted or both. */
export interface Sealed {
  kind: KeyKind;
  wrap: Wrap;
}

/** The work with keys that outgoing mail needs. */
export interface Sealer {
  hasKey(username: string): Promise<boolean>;
  /** Signs too, if the tracker signs with that kind of key. Throws if the user has no key. */
  encrypting(username: string): Promise<Sealed>;
  /** Null unless the tracker signs its mail. */
  signing(username: string | undefined): Promise<Sealed | null>;
}

export async function openSealer(tracker: Tracker): Promise<Sealer> {
  const { config, db } = tracker;
  const sealings = new Map<KeyKind, Sealing>();
  const signers: Sealed[] = [];
  for (const kind of KEY_KINDS.filter((each) => config[each].sign)) {
    const sealing = await (await schemeOf(kind)).sealing(config);
    sealings.set(kind, sealing);
    if (sealing.sign) signers.push({ kind, wrap: sealing.sign });
  }
  return {
    hasKey: async (username) => (await recipientKeys(tracker, username)).length > 0,
    async encrypting(username) {
      const keys = await recipientKeys(tracker, username);
      const kind = keys[0]?.kind;
      if (!kind) throw new Error(`nothing can be encrypted to the keys of ${username} any more`);
      const sealing = sealings.get(kind) ?? (await (await schemeOf(kind)).sealing(config));
      return { kind, wrap: sealing.encryptTo(keys) };
    },
    async signing(username) {
      if (signers.length < 2) return signers[0] ?? null;
      // Far more mail programs can verify S/MIME, so only those who are known to use OpenPGP get that.
      const keys = (username === undefined ? null : await keysByUser(db.facts, username)) ?? [];
      const usesOpenPgp = keys.some((key) => key.kind === 'openpgp' && key.trust.endsWith('-key'));
      return signers.find(({ kind }) => (kind === 'openpgp') === usesOpenPgp) ?? null;
    },
  };
}

export async function holderNamed({ config, db: { facts } }: Store, username: string): Promise<Holder> {
  return { config, facts, username, addresses: (await userByName(facts, username))?.addresses ?? [] };
}

/**
 * The keys that mail to a user is encrypted to now, all of one kind and one trust. `encryptsWith` is the fingerprint of
 * the key or subkey. Once an admin or an authority has vouched for any key, one that merely came with the first mail is
 * no longer used.
 */
export async function recipientKeys(
  store: Store,
  username: string,
): Promise<(UserKey & { encryptsWith: string })[]> {
  const stored = (await keysByUser(store.db.facts, username)) ?? [];
  if (stored.length === 0) return [];
  const vouched = ['admin-key', 'domain'];
  const holder = await holderNamed(store, username);
  for (const trust of stored.some((key) => vouched.includes(key.trust)) ? vouched : ['self-key']) {
    for (const kind of KEY_KINDS) {
      const usable = [];
      for (const key of stored.filter((each) => each.trust === trust && each.kind === kind)) {
        const found = await (await schemeOf(kind)).encryptionOf(holder, key);
        if ('fingerprint' in found) usable.push({ ...key, encryptsWith: found.fingerprint });
      }
      if (usable.length > 0) return usable;
    }
  }
  return [];
}

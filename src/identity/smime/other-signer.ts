import { askAlone } from '../../store/lookups.js';
import type { Holder } from '../scheme.js';
import type { Seal } from '../unwrap.js';

const domainOf = (address: string): string => address.slice(address.lastIndexOf('@'));

/**
 * Whether the signer is another user, or someone of another domain. A stranger of the sender's own domain is not taken
 * for another, because a company's gateway may sign all its mail with one certificate.
 */
export async function isSignedByAnother(
  { facts, username, addresses }: Holder,
  { cms }: Pick<Seal, 'cms'>,
  address: string,
): Promise<boolean> {
  const aliases = cms?.signers.map(({ alias }) => alias) ?? [];
  const carried =
    cms?.certificates.filter((each) => each.aliases.some((alias) => aliases.includes(alias))) ?? [];
  const named = carried.flatMap((each) => each.addresses);
  if (named.some((each) => addresses.includes(each))) return false;
  const holders = await askAlone<{ username: string; trust: string }>(
    facts,
    `select username, trust from keys where aliases && $1::text[] and trust in ('self-key', 'domain', 'admin-key')
     union all select username, 'address' from addresses where address = any ($2)`,
    [[...aliases, ...carried.map(({ keyAlias }) => keyAlias)], named],
  );
  // Anyone can copy another's serial number and public key into the certificate of their first mail.
  if (holders.some((each) => each.username === username && each.trust === 'admin-key')) return false;
  if (holders.some((each) => each.username !== username)) return true;
  return named.length > 0 && !named.some((each) => domainOf(each) === domainOf(address));
}

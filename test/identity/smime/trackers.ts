import { setUp } from '../../support/postern.js';
import { authority, type Party, person, rsaKey } from '../../support/smime.js';

export const root = authority('Example Root');
export const issuing = authority('Example Mail CA', { issuer: root });

export const trackerCertificate = () =>
  person('tracker@localhost', { issuer: issuing, key: rsaKey('tracker') });

interface Files {
  authorities?: Party[];
  lists?: (string | Buffer)[];
  /** The tracker's own, the current one first. */
  own?: Party[];
  /** More settings under `[smime]`, and further tables. */
  toml?: string;
}

export function setUpSmime({ authorities = [root], lists = [], own = [], toml = '' }: Files = {}) {
  const settings = [
    '[authentication]',
    authorities.length > 0 && 'smime_ca = "ca.pem"',
    lists.length > 0 && `smime_crls = ${JSON.stringify(lists.map((_list, index) => `${index}.crl`))}`,
    '[smime]',
    own.length > 0 && 'certificate = "tracker.pem"\nkey = "tracker.key"',
    toml,
  ];
  const postern = setUp(settings.filter(Boolean).join('\n'));
  postern.write('ca.pem', authorities.map(({ pem }) => pem).join(''));
  for (const [index, list] of lists.entries()) postern.write(`${index}.crl`, list);
  function useOwn(...parties: Party[]) {
    postern.write('tracker.pem', [...parties, ...(parties[0]?.chain ?? [])].map(({ pem }) => pem).join(''));
    postern.write('tracker.key', parties.map(({ keyPem }) => keyPem).join(''), 0o600);
  }
  useOwn(...own);
  return {
    ...postern,
    useOwn,
    addCertificate: (user: string, { pem }: Party) =>
      postern.json('key', 'add', user, postern.write('added.pem', pem)),
    keysOf: async (user: string) =>
      Object.fromEntries(
        (await postern.json('key', 'list', user)).map((key) => [key.fingerprint, key.trust]),
      ),
    /** The trust that a mail gets, and what its receipt says of the signature. */
    async judge(...given: Parameters<typeof postern.deliver>) {
      const { trust, explanation, outcome } = await postern.deliver(...given);
      const said = explanation.filter((line: string) => /^(?:Signature|Authority|Fault):/.test(line));
      return `${trust ?? outcome}; ${said.join('; ')}`;
    },
  };
}

export async function startSmime(files?: Files) {
  const postern = setUpSmime(files);
  return { ...postern, ...(await postern.serve()) };
}

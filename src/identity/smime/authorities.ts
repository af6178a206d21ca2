/** The operator's authorities and their revocation lists. */
import { readNamedFile } from '../../config/files.js';
import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import type { Certificate } from './certificate.js';
import { blocksOf, certificatesIn } from './pem.js';
import { isListOf, readList, type RevocationList } from './revocation.js';

export interface Authorities {
  certificates: Certificate[];
  lists: RevocationList[];
}

const loaded = new WeakMap<Config, Promise<Authorities>>();

/** The files are read once for each configuration, and so again by a reload. */
export function authoritiesOf(config: Config): Promise<Authorities> {
  const authorities = loaded.get(config) ?? load(config);
  loaded.set(config, authorities);
  authorities.catch(() => loaded.delete(config));
  return authorities;
}

async function load({
  authentication: { smime_ca: bundles = [], smime_crls: files = [] },
}: Config): Promise<Authorities> {
  const certificates = bundles.flatMap((file) => {
    const found = readCertificateFile('authentication.smime_ca', file);
    const personal = found.find((each) => !each.isAuthority && !isOldRoot(each));
    if (personal) {
      throw new ConfigError(
        `authentication.smime_ca: "${personal.label}" in ${file} is no authority's certificate; enter a person's with "postern key add"`,
      );
    }
    return found;
  });
  const lists = files.flatMap(readListFile);
  for (const list of lists) {
    const namesakes = certificates.filter(({ subject }) => subject === list.issuer);
    const verdicts = await Promise.all(namesakes.map((authority) => isListOf(list, authority)));
    if (namesakes.length > 0 && !verdicts.includes(true)) {
      throw new ConfigError(
        `authentication.smime_crls: the list in ${list.file} has no good, strong signature by "${list.issuerLabel}"; download it again`,
      );
    }
  }
  return { certificates, lists };
}

export const isOldRoot = ({ isVersion1, subject, issuer }: Certificate): boolean =>
  isVersion1 && subject === issuer;

export function readCertificateFile(setting: string, file: string): Certificate[] {
  const found = certificatesIn(readNamedFile(setting, file));
  if (found.length === 0) throw new ConfigError(`${setting}: ${file} holds no certificate`);
  return found.map((certificate, index) => {
    if (!certificate) throw new ConfigError(`${setting}: certificate ${index + 1} in ${file} cannot be read`);
    return certificate;
  });
}

function readListFile(file: string): RevocationList[] {
  const blocks = blocksOf(readNamedFile('authentication.smime_crls', file), /^X509 CRL$/);
  if (blocks.length === 0)
    throw new ConfigError(`authentication.smime_crls: ${file} holds no revocation list`);
  return blocks.map((der) => {
    const list = readList(der, file);
    if (typeof list === 'string') throw new ConfigError(`authentication.smime_crls: ${file} ${list}`);
    return list;
  });
}

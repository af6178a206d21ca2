/** Revocation lists (RFC 5280, section 5). They come only from the operator's files, and never from a mail or a URL. */
import { Enumerated, Integer, Sequence } from 'asn1js';
import { CertificateRevocationList, IssuingDistributionPoint, RevokedCertificate } from 'pkijs';
import { childrenOf, readBer } from '../../mail/ber.js';
import { isSignedWith } from './algorithms.js';
import { type Certificate, type Issued, issuedOf, serialOf } from './certificate.js';
import { allows, issuingFault } from './fitness.js';
import { labelOf } from './names.js';

const DELTA = '2.5.29.27';
const DISTRIBUTION_POINT = '2.5.29.28';
const REASON = '2.5.29.21';
/** A delta list gives this reason for a certificate that is no longer on hold. */
const REMOVED_FROM_LIST = 8;
/** About 100,000 certificates, which take a second to read. */
export const LARGEST_LIST = 4 * 1024 * 1024;

export interface RevocationList extends Issued {
  file: string;
  issuerLabel: string;
  nextUpdate: Date | null;
  /** It holds only the changes since a full list. */
  isDelta: boolean;
  serials: Set<string>;
  /** By `keyAlias`, the authorities that its signature has been checked against. */
  checked: Map<string, Promise<boolean>>;
}

/** Gives the cause instead, for the operator. */
export function readList(der: Buffer, file: string): RevocationList | string {
  if (der.length > LARGEST_LIST) return `is larger than ${LARGEST_LIST / 2 ** 20} MiB`;
  try {
    return parse(der, file);
  } catch {
    return 'is no revocation list, or is damaged';
  }
}

function parse(der: Buffer, file: string): RevocationList | string {
  const element = readBer(der, der.length);
  if (!element) throw new Error('no BER');
  // PKI.js takes long over each entry, so they are taken out, and it gets only the rest.
  const fields = childrenOf(childrenOf(element)[0]);
  const position = fields.findIndex((field, index) => index > 2 && field instanceof Sequence);
  const entries = position < 0 ? [] : childrenOf(fields.splice(position, 1)[0]);
  const parsed = new CertificateRevocationList({ schema: element });

  const extensions = parsed.crlExtensions?.extensions ?? [];
  const unknown = extensions.find(
    ({ critical, extnID }) => critical && ![DELTA, DISTRIBUTION_POINT].includes(extnID),
  );
  if (unknown) return `has the critical extension ${unknown.extnID}, which is not supported`;
  const scope: unknown = extensions.find(({ extnID }) => extnID === DISTRIBUTION_POINT)?.parsedValue;
  if (scope instanceof IssuingDistributionPoint && scope.indirectCRL)
    return 'is an indirect list, which is not supported';

  const isDelta = extensions.some(({ extnID }) => extnID === DELTA);
  const serials = (isDelta ? entries.filter((entry) => !isRemoval(entry)) : entries).map((entry) => {
    const [serial] = childrenOf(entry);
    if (!(serial instanceof Integer)) throw new Error('no serial number');
    return serialOf(serial);
  });
  return {
    ...issuedOf(parsed),
    file,
    issuerLabel: labelOf(parsed.issuer),
    nextUpdate: parsed.nextUpdate?.value ?? null,
    isDelta,
    serials: new Set(serials),
    checked: new Map(),
  };
}

function isRemoval(entry: unknown): boolean {
  const { extensions = [] } = new RevokedCertificate({ schema: entry }).crlEntryExtensions ?? {};
  const reason: unknown = extensions.find(({ extnID }) => extnID === REASON)?.parsedValue;
  return reason instanceof Enumerated && reason.valueBlock.valueDec === REMOVED_FROM_LIST;
}

/**
 * Neither the list's signature nor its age is asked for here, because it can only lower trust. So a thief gains nothing by
 * leaving the authority's certificate out of the mail.
 */
export function isListed(lists: RevocationList[], { issuer, serial }: Certificate): boolean {
  return lists.some((list) => list.issuer === issuer && list.serials.has(serial));
}

export async function isIssuedBy(
  { issuer, method, body, signature }: Issued,
  authority: Certificate,
): Promise<boolean> {
  return (
    issuer === authority.subject &&
    method !== null &&
    isSignedWith(authority.spki, method, Buffer.from(body, 'base64'), signature)
  );
}

export async function isListOf(list: RevocationList, authority: Certificate): Promise<boolean> {
  if (list.issuer !== authority.subject || !allows(authority, 'lists') || issuingFault(list)) return false;
  const checking = list.checked.get(authority.keyAlias) ?? isIssuedBy(list, authority);
  list.checked.set(authority.keyAlias, checking);
  return checking;
}

export function isStale({ nextUpdate }: RevocationList, now: Date): boolean {
  return nextUpdate !== null && nextUpdate < now;
}

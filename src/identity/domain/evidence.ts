import type { Config } from '../../config/load.js';
import { headerValues } from '../../mail/headers.js';
import type { Reading } from '../unwrap.js';

/** What SPF, DKIM and DMARC say about the From domain. */
export interface DomainEvidence {
  /** SPF or DKIM passes and aligns with From. */
  aligned: boolean;
  /** What the domain asks for this mail, if it fails DMARC. */
  policy: 'reject' | 'quarantine' | null;
  /** A DNS failure left it open whether the mail is aligned. */
  unsure: boolean;
  /** Where only DKIM is aligned: the headers that it covers. Anyone may have added the others. */
  signedHeaders?: string[] | undefined;
  /** A To or Cc header is among the others. */
  unsignedRecipients?: boolean;
  summary: string;
}

/** The SMTP client, where it is not a trusted relay. */
export interface Stranger {
  address: string;
  helo: string;
  mailFrom: string;
}

/** DKIM signs the lowest of repeated headers and we read the topmost, so a repeat could pass for signed. */
const singular = [
  'subject',
  'to',
  'cc',
  'content-type',
  'content-transfer-encoding',
  'in-reply-to',
  'references',
  'message-id',
];

export function noEvidence(summary: string): DomainEvidence {
  return { aligned: false, policy: null, unsure: false, summary };
}

/** Behind a trusted relay or a pipe the client's address says nothing, so no DNS query is made. */
export async function checkDomain(
  config: Config,
  raw: Buffer,
  reading: Reading,
  stranger: Stranger | null,
): Promise<DomainEvidence> {
  const { from, headers } = reading.outer;
  if (!from) return noEvidence('the mail names no sender');
  const domain = from.address.slice(from.address.lastIndexOf('@') + 1);
  const { trusted_authserv: authservs } = config.authentication;
  let evidence = noEvidence(
    'not checked, as the mail came from a trusted relay or a pipe without trusted results',
  );
  if (stranger) {
    evidence = await (await import('./dns-checks.js')).checkWithDns(config, raw, headers, domain, stranger);
  } else if (authservs.length > 0 && headerValues(headers, 'authentication-results').length > 0) {
    evidence = (await import('./relay-results.js')).readRelayResults(headers, authservs, domain) ?? evidence;
  }
  const doubt = (evidence.aligned || evidence.unsure) && doubtAbout(reading);
  if (doubt) return noEvidence(`${evidence.summary}, but ${doubt}`);
  const isUnsigned = (name: string): boolean =>
    evidence.signedHeaders?.includes(name) === false && headerValues(headers, name).length > 0;
  return { ...evidence, unsignedRecipients: ['to', 'cc'].some(isUnsigned) };
}

function doubtAbout({ outer }: Reading): string | null {
  if (!outer.soleAuthor) return 'the mail does not have exactly one From header with one author';

  const repeated = singular.find((name) => headerValues(outer.headers, name).length > 1);
  return repeated ? `the mail has several ${repeated} headers` : null;
}

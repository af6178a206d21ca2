import type { Config } from '../../config/load.js';
import { english } from '../../language/voice.js';
import { isSentence, say, type Sentence } from '../../language/words.js';
import { type Header, headerValues } from '../../mail/mime/headers.js';
import type { Reading } from '../unwrap.js';
import { aligns, domainOf } from './alignment.js';
import { standInIds } from './dkim.js';
import { type DomainEvidence, type DomainQuestion, noEvidence, SPF_FAILURES } from './evidence.js';
import { isOwnEnvelope } from './forwarding.js';
import { judgeReport } from './relay-results.js';
import { parseResults } from './results-header.js';
import { type ReadBytes, readSignedMail } from './signed-mail.js';
import type { UntrustedClient } from './spf.js';
import { findReport } from './trusted-results.js';

export interface DomainProof {
  /** If DKIM is the only proof, this is parsed from the signed bytes alone. */
  reading: Reading;
  by: 'server' | 'dkim';
  /** Ids that stand in for a Message-ID that is not signed, so that a replayed copy is recognised. */
  ids: string[];
}

export interface DomainFinding extends Omit<DomainEvidence, 'proof'> {
  proved: DomainProof | null;
}

export interface Arrived {
  raw: Buffer;
  reading: Reading;
  envelopeSender: string | undefined;
  client: UntrustedClient | null;
}

/** DKIM signs the lowest of repeated headers and mail programs show the topmost, so a repeat could pass for signed. */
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

/**
 * A suspicious mail loses its proof, but its DMARC policy still applies. Otherwise a forger would make
 * the mail suspicious on purpose.
 */
export async function checkDomain(config: Config, arrived: Arrived, read: ReadBytes): Promise<DomainFinding> {
  const { raw, reading } = arrived;
  const domain = domainOf(reading.outer.from?.address ?? '');
  const { proof, ...evidence } = await gatherEvidence(config, arrived, domain);
  const doubt = doubtAbout(reading);
  const unproved = { proved: null, ...evidence };
  if (!proof) return unproved;

  const coverage = proof.by === 'dkim' ? proof.coverage : null;
  const content = doubt ?? (coverage ? await readSignedMail(coverage, reading.message, read) : reading);
  if (isSentence(content))
    return { ...unproved, summary: `${evidence.summary}, but ${english(content)}`, fault: content };
  const hasSignature = headerValues(reading.outer.headers, 'dkim-signature').length > 0;
  const ids = hasSignature ? standInIds(raw, domain) : [];
  return { ...unproved, proved: { reading: content, by: proof.by, ids } };
}

/** Behind a trusted relay or a pipe the client's address says nothing, so no DNS query is made. */
async function gatherEvidence(config: Config, arrived: Arrived, domain: string): Promise<DomainEvidence> {
  const { raw, client, envelopeSender } = arrived;
  const { outer } = arrived.reading;
  const ours = [config.tracker.address, ...config.addresses.keys()];
  const question: DomainQuestion = {
    raw,
    domain,
    isOwnEnvelope: (sender) => isOwnEnvelope(sender, outer, ours),
  };
  if (client) return (await import('./dns-checks.js')).checkWithDns(config, question, client);

  const isTenantsDomain = (): boolean => ours.some((address) => aligns(address, domain));
  if (
    config.authentication.trusted_provider === 'microsoft' &&
    isInsideTenant(outer.headers) &&
    isTenantsDomain()
  )
    return { ...noEvidence('Microsoft reports a sender inside the tenant'), proof: { by: 'server' } };
  const report = findReport(config, outer.headers);
  if (!report) return noEvidence('not checked, as the mail has no results from a trusted relay or provider');
  return {
    ...judgeReport(report, {
      ...question,
      envelopeSender,
      soleAuthor: outer.soleAuthor,
      headers: outer.headers,
    }),
    failsSpf: report.results.some(
      ({ method, verdict }) => method === 'spf' && SPF_FAILURES.includes(verdict),
    ),
  };
}

function doubtAbout({ outer }: Reading): Sentence | null {
  if (!outer.soleAuthor) return say('domain-several-authors');
  const repeated = singular.find((name) => headerValues(outer.headers, name).length > 1);
  return repeated ? say('domain-repeated-header', { header: repeated }) : null;
}

/** A connector that an admin declared secure, through which mail from anywhere may come. */
const EXTERNALLY_SECURED = '10';

/**
 * Whether a signed-in user of the tenant sent the mail. Such mail passes no SPF or DKIM check. Exchange
 * marks it with a header that it strips from all mail that comes from outside.
 */
function isInsideTenant(headers: Header[]): boolean {
  const values = (name: string): string[] => headerValues(headers, name).map((value) => value.toLowerCase());
  const cameFromOutside = values('authentication-results').some((value) =>
    parseResults(value).results.some(
      ({ method, verdict, comments }) =>
        method === 'compauth' || (method === 'spf' && (verdict !== 'none' || /ip is +\w/.test(comments))),
    ),
  );
  const wasPassedOn = ['resent-from', 'x-ms-exchange-inbox-rules-loop'].some(
    (name) => values(name).length > 0,
  );
  return (
    values('x-ms-exchange-organization-authas').join() === 'internal' &&
    !values('x-ms-exchange-organization-authmechanism').includes(EXTERNALLY_SECURED) &&
    !values('x-ms-exchange-crosstenant-authas').includes('anonymous') &&
    !cameFromOutside &&
    !wasPassedOn
  );
}

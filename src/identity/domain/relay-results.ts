/** Judges what a trusted relay or provider reports, by the same rules as our own DNS checks. */
import { aligns, domainOf, organizationOf } from './alignment.js';
import { coverageOf, hasControls, signaturesOf, splitRaw, weaknessOf } from './dkim.js';
import { policyNamed } from './dmarc.js';
import { type DomainEvidence, type DomainQuestion, FORWARDED, noEvidence, type Policy } from './evidence.js';
import type { Result } from './results-header.js';
import type { Report } from './trusted-results.js';

/** The properties that name whom each method checked, as the various servers write them. */
const identities: Record<string, string[]> = {
  spf: ['smtp.mailfrom', 'envelope-from', 'smtp.mail'],
  dkim: ['header.d', 'header.i'],
  dmarc: ['header.from'],
};

/** An indented DKIM-Signature. A relay may verify it, while we would parse it as part of the header above. */
const FOLDED_SIGNATURE = /\n[ \t]+dkim-signature[ \t]*:\s*\w+[ \t]*=/i;

export interface RelayQuestion extends DomainQuestion {
  /** The envelope sender, if the way in tells it. */
  envelopeSender: string | undefined;
  /** All parsers agree on who is in From. */
  soleAuthor: boolean;
}

export function judgeReport({ server, results }: Report, question: RelayQuestion): DomainEvidence {
  const { domain, envelopeSender = '' } = question;
  const aboutDomain = results.filter((result) => aligns(identityOf(result), domain));
  const find = (method: string, verdict: string): Report['results'][number] | undefined =>
    aboutDomain.find((result) => result.method === method && result.verdict === verdict);
  const says = (what: string, fault?: string): DomainEvidence =>
    noEvidence(`${server} reports ${what} for ${domain}`, fault);

  const failure = find('dmarc', 'fail');
  if (failure) return { ...says('a DMARC failure'), policy: policyOf(failure, domain) };
  const hasDmarc = (some: Result[]): boolean =>
    some.some(({ method, verdict }) => method === 'dmarc' && verdict !== 'permerror');
  // A forger can put a second author in From, so that the relay applies that domain's policy or none. Hold such mail.
  if (!question.soleAuthor && results.some(({ method }) => method === 'dmarc') && !hasDmarc(aboutDomain))
    return { ...says('no DMARC result'), policy: 'quarantine' };

  // A mail has one envelope, so it has one SPF result. A second was injected through text that the relay repeats.
  const spf =
    results.filter(
      ({ method, properties }) => method === 'spf' && identities.spf?.some((name) => properties.has(name)),
    ).length > 1
      ? undefined
      : find('spf', 'pass');
  // Some servers report only the envelope's domain.
  const reported = (spf && identityOf(spf)) ?? domain;
  const sender =
    !/.@/.test(reported) && aligns(envelopeSender, domainOf(reported)) ? envelopeSender : reported;
  const isOwn = question.isOwnEnvelope(sender);
  if (spf && isOwn) return { ...says('an aligned SPF pass'), proof: { by: 'server' } };

  // A DMARC pass implies DKIM only if SPF cannot have caused it. A forwarder's envelope can pass SPF.
  const pass = find('dkim', 'pass') ?? (spf || !isOwn ? undefined : find('dmarc', 'pass'));
  if (!pass) return spf ? says('an aligned SPF pass', FORWARDED) : says('no aligned SPF or DKIM pass');
  const what = pass.method === 'dkim' ? 'an aligned DKIM pass' : 'a DMARC pass';
  // The relay does not say what a DKIM signature covers, nor reliably which passed, so all must be strong.
  const mail = splitRaw(question.raw);
  const signatures = signaturesOf(mail, domain);
  const weakness = signatures.map(weaknessOf).find(Boolean);
  if (weakness) return says(what, `DKIM counts for nothing, as ${weakness}`);
  if (
    mail.fields.some((field) => field.name === '' || hasControls(field) || FOLDED_SIGNATURE.test(field.text))
  )
    return says(what, 'the headers are malformed, so the relay may have checked others than we read');
  if (signatures.length === 0 && !pass.isTopmost) return says(what, 'the mail has no such signature');
  const coverage = signatures.length > 0 ? coverageOf(mail, signatures) : null;
  return { ...says(what), proof: { by: 'dkim', coverage } };
}

function identityOf({ method, properties }: Result): string | undefined {
  return identities[method]?.map((name) => properties.get(name)).find(Boolean);
}

/** Servers tell the policy in a comment or in a property, each in its own way. */
function policyOf(failure: Result, domain: string): Policy | null {
  const inComments = [...failure.comments.matchAll(/([\w.-]+)=([\w.]+)/g)];
  const told = new Map([
    ...inComments.map(([, name = '', value = '']) => [name, value] as const),
    ...failure.properties,
  ]);
  // Google names in header.from the domain whose record it found, and lists all of that record's policies.
  const isInherited = domain !== organizationOf(domain) && identityOf(failure) !== domain;
  const names = [
    'policy.evaluated-disposition',
    'd.eval',
    ...(isInherited ? ['sp'] : []),
    ...['p', 'policy', 'policy.dmarc', 'policy.published-domain-policy', 'action'],
  ];
  const [, test, name] =
    /^(pct\.)?(?:o\.?)?(\w+)/.exec(names.map((each) => told.get(each)).find(Boolean) ?? '') ?? [];
  return policyNamed(name, test !== undefined || told.get('t') === 'y');
}

/** Judges what a trusted relay or provider reports, by the same rules as our own DNS checks. */
import { say, type Sentence } from '../../language/words.js';
import type { Header } from '../../mail/mime/headers.js';
import { aligns, domainOf } from './alignment.js';
import { coverageOf, hasControls, signaturesOf, splitRaw, weaknessOf } from './dkim.js';
import { type DomainEvidence, type DomainQuestion, FORWARDED, noEvidence } from './evidence.js';
import { overrideOf, policyOf } from './relay-policy.js';
import type { Result } from './results-header.js';
import type { Report } from './trusted-results.js';

/** The properties that name whom each method checked, as the various servers write them. */
const identities = new Map([
  ['spf', ['smtp.mailfrom', 'envelope-from', 'smtp.mail']],
  ['dkim', ['header.d', 'header.i']],
  ['dmarc', ['header.from']],
]);

/** An indented DKIM-Signature. A relay may verify it, while we would parse it as part of the header above. */
const FOLDED_SIGNATURE = /\n[ \t]+dkim-signature[ \t]*:\s*\w+[ \t]*=/i;

export interface RelayQuestion extends DomainQuestion {
  /** The envelope sender, if the way in tells it. */
  envelopeSender: string | undefined;
  /** All parsers agree on who is in From. */
  soleAuthor: boolean;
  headers: Header[];
}

/**
 * A relay's `temperror` stands in the mail for good, so a later try would fare no better. Where our own DNS failure
 * defers a mail because of DMARC, the relay's has it held.
 */
export function judgeReport(report: Report, question: RelayQuestion): DomainEvidence {
  const { domain } = question;
  const failure = report.results.find(
    (result) => result.method === 'dmarc' && result.verdict === 'fail' && aligns(identityOf(result), domain),
  );
  const unfinished = report.results.filter(
    (result) =>
      identities.has(result.method) &&
      result.verdict === 'temperror' &&
      aligns(identityOf(result) ?? domain, domain),
  );
  const dmarc = failure ?? unfinished.find(({ method }) => method === 'dmarc');
  // Without the DMARC record, nobody knows whether the domain asks for strict alignment.
  const aligned = report.results.filter((result) => aligns(identityOf(result), domain, dmarc !== undefined));
  if (!failure && (unfinished.length === 0 || aligned.some(({ verdict }) => verdict === 'pass')))
    return judgePasses(report, aligned, question);

  const fault = unfinished.length > 0 ? say('domain-dns-failure') : undefined;
  if (!dmarc) {
    const { summary, policy } = judgePasses(report, aligned, question);
    return { ...noEvidence(summary, fault), policy };
  }
  const asked = policyOf(dmarc, domain);
  const mayBeStrict = failure ? Boolean(asked) : asked !== null;
  const policy = fault && mayBeStrict ? 'quarantine' : (asked ?? null);
  const override = policy && overrideOf(report, dmarc, question.headers);
  const summary = `${report.server} reports ${failure ? 'a DMARC failure' : 'no DMARC result'} for ${domain}`;
  return override && override.policy !== policy
    ? { ...noEvidence(`${summary}, and ${override.why}`, fault), policy: override.policy }
    : { ...noEvidence(summary, fault), policy };
}

function judgePasses(
  { server, results }: Report,
  aboutDomain: Report['results'],
  question: RelayQuestion,
): DomainEvidence {
  const { domain, envelopeSender = '' } = question;
  const find = (method: string, verdict: string): Report['results'][number] | undefined =>
    aboutDomain.find((result) => result.method === method && result.verdict === verdict);
  const says = (what: string, fault?: Sentence): DomainEvidence =>
    noEvidence(`${server} reports ${what} for ${domain}`, fault);

  const hasDmarc = (some: Result[]): boolean =>
    some.some(({ method, verdict }) => method === 'dmarc' && verdict !== 'permerror');
  // A forger can put a second author in From, so that the relay applies that domain's policy or none. Hold such mail.
  if (!question.soleAuthor && results.some(({ method }) => method === 'dmarc') && !hasDmarc(aboutDomain))
    return { ...says('no DMARC result'), policy: 'quarantine' };

  // A mail has one envelope, so it has one SPF result. A second was injected through text that the relay repeats.
  const spf =
    results.filter(
      ({ method, properties }) =>
        method === 'spf' && identities.get(method)?.some((name) => properties.has(name)),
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
  if (weakness) return says(what, say('dkim-weak', { weakness }));
  if (
    mail.fields.some((field) => field.name === '' || hasControls(field) || FOLDED_SIGNATURE.test(field.text))
  )
    return says(what, say('domain-malformed-headers'));
  if (signatures.length === 0 && !pass.isTopmost) return says(what, say('domain-signature-missing'));
  const coverage = signatures.length > 0 ? coverageOf(mail, signatures) : null;
  return { ...says(what), proof: { by: 'dkim', coverage } };
}

function identityOf({ method, properties }: Result): string | undefined {
  return identities
    .get(method)
    ?.map((name) => properties.get(name))
    .find(Boolean);
}

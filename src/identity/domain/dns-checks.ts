import type { Config } from '../../config/load.js';
import { aligns } from './alignment.js';
import { affordable, coverageOf, signaturesOf, splitRaw, weaknessOf } from './dkim.js';
import { dkimVerifier, findKeyRecord } from './dkim-verify.js';
import { findDmarcRecord } from './dmarc.js';
import { resolverFor } from './dns/resolver.js';
import { type DomainEvidence, type DomainQuestion, FORWARDED, noEvidence, SPF_FAILURES } from './evidence.js';
import { checkSpf, type UntrustedClient } from './spf.js';

/**
 * mailauth checks SPF. DMARC is judged here, because its own check lets a relaxed match satisfy
 * a strict policy, and needs a record before it looks at alignment.
 */
export async function checkWithDns(
  config: Config,
  question: DomainQuestion,
  client: UntrustedClient,
): Promise<DomainEvidence> {
  const { domain } = question;
  const resolver = resolverFor(config);
  const mail = splitRaw(question.raw);
  // The keys are fetched meanwhile, though they are needed only if SPF proves nothing.
  const signatures = affordable(signaturesOf(mail, domain)).map((signature) => ({
    signature,
    key: findKeyRecord(signature, resolver),
  }));
  // A proxy may be unable to name the client, and a sender such as <root> has no domain.
  const hasSpfSubject = client.address !== '' && (client.mailFrom === '' || /.@/.test(client.mailFrom));
  const [record, spfResult] = await Promise.all([
    findDmarcRecord(resolver, domain).catch(() => 'failed' as const),
    hasSpfSubject ? checkSpf(client, resolver) : null,
  ]);
  const { policy = null, strictSpf = false, strictDkim = false } = record === 'failed' ? {} : (record ?? {});
  const isAligned = spfResult && aligns(spfResult.domain, domain, strictSpf);
  const spfSays = isAligned ? spfResult.result : spfResult ? 'unaligned' : 'none';
  if (spfSays === 'pass' && question.isOwnEnvelope(client.mailFrom))
    return { ...noEvidence(`SPF passes and aligns with ${domain}`), proof: { by: 'server' } };

  const verifyDkim = dkimVerifier(mail);
  const aligned = await Promise.all(
    signatures
      .filter(({ signature }) => aligns(signature.tags.get('d'), domain, strictDkim))
      .map(async ({ signature, key }) => ({ signature, result: await verifyDkim(signature, key) })),
  );
  const passing = aligned.flatMap(({ signature, result }) => (result === 'pass' ? signature : []));
  const sound = passing.find((signature) => !weaknessOf(signature));
  if (sound) {
    const proof = { by: 'dkim', coverage: coverageOf(mail, [sound]) } as const;
    return { ...noEvidence(`DKIM passes and aligns with ${domain}`), proof };
  }

  // A weak signature or a forwarder's SPF earns no trust from us, but does satisfy DMARC, so no policy applies.
  const asked = passing.length > 0 || spfSays === 'pass' ? null : policy;
  if (spfSays === 'temperror' || aligned.some(({ result }) => result === 'temperror'))
    return { ...noEvidence(`a DNS failure left ${domain} unchecked`), policy: asked, unsure: true };
  const dkimSays = passing.length > 0 ? 'pass' : (aligned[0]?.result ?? 'none');
  const dmarcSays = record === 'failed' ? 'DNS failure' : `p=${asked ?? 'none'}`;
  const weakness = passing.map(weaknessOf).find(Boolean);
  const fault = weakness
    ? `DKIM counts for nothing, as ${weakness}`
    : spfSays === 'pass'
      ? FORWARDED
      : undefined;
  return {
    ...noEvidence(`${domain} is checked (SPF: ${spfSays}; DKIM: ${dkimSays}; DMARC: ${dmarcSays})`, fault),
    policy: asked,
    failsSpf: passing.length === 0 && SPF_FAILURES.includes(spfResult?.result ?? 'none'),
  };
}

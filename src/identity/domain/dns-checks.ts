import { Resolver } from 'node:dns/promises';
import { dkimVerify } from 'mailauth/lib/dkim/verify.js';
import { spf } from 'mailauth/lib/spf/index.js';
import type { Config } from '../../config/load.js';
import type { Header } from '../../mail/headers.js';
import { aligns, coveredBy, organizationOf, parseTags, weaknessOf } from './alignment.js';
import { type DomainEvidence, noEvidence, type Stranger } from './evidence.js';

/** Each costs a DNS query and perhaps a pass over the body. */
const MOST_SIGNATURES = 10;

type Resolve = (name: string, type: string) => Promise<string[][] | string[]>;

interface DmarcRecord {
  policy: DomainEvidence['policy'];
  strictSpf: boolean;
  strictDkim: boolean;
}

/**
 * mailauth checks SPF and DKIM. DMARC is judged here, because its own check lets a relaxed match satisfy
 * a strict policy, and needs a record before it looks at alignment.
 */
export async function checkWithDns(
  config: Config,
  raw: Buffer,
  headers: Header[],
  domain: string,
  client: Stranger,
): Promise<DomainEvidence> {
  const signatures = headers
    .filter(({ name }) => name === 'dkim-signature')
    .map(({ value }) => parseTags(value));
  const worthVerifying =
    signatures.length <= MOST_SIGNATURES && signatures.some((tags) => aligns(tags.get('d'), domain));
  const [record, spfResult, dkimResults] = await withResolver(config, (resolver) =>
    Promise.all([
      findRecord(resolver, domain).catch(() => 'failed' as const),
      spf({ ip: client.address, helo: client.helo, sender: client.mailFrom, resolver }),
      worthVerifying ? dkimVerify(raw, { resolver }).then(({ results }) => results) : [],
    ]),
  );
  const { policy = null, strictSpf = false, strictDkim = false } = record === 'failed' ? {} : (record ?? {});
  const spfSays = aligns(spfResult.domain, domain, strictSpf) ? spfResult.status.result : 'unaligned';
  const aligned = dkimResults.filter((result) => aligns(result.signingDomain, domain, strictDkim));
  // Each with every header that has its b=: a copy must not hide a weakness.
  const passing = aligned
    .filter((result) => result.status.result === 'pass')
    .map((result) =>
      signatures.filter((tags) => tags.get('b') === (result as { signature?: string }).signature),
    );
  const sound = passing.find((copies) => copies.length > 0 && !copies.some(weaknessOf));

  if (spfSays === 'pass') return { ...noEvidence(`SPF passes and aligns with ${domain}`), aligned: true };
  if (sound)
    return {
      ...noEvidence(`DKIM passes and aligns with ${domain}`),
      aligned: true,
      signedHeaders: coveredBy(sound),
    };
  // DMARC is satisfied by a weak signature, though we are not.
  const asked = passing.length > 0 ? null : policy;
  if (spfSays === 'temperror' || aligned.some((result) => result.status.result === 'temperror')) {
    return { aligned: false, policy: asked, unsure: true, summary: `a DNS failure left ${domain} unchecked` };
  }
  const weakness = passing.flat().map(weaknessOf).find(Boolean);
  const dkimSays = weakness ? `passes, but ${weakness}` : (aligned[0]?.status.result ?? 'none');
  const dmarcSays = record === 'failed' ? 'DNS failure' : `p=${asked ?? 'none'}`;
  return {
    ...noEvidence(`not proved for ${domain} (SPF: ${spfSays}; DKIM: ${dkimSays}; DMARC: ${dmarcSays})`),
    policy: asked,
  };
}

/** All queries of one mail share one deadline. Past it they fail as a time-out does. */
async function withResolver<T>(
  { authentication }: Config,
  work: (resolve: Resolve) => Promise<T>,
): Promise<T> {
  const deadline = AbortSignal.timeout(authentication.dns_seconds * 1000);
  const resolver = new Resolver({ timeout: 1000, tries: 4 });
  if (authentication.dns_servers.length > 0) resolver.setServers(authentication.dns_servers);
  deadline.addEventListener('abort', () => resolver.cancel());
  return work(async (name, type) => {
    try {
      deadline.throwIfAborted();
      return (await resolver.resolve(name, type)) as string[][] | string[];
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // mailauth knows these two as "no such record", and only a time-out as temporary.
      const known =
        code === 'ENODATA' ? code : code === 'ENOTFOUND' || code === 'EBADNAME' ? 'ENOTFOUND' : 'ETIMEOUT';
      throw Object.assign(new Error(`${type} query failed`), { code: known });
    }
  });
}

/** RFC 7489, section 6.6.3. A `pct` below 100 is taken as the next milder policy for all mail, not by lot. */
async function findRecord(resolve: Resolve, domain: string): Promise<DmarcRecord | null> {
  for (const name of new Set([domain, organizationOf(domain)])) {
    const rows = await resolve(`_dmarc.${name}`, 'TXT').catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code === 'ETIMEOUT') throw error;
      return [];
    });
    const [text, ...more] = rows
      .map((row) => [row].flat().join('').toLowerCase())
      .filter((row) => /^v\s*=\s*dmarc1\b/.test(row));
    if (text === undefined) continue;
    if (more.length > 0) return null;
    const tags = parseTags(text);
    const asked = (name === domain ? undefined : tags.get('sp')) ?? tags.get('p') ?? '';
    const severity = ['quarantine', 'reject'].indexOf(asked) - (Number(tags.get('pct') ?? 100) < 100 ? 1 : 0);
    return {
      policy: (['quarantine', 'reject'] as const)[severity] ?? null,
      strictSpf: tags.get('aspf') === 's',
      strictDkim: tags.get('adkim') === 's',
    };
  }
  return null;
}

import { domainToASCII } from 'node:url';
import { getDomain } from 'tldts';

/** Private suffixes count, or one customer of a hosting domain could vouch for another. */
export function organizationOf(domain: string): string {
  return getDomain(domain, { allowPrivateDomains: true }) ?? domain;
}

/** RFC 7489, section 3.1. `identity` is a domain or an address. */
export function aligns(identity: string | undefined, fromDomain: string, strict = false): boolean {
  const domain = domainToASCII(identity?.slice(identity.lastIndexOf('@') + 1) ?? '');
  return (
    domain !== '' && (strict ? domain === fromDomain : organizationOf(domain) === organizationOf(fromDomain))
  );
}

/** The `name=value;` lists of DKIM and DMARC (RFC 6376, section 3.2). */
export function parseTags(text: string): Map<string, string> {
  const tags = text.replace(/\s/g, '').split(';');
  return new Map(
    tags.map((tag) => [tag.split('=', 1).join('').toLowerCase(), tag.slice(tag.indexOf('=') + 1)]),
  );
}

/** The headers that all of these DKIM signatures cover. */
export function coveredBy(signatures: Map<string, string>[]): string[] | undefined {
  const [first, ...others] = signatures.map((tags) => new Set(tags.get('h')?.toLowerCase().split(':')));
  return first && [...first].filter((name) => others.every((other) => other.has(name)));
}

/** Why a DKIM signature that verifies still leaves room to put words in the author's mouth. */
export function weaknessOf(tags: Map<string, string>): string | null {
  const signed = coveredBy([tags]) ?? [];
  if (tags.has('l')) return 'it has l=, so text can be added';
  if (!signed.includes('subject') || !signed.includes('from')) return 'it does not cover Subject and From';
  return tags.get('a')?.toLowerCase() === 'rsa-sha1' ? 'it uses SHA-1' : null;
}

/**
 * Whether an authority vouches for an address: path validation (RFC 5280, section 6; RFC 8550, section 4). PKI.js has an
 * engine for it, but that ignores path lengths, purposes and a root's name constraints, lets a lower authority widen
 * what a higher one permits, and follows a circle of certificates without end.
 */
import { say, type Sentence } from '../../language/words.js';
import { type Authorities, isOldRoot } from './authorities.js';
import type { Certificate } from './certificate.js';
import { allows, dayOf, generalFault, issuingFault, MAIL_PROTECTION } from './fitness.js';
import { isAllowed } from './names.js';
import { isIssuedBy, isListed, isListOf, isStale, type RevocationList } from './revocation.js';

/** A mail's certificates can be made to issue each other in very many ways. */
const MOST_STEPS = 32;

/** From a person's certificate up to one of the operator's. */
type Path = [Certificate, ...Certificate[]];

/**
 * Gives the authorities between the certificate and the operator's, or why none vouches for one of the addresses.
 * The caller checks that the certificate itself is fit for its use.
 */
export async function vouchers(
  authorities: Authorities,
  [own, ...carried]: Path,
  addresses: readonly string[],
  now: Date,
): Promise<Certificate[] | Sentence> {
  let first: Sentence | undefined;
  for await (const path of pathsFrom([own], authorities.certificates, carried, { steps: MOST_STEPS })) {
    const fault = ownFault(own, addresses) ?? (await pathFault(path, authorities.lists, now));
    if (!fault) return path.slice(1, -1);
    first ??= fault;
  }
  return first ?? say('smime-no-authority');
}

/** A path goes on as far as the operator's file does, so that a root's limits bind an intermediate that is in it too. */
async function* pathsFrom(
  path: Path,
  trusted: Certificate[],
  carried: Certificate[],
  left: { steps: number },
): AsyncGenerator<Path, void> {
  const [own, ...above] = path;
  const last = above.at(-1) ?? own;
  const isAnchored = above.length > 0 && trusted.includes(last);
  const others = isAnchored ? [] : carried.filter(({ body }) => !trusted.some((each) => each.body === body));
  let isTop = isAnchored;
  for (const issuer of [...trusted, ...others]) {
    const isRepeat = above.some(
      ({ subject, keyAlias }) => subject === issuer.subject && keyAlias === issuer.keyAlias,
    );
    if (issuer.subject !== last.issuer || isRepeat) continue;
    if (left.steps-- <= 0) return;
    if (!(await isIssuedBy(last, issuer))) continue;
    isTop = false;
    yield* pathsFrom([...path, issuer], trusted, carried, left);
  }
  if (isTop) yield path;
}

/** A certificate that names no purpose may have been issued for anything, so it must name this one. */
function ownFault(
  { purposes, addresses: named }: Certificate,
  addresses: readonly string[],
): Sentence | null {
  if (!purposes?.includes(MAIL_PROTECTION)) return say('smime-other-purpose');
  return named.some((address) => addresses.includes(address)) ? null : say('smime-other-address');
}

async function pathFault(path: Path, lists: RevocationList[], now: Date): Promise<Sentence | null> {
  const [own, ...above] = path;
  for (const [index, authority] of above.entries()) {
    const isTop = index === above.length - 1;
    // An authority that renews its own key does not count as a further one (RFC 5280, section 6.1.4).
    const between = above.slice(0, index).filter(({ subject, issuer }) => subject !== issuer);
    const fault =
      generalFault(authority, now) ??
      (isTop ? null : issuingFault(authority)) ??
      (isListed(lists, authority) ? say('certificate-on-list') : null) ??
      (mayIssue(authority, isTop) ? null : say('certificate-no-authority')) ??
      (between.length > authority.pathLength ? say('certificate-path-too-long') : null) ??
      (allowsNames(authority, [own, ...between]) ? null : say('certificate-other-names'));
    if (fault) return say('smime-authority-unfit', { name: authority.label, fault });
    const unknown = await listFault(authority, lists, now);
    if (unknown) return unknown;
  }
  return null;
}

function mayIssue(authority: Certificate, isTop: boolean): boolean {
  return (authority.isAuthority || (isTop && isOldRoot(authority))) && allows(authority, 'certificates');
}

function allowsNames({ constraints }: Certificate, below: Certificate[]): boolean {
  return !constraints || below.every(({ names }) => names.every((name) => isAllowed(constraints, name)));
}

/** Once the operator keeps a list for an authority, that vouches for nobody while none is genuine and current. */
async function listFault(
  authority: Certificate,
  lists: RevocationList[],
  now: Date,
): Promise<Sentence | null> {
  const named = lists.filter(({ issuer }) => issuer === authority.subject);
  if (named.length === 0) return null;
  const verdicts = await Promise.all(named.map((list) => isListOf(list, authority)));
  const genuine = named.filter(({ isDelta }, index) => verdicts[index] && !isDelta);
  const name = authority.label;
  if (genuine.length === 0) return say('smime-list-unverified', { name });
  if (genuine.some((list) => !isStale(list, now))) return null;
  const due = Math.max(...genuine.map(({ nextUpdate }) => Number(nextUpdate)));
  return say('smime-list-stale', { name, day: dayOf(new Date(due)) });
}

import { type Header, headerValues } from '../../mail/headers.js';
import { aligns, coveredBy, parseTags, weaknessOf } from './alignment.js';
import { type DomainEvidence, noEvidence } from './evidence.js';

interface Clause {
  /** The words outside comments, such as `dkim=pass` and `header.d=example.org`. */
  words: string[];
  comments: string;
}

/**
 * Reads the topmost Authentication-Results (RFC 8601) of a trusted server. The sender may have written
 * any that stand below it. Null if there is none.
 */
export function readRelayResults(
  headers: Header[],
  authservs: string[],
  domain: string,
): DomainEvidence | null {
  for (const value of headerValues(headers, 'authentication-results')) {
    const [first, ...results] = parseClauses(value);
    const server = authservs.find((name) => name.toLowerCase() === first?.words[0]);
    if (server) return judge(server, results, headers, domain);
  }
  return null;
}

function judge(server: string, results: Clause[], headers: Header[], domain: string): DomainEvidence {
  const having = (method: string, result: string, properties: string[]): Clause | undefined =>
    results.find(
      (clause) => clause.words[0] === `${method}=${result}` && aligns(property(clause, properties), domain),
    );
  const spf = (result: string): Clause | undefined => having('spf', result, ['smtp.mailfrom']);
  const dkim = (result: string): Clause | undefined => having('dkim', result, ['header.d', 'header.i']);
  const dmarc = (result: string): Clause | undefined => having('dmarc', result, ['header.from']);
  const says = (summary: string): DomainEvidence => noEvidence(`${server} reports ${summary} for ${domain}`);

  const failure = dmarc('fail');
  if (failure) return { ...says('a DMARC failure'), policy: policyOf(failure) };
  if (spf('pass')) return { ...says('an aligned SPF pass'), aligned: true };
  if (!dkim('pass') && !dmarc('pass')) return says('no aligned SPF or DKIM pass');
  // The results do not say how much a signature covers, nor reliably which one passed.
  const signatures = headerValues(headers, 'dkim-signature')
    .map(parseTags)
    .filter((tags) => aligns(tags.get('d'), domain));
  const weakness = signatures.map(weaknessOf).find(Boolean);
  if (weakness) return says(`a DKIM pass, but ${weakness},`);
  return {
    ...says(`${dkim('pass') ? 'an aligned DKIM' : 'a DMARC'} pass`),
    aligned: true,
    signedHeaders: coveredBy(signatures),
  };
}

function property({ words }: Clause, names: string[]): string | undefined {
  const word = names.map((name) => words.find((each) => each.startsWith(`${name}=`))).find(Boolean);
  return word?.slice(word.indexOf('=') + 1);
}

/** Servers tell the policy in a comment or in a property, each in its own way. */
function policyOf(failure: Clause): DomainEvidence['policy'] {
  const told = `${failure.comments} ${failure.words.join(' ')}`;
  const policy =
    /(?:^|\s)(?:p|policy|policy\.dmarc|policy\.published-domain-policy|action)=o?(reject|quarantine)/.exec(
      told,
    )?.[1];
  return policy === 'reject' || policy === 'quarantine' ? policy : null;
}

/** Quoted strings and comments hold the sender's own text, so a `;` or a result in them must count for nothing. */
function parseClauses(value: string): Clause[] {
  const clauses: { text: string; comments: string }[] = [];
  let clause = { text: '', comments: '' };
  let depth = 0;
  let quoted = false;
  for (const [token] of value.toLowerCase().matchAll(/\\?./gs)) {
    if (quoted) {
      quoted = token !== '"';
      if (quoted) clause.text += /^[\w.@-]$/.test(token) ? token : '_';
    } else if (token === '(' || (token === ')' && depth > 0)) {
      depth += token === '(' ? 1 : -1;
      clause.text += ' ';
      clause.comments += ' ';
    } else if (depth > 0) clause.comments += token;
    else if (token === '"') quoted = true;
    else if (token !== ';') clause.text += token;
    else {
      clauses.push(clause);
      clause = { text: '', comments: '' };
    }
  }
  return [...clauses, clause].map(({ text, comments }) => ({
    words: text.replace(/\s+/g, ' ').replace(/ ?= ?/g, '=').trim().split(' '),
    comments,
  }));
}

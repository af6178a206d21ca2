import { RelayError } from './blame.js';
import type { Envelope, Line } from './line.js';

const ATOM = String.raw`[\w!#$%&'*+/=?^\x60{|}~\u0080-\uffff-]+`;
const DOT_STRING = new RegExp(`^${ATOM}(?:\\.${ATOM})*$`);

/** Addresses are stored without the quotes that some need on the wire (RFC 5321, section 4.1.2). */
function quotedAddress(address: string): string {
  const at = address.lastIndexOf('@');
  const local = address.slice(0, at);
  if (DOT_STRING.test(local) || /^".*"$/.test(local)) return address;
  return `"${local.replace(/["\\]/g, '\\$&')}"${address.slice(at)}`;
}

export const needsUtf8 = (address: string): boolean => /[^\0-\x7f]/.test(address);

/** The envelope as this relay may be told it. RFC 6531, section 3.2 forbids UTF-8 unless it is offered. */
export function envelopeFor(line: Line, { from, to }: Envelope): Envelope {
  const unfit = line.offers('SMTPUTF8') ? undefined : [from, to].find(needsUtf8);
  if (unfit === undefined) return { from: quotedAddress(from), to: quotedAddress(to) };
  // The reply that the relay itself would have to give.
  const [stage, reply] =
    unfit === from ? (['sender', '553 5.1.7'] as const) : (['recipient', '553 5.6.7'] as const);
  throw new RelayError(`the relay does not offer SMTPUTF8, which the ${stage}'s address needs`, stage, reply);
}

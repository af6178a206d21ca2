import { english } from '../../language/voice.js';
import { say, type Sentence } from '../../language/words.js';
import type { Coverage } from './dkim.js';

export type Policy = 'reject' | 'quarantine';

export interface DomainEvidence {
  /**
   * `server`: one of the domain's own servers handed this very mail over. `dkim`: the domain signed the
   * bytes of `coverage`, and anyone may have sent them on. Without `coverage` a relay reports a
   * signature that the mail no longer has.
   */
  proof: { by: 'server' } | { by: 'dkim'; coverage: Coverage | null } | null;
  /** What the domain asks for this mail, if it fails DMARC. */
  policy: Policy | null;
  /** A DNS failure left it open whether there is a proof. */
  unsure: boolean;
  /** A DNS failure left it open what the domain asks, and nothing that aligns has passed. */
  isPolicyUnknown?: boolean;
  summary: string;
  /** The envelope's domain says that the server which sent the mail is not one of its own. */
  failsSpf?: boolean;
  /** Why a check that passed still earns no trust. The refusal tells the sender this. */
  fault?: Sentence | undefined;
}

export function noEvidence(summary: string, fault?: Sentence): DomainEvidence {
  return {
    proof: null,
    policy: null,
    unsure: false,
    summary: fault ? `${summary}, but ${english(fault)}` : summary,
    fault,
  };
}

export interface DomainQuestion {
  raw: Buffer;
  /** Of the From address. */
  domain: string;
  /** Whether an envelope sender that passes SPF shows that the author's server sent the mail. */
  isOwnEnvelope(sender: string): boolean;
}

export const FORWARDED = say('domain-forwarded');

export const SPF_FAILURES = ['fail', 'softfail'];

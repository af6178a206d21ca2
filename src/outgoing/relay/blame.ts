/** What a relay's refusal is about. Only the recipient and the content can make a mail fail for good. */

/** Where in the dialogue it went wrong. `data` is the DATA command, and `content` all that follows it. */
export type Stage = 'greeting' | 'login' | 'sender' | 'recipient' | 'data' | 'content';

export class RelayError extends Error {
  constructor(
    message: string,
    readonly stage: Stage,
    /** The relay's words, with their code. Empty if it said nothing. */
    readonly reply = '',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export type Blame =
  /** This recipient or this content, for good. */
  | 'mail'
  /** This mail, for now. */
  | 'later'
  /** Our account or sender address is refused for this mail. Other mail may still pass. */
  | 'permission'
  /** Our account, for any mail. */
  | 'account'
  /** Perhaps we have more connections than the relay allows. */
  | 'crowding'
  /** The relay, or the way to it. */
  | 'relay';

/*
 * Enhanced codes are from RFC 3463 and 4954, and from Google's and Microsoft's lists. The words are needed too:
 * Postfix and Exim refuse a sender or a client only at RCPT, and Exchange does so after the content.
 */
const CROWDED =
  /^(?:421|432)|^4.{3}4\.3\.2|concurren|thread limit|too many (?:\w+ ){0,2}(?:connections|sessions)/i;
const SPENT = new RegExp(
  [
    String.raw`^.{4}5\.(?:4\.5|2\.25\d|7\.(?:70[58]|750|23[23])|1\.90)\b|^554.5\.2\.2\b|Submission.*Quota`,
    String.raw`\b(?:sending|send|relay|submission|daily|hourly|monthly|rate|account)[ -](?:\w+ ){0,2}(?:quota|limit)`,
    String.raw`too many (?:e-?mails|messages)|\b(?:e-?mails|messages) per (?:hour|day|minute)|\bcredits\b|sending (?:is )?(?:paused|suspended|disabled)`,
    String.raw`OutboundSpam|\bsending activity`,
  ].join('|'),
  'i',
);
const NOT_PERMITTED = new RegExp(
  [
    String.raw`^53[0458]|^.{4}5\.(?:1\.[78]|7\.(?:[89]|1[0-4]|2[0-7]|30|57|60|64|139|50\d|6\d\d)|3\.5)\b`,
    String.raw`\bsender(?!'s message)|\bsend ?as|\bfrom[ :-]+(?:address|header|domain|field)|not owned by|not verified|unverified`,
    String.raw`\brelay(?:ing)?\b.{0,20}(?:denied|not (?:permitted|allowed)|prohibited|disallowed)|rcpthosts|(?:to|not|invalid credentials for) relay\b`,
    String.raw`authenticat|\bAUTH\b|\bpolicy\b.{0,30}quota|\bclient host|\bhelo\b|\bSTARTTLS\b|\byour (?:account|ip|domain)\b|not (?:allowed|authori[sz]ed|permitted) to (?:send\b(?! to\b)|perform)`,
  ].join('|'),
  'i',
);
/** After the content, "the account" can only be ours. At RCPT it may be the recipient's. */
const LOCKED =
  /\b(?:account|user|tenant)\b.{0,30}(?:suspended|disabled|blocked|locked)|\bquota\b|^.{4}5\.2\.2\b/i;
const OF_RECIPIENT =
  /^.{4}5\.1\.(?:[1-46]|10)\b|recipient address rejected|\b(?:user unknown|unknown user|no such user|mailbox for user)\b/i;
const OF_CONTENT = /^.{4}5\.(?:3\.4|2\.3|6\.\d+)\b|\b(?:message|mail) (?:size|(?:is )?too (?:big|large))/i;

export function blameFor({ stage, reply, cause }: RelayError): Blame {
  // An address that the reply repeats could hold any of the words.
  const words = reply.replace(/\S+@\S+/g, '');
  const isBeforeMail = stage === 'greeting' || stage === 'login';
  if (!reply) return isBeforeMail && isHangUp(cause) ? 'crowding' : 'relay';
  if (CROWDED.test(words)) return 'crowding';
  if (!reply.startsWith('5')) return isBeforeMail || stage === 'sender' ? 'crowding' : 'later';
  if (isBeforeMail) return 'account';
  if (stage === 'sender') return OF_CONTENT.test(words) ? 'mail' : 'account';
  if (SPENT.test(words) && !OF_CONTENT.test(words)) return 'account';
  if (/^.{4}5\.1\.(?:1|10)\b/.test(words) && !/\bsender address/i.test(words)) return 'mail';
  if (NOT_PERMITTED.test(words)) return 'permission';
  if (stage === 'recipient' || OF_RECIPIENT.test(words) || OF_CONTENT.test(words)) return 'mail';
  // At DATA the relay has taken the recipient, and has yet to see the content.
  return stage === 'data' || LOCKED.test(words) ? 'permission' : 'mail';
}

/** Some relays and firewalls drop a surplus connection without a word. */
function isHangUp(cause: unknown): boolean {
  const { code, originalCode } = (cause ?? {}) as { code?: string; originalCode?: string };
  return code === 'ECONNECTION' || originalCode === 'ECONNRESET' || originalCode === 'EPIPE';
}

/** A mail that is only about its sender's keys changes those, and opens no item. */

import { type KeyEvidence, keyWrites } from '../../identity/key-evidence.js';
import type { UserKey } from '../../identity/keys.js';
import { isRevoke, withoutPastedKeys } from '../../identity/succession.js';
import { english } from '../../language/voice.js';
import { say, sentences, type Words } from '../../language/words.js';
import { successorNotices } from '../../outgoing/key-notices.js';
import { automaticAnswers } from '../../outgoing/outbox.js';
import { causeOf, mayBeAnswered } from '../answerable.js';
import type { Sender } from '../identify.js';
import { duplicateMarker } from '../log/duplicates.js';
import type { ProvedMail } from '../mail.js';
import type { Verdict } from '../verdict.js';

/** A longer text is filed, because it may say more than that here is a key. */
const LONGEST_NOTE = 500;

export function isKeyMail(mail: ProvedMail, { isNew, proof: { keys } }: Sender): boolean {
  const { rules, message, subject, destination } = mail;
  const isMeant = keys.revocations.length + keys.successors.length > 0;
  const updatesSigner =
    keys.signature?.trust === 'admin-key' && keys.updates.some(({ trust }) => trust === 'admin-key');
  if (isNew || !(isMeant || updatesSigner)) return false;
  if (subject.designator || destination.designator || message.attachments.length > 0) return false;
  if (!message.commands.every(isRevoke) || subject.assignments.length > 0) return false;
  const note = withoutPastedKeys(message.authored).trim();
  if (note.length > LONGEST_NOTE) return false;
  if (isMeant || note === '') return true;
  // Thunderbird attaches the key to every mail, so the first report after a prolongation brings an update too.
  const said: string[] = `${message.subject} ${note}`.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? [];
  const hasOneOf = (list: Words): boolean =>
    rules.languages.known.some((tag) =>
      rules.languages
        .voice('customer', tag)
        .say(list)
        .split(/\s+/)
        .some((word) => said.includes(word)),
    );
  return hasOneOf(say('key-words')) && hasOneOf(say('key-update-words'));
}

function newsOf({ revocations, successors }: KeyEvidence, key: UserKey): Words {
  const { fingerprint } = key;
  if (key.trust === 'revoked') return say('key-news-revoked', { fingerprint });
  if (revocations.includes(key)) return say('key-news-subkey-revoked', { fingerprint });
  if (successors.includes(key)) return say('key-news-successor', { fingerprint });
  return say(key.trust === 'pending' ? 'key-news-pending' : 'key-news-updated', { fingerprint });
}

/** For a mail that is filed: what it did to keys on purpose, and what it meant to and did not. */
export function remarksOnKeys(commands: string[], keys: KeyEvidence): Words[] {
  const { revocations, successors, objections } = keys;
  const isInVain = revocations.length === 0 && commands.some((line) => /^\/revoke\b/i.test(line));
  return [
    ...[...revocations, ...successors].map((key) => newsOf(keys, key)),
    ...objections.map((objection) => sentences(say('remark-key-not-taken'), objection)),
    ...(isInVain ? [say('remark-nothing-revoked')] : []),
  ];
}

export async function answerKeyMail(mail: ProvedMail, { user, proof }: Sender): Promise<Verdict> {
  const { rules, facts, from, run, destination } = mail;
  const { updates, successors, objections } = proof.keys;
  const news = [...updates.map((key) => newsOf(proof.keys, key)), ...objections];
  const content = {
    ...causeOf(mail),
    template: 'key-news',
    subject: say('subject-key-news'),
    through: destination.address,
    variables: { news },
  };
  return {
    outcome: 'answered',
    marker: await duplicateMarker(mail),
    writes: [
      ...keyWrites(proof.keys, user.username),
      ...(run.tells ? await successorNotices(rules, facts, user.username, successors) : []),
      ...(mayBeAnswered(mail, proof)
        ? await automaticAnswers(rules, facts, [{ kind: 'answer', recipient: from.address, content }])
        : []),
    ],
    remarks: [...news, say('key-news-not-filed')].map(english),
    explanation: ["It is only about its sender's keys"],
  };
}

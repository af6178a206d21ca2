import type { ImapFlow } from 'imapflow';
import type { ImapAccount } from '../../config/settings.js';
import { describeError } from './connect.js';
import { DELETED, keepsFlag } from './marking.js';

/**
 * Why mail in the open mailbox could not be marked as done, as far as can be told without marking one; else null.
 * It makes `move_to` if that is missing. `waiting` is the UID of a mail that waits, if there is one.
 */
export async function obstacleToMarking(
  client: ImapFlow,
  { mailbox, move_to, flag }: ImapAccount,
  waiting: number | undefined,
): Promise<string | null> {
  const mark = move_to ? DELETED : flag;
  const needed = move_to ? 'te' : flag === '\\Seen' ? 's' : 'w';
  const isAllowed =
    keepsFlag(client, mark) &&
    (await holdsRights(client, mailbox, needed)) &&
    // A harmless probe: a waiting mail lacks the flag, so removing the flag changes nothing.
    (waiting === undefined || (await client.messageFlagsRemove(String(waiting), [mark], { uid: true })));
  if (!isAllowed)
    return move_to
      ? `mail may not be deleted from ${mailbox}, so it cannot be moved; grant that right, or leave move_to out`
      : `the flag ${flag} may not be set in ${mailbox}; grant that right, or set move_to`;
  if (!move_to) return null;

  const exists = await client.status(move_to, { messages: true }).then(Boolean, () => false);
  const refusal = exists ? null : await client.mailboxCreate(move_to).then(() => null, describeError);
  if (refusal !== null) return `${move_to} is missing, and cannot be made: ${refusal}`;
  return (await holdsRights(client, move_to, 'i')) ? null : `mail may not be put into ${move_to}`;
}

interface Answer {
  attributes?: { value?: unknown }[];
}

/** The library has no method for MYRIGHTS, and its way to send any command is left out of its types. */
interface Commands {
  exec(
    command: string,
    attributes: { type: string; value: string }[],
    options: { untagged: Record<string, (answer: Answer) => void> },
  ): Promise<{ next(): void }>;
}

/** The letters are those of RFC 4314. True if the server does not say. */
async function holdsRights(client: ImapFlow, mailbox: string, needed: string): Promise<boolean> {
  if (!client.capabilities.has('ACL')) return true;
  let held = needed;
  const MYRIGHTS = ({ attributes }: Answer): void => {
    const rights = attributes?.[1]?.value;
    // The older RFC 2086 has one letter for deleting and expunging.
    if (typeof rights === 'string') held = /[te]/.test(rights) ? rights : rights.replace('d', 'te');
  };
  await (client as unknown as Commands)
    .exec('MYRIGHTS', [{ type: 'STRING', value: mailbox }], { untagged: { MYRIGHTS } })
    .then(
      (response) => response.next(),
      () => undefined,
    );
  return needed.split('').every((right) => held.includes(right));
}

/** A key's whole life by mail: an approved key vouches for it, an admin approves it, and it revokes itself. */
import { fileEntity, mail, multipart, textEntity } from '../../support/mail.js';
import { DESK } from '../cast.js';
import type { Dice } from '../dice.js';
import { keysOf, successorOf } from '../keys.js';
import { collectMail } from '../ways-out/mail.js';
import type { World } from '../world.js';
import { checkAccounts } from './account.js';
import { asAdmin } from './admin.js';
import { sendUnfiled } from './mail.js';

export async function succeedKey(world: World, dice: Dice) {
  const { ledger, drawn } = world;
  const isApproved = ([address, { fingerprint }]) =>
    ledger.holderOf(address)?.keys[fingerprint] === 'admin-key';
  const holders = Object.entries(keysOf(drawn)).filter(isApproved);
  if (holders.length === 0) return false;
  const [from, old] = dice.oneOf(holders, ([address]) => address);
  const { name, keys, isRetired } = ledger.holderOf(from)!;
  const successor = await successorOf(from, dice.oneOf(['OpenPGP', 'S/MIME'] as const));
  if (isRetired || successor.fingerprint in keys) return false;
  const becomes = (trust: string) => ({ keys: { ...keys, [successor.fingerprint]: trust } });

  async function signed(signer, entity: string, step: string) {
    const id = `<${world.act.key}.${step}@mail.example>`;
    const raw = mail({ from, to: DESK, subject: 'My key', id, entity: await signer.sign(entity) });
    const outcome = await sendUnfiled(world, from, Buffer.from(raw, 'latin1'));
    if (outcome !== 'answered') world.fail(12, `a mail about the key of ${name} is ${outcome}`);
  }

  world.tell(`${name} mails a new ${successor.kind} key, signed with the old ${old.kind} one`);
  const file = fileEntity({ name: 'new.asc', content: successor.armored });
  await signed(old, multipart('mixed', textEntity(`My new key, ${Date.now()}.`), file), 'new');
  await checkAccounts(world, 'bring a successor', true, becomes('pending'), name);
  const told = (await collectMail(world)).filter(({ text }) => text.includes('key approve'));
  const admins = ledger.stored.users.filter((user) => user.roles.includes('Admin') && !user.isRetired);
  if (
    told
      .map(({ to }) => to[0])
      .sort()
      .join() !==
    admins
      .flatMap(({ addresses }) => addresses[0] ?? [])
      .sort()
      .join()
  )
    world.fail(12, `the successor of ${name} is not told to the admins alone`);

  await asAdmin(world, dice, ['key', 'approve', successor.fingerprint]);
  world.tell('  and revokes it by mail');
  await signed(successor, textEntity(`/revoke\n\nIt is lost, ${Date.now()}.`), 'revoke');
  await checkAccounts(world, 'revoke a key', true, becomes('revoked'), name);
}

import { alice, type MailFields, provedBy, trustingRelay } from './mail.js';
import { start } from './postern.js';

export const [sam, sue] = ['sam@staff.example', 'sue@staff.example'];

/** A help desk with two staff. Alice, a customer, has opened issue1, and Sam follows it. */
export async function helpDesk(toml = '') {
  const postern = await start(`[tracker]\npreset = "helpdesk"\n${toml}\n${trustingRelay}`);
  await Promise.all([postern.addUser(sam, 'Staff'), postern.addUser(sue, 'Staff')]);
  await postern.send({ from: alice, subject: 'Payroll', id: '<payroll@example.org>' });
  await postern.json('issue', 'set', '1', 'nosy=+sam');
  const sentTo = async (address: string) => (await postern.sent()).filter(({ to }) => to === address);
  return {
    ...postern,
    sentTo,
    lastTo: async (address: string) => (await sentTo(address)).at(-1)!,
    lastMessage: async (id = 'issue1') => (await postern.show(id)).messages.at(-1),
    /** Sends with `domain` trust. */
    proved: (from: string, fields: MailFields) =>
      postern.send({
        from,
        subject: 'Re: [issue1] Payroll',
        ...fields,
        headers: { ...provedBy(from), ...fields.headers },
      }),
  };
}

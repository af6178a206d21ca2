import { expect, test } from 'vitest';
import { withOwnCleanup } from '../../support/cleanup.js';
import { bob, eve } from '../../support/mail.js';
import { setUp } from '../../support/postern.js';
import { expectGone } from '../../support/traces.js';

const WORDS = 'The specialist has found a shadow on my left lung.';

async function filled() {
  const postern = setUp('', { spawned: false });
  const files = [{ name: 'scan.txt', content: 'opacity in the lobe' }];
  await postern.deliver({ from: bob, subject: 'My diagnosis', text: WORDS, files });
  await postern.deliver({
    subject: 'Re: [issue1] My diagnosis',
    text: `Oh no.\n\n${bob} wrote:\n> ${WORDS}`,
  });
  await postern.deliver({
    from: eve,
    subject: '[issue1]',
    text: `> ${WORDS}`,
    headers: { 'X-Spam-Flag': 'YES' },
  });
  await postern.deliver({ subject: 'Rota', text: `Ask ${bob}.` });
  await postern.deliver({ from: bob, subject: '[issue2]', text: 'I can do Monday.' });
  return postern;
}

/** The connection dies in the transaction that is the nth to write, as it does when the command is killed. */
const cutting = (nth: number) => `
  create sequence transactions;
  create function cut() returns trigger language plpgsql as $$ begin
    if coalesce(current_setting('cut.counted', true), '') = '' then
      perform set_config('cut.counted', 'yes', true);
      if nextval('transactions') = ${nth} then perform pg_terminate_backend(pg_backend_pid()); end if;
    end if;
    return null;
  end $$;
  do $$ declare name text; begin
    for name in select tablename from pg_tables where schemaname = current_schema() loop
      execute format('create trigger cut after insert or update or delete on %I execute function cut()', name);
    end loop;
  end $$`;

test.each([
  [['user', 'erase', bob, '--yes'], [bob, 'diagnosis', 'shadow', 'opacity', 'do Monday'], 1],
  [['issue', 'delete', '1'], ['diagnosis', 'shadow', 'opacity'], 0],
  [['issue', 'redact', '1', '--message', '1'], ['shadow', 'opacity'], 0],
  [['issue', 'redact', '1', '--text', 'shadow'], ['shadow'], 0],
])('%j, cut off at any point, can be run again', { timeout: 600_000 }, async (command, gone, standIns) => {
  const wasCut = (nth: number) =>
    withOwnCleanup(async () => {
      const postern = await filled();
      await postern.sql(cutting(nth));
      const { code } = await postern.run(...command);
      const [{ count }] = await postern.sql('select last_value::int as count from transactions');
      await postern.sql('drop function cut cascade');
      if (count < nth) expect(code).toBe(0);
      // After the last write, a second run finds nothing more to remove, and says so.
      else expect([0, 65]).toContain((await postern.run(...command)).code);
      await expectGone(postern, ...gone);
      expect(await postern.sql(`select from users where username like 'erased%'`)).toHaveLength(standIns);
      return count >= nth;
    });
  let nth = 1;
  while (await wasCut(nth)) nth++;
  expect(nth).toBeGreaterThan(1);
});

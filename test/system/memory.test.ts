import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectConsistent } from '../support/load.js';
import { mail } from '../support/mail.js';
import { start } from '../support/postern.js';
import { dial, onTheWire } from '../support/smtp.js';

const MiB = 2 ** 20;

test(
  'fifty mails of 40 MiB at once end stored or deferred, in under 1 GiB',
  { timeout: 600_000 },
  async ({ annotate }) => {
    const postern = await start();
    const shared = onTheWire(mail({ id: null, files: [{ name: 'core', content: randomBytes(29.3 * MiB) }] }));
    expect(shared.length).toBeGreaterThan(40 * MiB);

    const replies = await Promise.all(
      Array.from({ length: 50 }, async (_each, index) => {
        const client = await dial(postern.smtp);
        for (const command of ['MAIL FROM:<>', 'RCPT TO:<tracker@localhost>', 'DATA'])
          await client.say(command);
        client.socket.write(`Message-ID: <${index}@example.org>\r\n`);
        client.socket.write(shared);
        return client.hear().finally(client.close);
      }),
    );

    const stored = replies.filter((reply) => /^250 .*created/.test(reply));
    expect(replies.filter((reply) => !stored.includes(reply) && !/^451 .*busy/.test(reply))).toEqual([]);
    expect(stored.length).toBeGreaterThan(0);
    const peak =
      Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${postern.child.pid}/status`, 'utf8'))![1]) / 1024;
    expect(peak).toBeLessThan(1024);
    expect(await postern.json('issue', 'list')).toHaveLength(stored.length);
    await expectConsistent(postern);
    await annotate(`${stored.length} stored; at most ${Math.round(peak)} MiB`);
  },
);

import { randomBytes, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { expectConsistent, sendUntilAccepted } from '../../support/load.js';
import { mail } from '../../support/mail.js';
import { freePort } from '../../support/ports.js';
import { setUp } from '../../support/postern.js';

/** For the longer run: KILLS=200 npx vitest run test/faults/kill.test.ts */
const KILLS = Number(process.env.KILLS ?? 4);
const SENDERS = 8;
const noLimits =
  '[limits]\nsender_messages_per_hour = 0\nregistrations_per_hour = 0\nanswers_per_hour = 1000000';

test(
  `through ${KILLS} kills under load, each mail is stored once and each notification goes out`,
  { timeout: 120_000 + KILLS * 10_000 },
  async ({ annotate }) => {
    const port = await freePort();
    const postern = setUp(noLimits, { env: { POSTERN_SMTP_LISTEN: `127.0.0.1:${port}` } });
    const accepted: string[] = [];
    const replies: string[] = [];
    let isOver = false;

    /** Opens issues, and has a second person answer each: an acknowledgement and a notification. */
    async function converse(sender: number) {
      for (let round = 0; !isOver; round++) {
        const id = `<${sender}.${round}@example.org>`;
        // A large file takes the other way into the database, a transaction of many statements.
        const files = round % 5 === 4 ? [{ name: 'core', content: randomBytes(200_000) }] : undefined;
        for (const fields of [
          { from: `asker${sender}@example.org`, id, text: `Question ${id}`, files },
          { from: `helper${sender}@example.org`, inReplyTo: id, text: `Answer ${id}` },
        ]) {
          // On a slow machine a large mail may be cut off by one kill after another.
          replies.push(...(await sendUntilAccepted(port, mail(fields), 600 + KILLS * 100)));
          accepted.push(fields.text);
        }
      }
    }

    let daemon = await postern.serve();
    const senders = Promise.all(Array.from({ length: SENDERS }, (_each, sender) => converse(sender)));
    for (let kills = 0; kills < KILLS; kills++) {
      const before = accepted.length;
      await expect.poll(() => accepted.length).toBeGreaterThan(before);
      await sleep(randomInt(300));
      await daemon.stop('SIGKILL');
      daemon = await postern.serve();
    }
    isOver = true;
    await senders;

    const stored = await postern.sql('select text from journal');
    expect(stored.map((row) => row.text).sort()).toEqual(accepted.sort());
    const sent = await postern.sent();
    const queued = await postern.sql('select id::int, state from outbox order by id');
    expect(queued.map((row) => row.state)).toEqual(accepted.map(() => 'sent'));
    expect([...new Set(sent.map((each) => each.row))]).toEqual(queued.map((row) => row.id));
    expect(new Set(sent.map((each) => each.messageId)).size).toBe(queued.length);
    await expectConsistent(postern);
    const lostReplies = replies.filter((reply) => reply.includes('duplicate')).length;
    await annotate(
      `${accepted.length} mails, ${lostReplies} of them committed without a reply; ${sent.length - queued.length} notifications sent again`,
    );
  },
);

import { bodyOf, dial, headersOf, senderOf, wire } from '../rig/load.js';
import { inTurn, median, report, ROUNDS } from '../rig/rig.js';
import { seed, seeded } from '../seed.js';
import { loadOn, ROUND_MAILS } from './intake.js';

const ISSUES = 200_000;

export async function million(rig) {
  const [empty, full] = [await rig.tracker(), await rig.tracker()];
  await seed(full.db, { issues: ISSUES, rawBytes: 3000, staffRole: 'Developer' });
  const daemon = await full.serve();
  const rates = await inTurn({
    empty: loadOn(await empty.serve(), empty.index),
    full: loadOn(daemon, full.index, { firstIssue: ISSUES + 1 }),
  });
  await full.verify(ROUND_MAILS * (ROUNDS + 1));
  report('Intake, starting empty', rates.empty, 'mails/s');
  report('Intake with 1,000,000 messages stored', rates.full, 'mails/s', rates.full / rates.empty, 'empty');

  const client = await dial(daemon.port);
  const replying = (id) => async () => {
    const times = [];
    for (let count = 0; count < 100; count++) {
      const from = senderOf(count % 10);
      times.push(await client.send(wire(from, headersOf({ from, subject: `Re: [${id}]` }) + bodyOf(true))));
    }
    return median(times);
  };
  const times = await inTurn({ short: replying(seeded.ordinary), long: replying(seeded.long.id) });
  await client.close();
  report('A reply to an issue with 5 messages', times.short, 'ms');
  report('A reply to one with 5,000', times.long, 'ms', times.long / times.short, 'that');
}

// Removal and export: how they grow, and what they do to someone else.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { randomBytes, randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { startBystander } from '../rig/bystander.js';
import { blast, dial, headersOf, textEntity, wire } from '../rig/load.js';
import { median, program, report, ROUNDS } from '../rig/rig.js';

const [ANN, BOB] = ['ann@example.org', 'bob@example.org'];
const SECRET = 'the password is hunter2';
const unlimited = {
  POSTERN_LIMITS_SENDER_MESSAGES_PER_HOUR: '0',
  POSTERN_LIMITS_REGISTRATIONS_PER_HOUR: '0',
};

const times = (length, make) => Array.from({ length }, (_each, index) => make(index));
const words = () => times(8, () => `The printer stopped at job ${randomUUID()}, and showed an error.`);
const mail = (from, subject, lines, more = '') =>
  wire(from, headersOf({ from, subject }) + more + textEntity(`${lines.join('\r\n')}\r\n`));
const opening = () => mail(ANN, 'The printer stops', [SECRET, ...words()]);

/** Ann and Bob in turn, each quoting the other. */
function replies(count) {
  let quoted = [];
  return times(count, (index) => {
    const own = [...words(), `As said, ${SECRET}.`];
    const lines = [...own, '', 'On Monday, someone wrote:', ...quoted.map((line) => `> ${line}`)];
    quoted = own;
    return mail(index % 2 ? ANN : BOB, 'Re: [issue1] The printer stops', lines);
  });
}

/** What grows, from which size, and the mail that follows Ann's first. Each item of Ann's is then deleted. */
const AXES = {
  messages: [200, replies],
  items: [100, (count) => [...replies(10), ...times(count - 1, () => mail(ANN, randomUUID(), words()))]],
  addresses: [
    30,
    (count) => [...replies(10), ...times(count, (index) => mail(aliasOf(index), 'Re: [issue1]', words()))],
  ],
  'unrelated mails': [
    500,
    (count) => [
      ...replies(10),
      ...times(count, (index) =>
        mail(
          `other${index % 50}@example.org`,
          'Away',
          words(),
          index % 2 ? 'Auto-Submitted: auto-replied\r\n' : '',
        ),
      ),
    ],
  ],
};

const aliasOf = (index) => `ann.${index}@example.net`;

/** All three on one store, from the pages, so that the daemon itself does the work. */
async function removeAll(rig, axis, size) {
  const tracker = await rig.tracker();
  const daemon = await tracker.serve(unlimited);
  const aliases = times(axis === 'addresses' ? size : 0, aliasOf);
  await daemon.run('user', 'add', ANN, ...[ANN, ...aliases].flatMap((address) => ['--address', address]));
  await blast(daemon.port, [opening()]);
  await blast(daemon.port, AXES[axis][1](size));
  await tracker.index();
  await tracker.db.query('analyze');
  const items = await tracker.db.query('select id from issues_v1 where creator = $1', [ANN]);
  const [during, admin] = [await startBystander(rig, tracker, daemon), await daemon.signIn('admin')];
  const form = (path, fields) => admin.form(path, { confirmed: 'yes', ...fields });
  const holding = (text) => tracker.count(`journal where strpos(concat(text, full_text), '${text}') > 0`);

  const redact = await during(await form('/issue1/redact', { text: SECRET }));
  assert.equal(await holding(SECRET), 0);
  const erase = await during(await form(`/users/${ANN}/erase`));
  assert.equal(await tracker.count(`journal where author = '${ANN}'`), 0);
  const pages = times(Math.ceil(items.length / 200), (page) => items.slice(page * 200, (page + 1) * 200));
  const remove = await during(async () => {
    for (const page of pages) await (await form('/', { act: 'delete', items: page.map(({ id }) => id) }))();
  });
  assert.equal(await holding('As said'), 0);
  await rig.clear();
  return { redact, erase, delete: remove };
}

export async function removal(rig) {
  let longestWait = 0;
  for (const [axis, [size]] of Object.entries(AXES)) {
    const [small, large] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      small.push(await removeAll(rig, axis, size));
      large.push(await removeAll(rig, axis, 10 * size));
    }
    for (const act of ['redact', 'erase', 'delete']) {
      const of = (rounds, figure) => rounds.map((round) => round[act][figure]);
      const [time, tenth] = [median(of(large, 'time')), median(of(small, 'time'))];
      report(`${act}, ${10 * size} ${axis}`, time, 'ms', time / tenth, `${size}`);
      longestWait = Math.max(longestWait, ...of([...small, ...large], 'wait'));
    }
  }
  report("The bystander's longest wait", longestWait, 'ms');
}

const FILES = 15;
const FILE_BYTES = 35_000_000;

export async function exporting(rig) {
  const tracker = await rig.tracker();
  const filling = await tracker.serve();
  const smtp = await dial(filling.port);
  await smtp.send(opening());
  for (let count = 0; count < FILES; count++) {
    const head =
      'Content-Type: application/octet-stream; name=core\r\nContent-Transfer-Encoding: base64\r\n\r\n';
    const file = randomBytes(FILE_BYTES).toString('base64').replace(/.{76}/g, '$&\r\n');
    await smtp.send(wire(ANN, `${headersOf({ from: ANN, subject: '[issue1]' })}${head}${file}\r\n`));
  }
  await smtp.close();
  await filling.stop();
  await tracker.db.query('checkpoint');

  // A new daemon, because a process's peak memory never falls.
  const daemon = await tracker.serve(unlimited);
  const [during, ann] = [await startBystander(rig, tracker, daemon), await daemon.signIn(ANN)];
  const atRest = daemon.memory();
  const onPage = await during(async () =>
    assert((await ann.get('/account/export')) > 2 * FILES * FILE_BYTES),
  );
  report(`Export of ${(FILES * FILE_BYTES) / 1e6} MB of files, on the page`, onPage.time / 1000, 's');
  report('Extra memory for it', daemon.peakMemory() - atRest, 'MiB');

  const peakOf = async (...args) => {
    const probe = rig.write(
      'peak.cjs',
      `process.on('exit', () => console.error(process.resourceUsage().maxRSS));`,
    );
    const command = ['-c', 'exec "$@" > /dev/null', 'sh', process.execPath, '-r', probe, program, ...args];
    const { stderr } = await promisify(execFile)('/bin/sh', command, { env: tracker.env });
    return Number(stderr) / 1024;
  };
  let peak;
  const byCommand = await during(async () => (peak = await peakOf('user', 'export', ANN)));
  report('The same from the command', byCommand.time / 1000, 's');
  report('Extra memory for it', peak - (await peakOf('user', 'show', ANN)), 'MiB');
  report("The bystander's longest wait", Math.max(onPage.wait, byCommand.wait), 'ms');
}

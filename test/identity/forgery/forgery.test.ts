/** `npm run test:forgery` runs these far longer. FORGERY_RUNS and FORGERY_SEED choose another length and other mails. */
import fc from 'fast-check';
import { dkimVerify } from 'mailauth';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../../src/config/load.js';
import { readRules } from '../../../src/tracker/rules.js';
import { receive } from '../../../src/gateway/receive.js';
import { trustLevels } from '../../../src/security/trust.js';
import { openDatabase } from '../../../src/store/database.js';
import { dkimRecord } from '../../support/dkim.js';
import { startDns } from '../../support/dns.js';
import { mail, trustingRelay } from '../../support/mail.js';
import { keyHolder } from '../../support/pgp.js';
import { setUp } from '../../support/postern.js';
import {
  BOB,
  CAT,
  certificates,
  EVE,
  FILE,
  type Letter,
  letters,
  ROOT,
  signedMail,
  textOf,
  TRACKER,
} from './honest.js';
import { additions, addPart, mutations } from './mutations.js';

const runs = Number(process.env.FORGERY_RUNS ?? 300);
const seeded = (numRuns: number) => ({
  seed: Number(process.env.FORGERY_SEED ?? 2525),
  numRuns: Math.ceil(numRuns),
});
const patient = { timeout: 120_000 + runs * 100 };

/** An open tracker, where every command acts, and only its trust tells a forgery. Nothing is committed. */
async function openTracker(policy = 'none') {
  const records = { 's._domainkey.example.org': dkimRecord, '_dmarc.example.org': `v=DMARC1; p=${policy}` };
  const [dns, bob] = await Promise.all([startDns(records), keyHolder(BOB)]);
  const postern = setUp(`${trustingRelay}dns_servers = ["${dns.address}"]\nsmime_ca = "ca.pem"`, {
    files: { 'ca.pem': ROOT.pem },
  });
  for (const address of [BOB, CAT, EVE]) await postern.addUser(address);
  await postern.json('key', 'add', 'bob', postern.write('bob.asc', bob.armored));
  await postern.json('key', 'add', 'bob', postern.write('bob.pem', certificates['admin-key'].pem));
  for (const id of ['<first@example.com>', '<second@example.com>']) await postern.deliver({ id });

  const rules = await readRules(loadConfig({ config: `${postern.folder}/postern.toml` }, postern.env));
  const db = await openDatabase(rules.config);
  onTestFinished(() => db.close());

  async function relayed(raw: string) {
    const { results } = await dkimVerify(Buffer.from(raw, 'latin1'), {
      resolver: async () => [[dkimRecord]],
    });
    const verdicts = results.map(
      ({ status, signingDomain }) => `dkim=${status.result} header.d=${signingDomain}`,
    );
    return `Authentication-Results: mx.test; spf=none; ${verdicts.join('; ')}\r\n${raw}`;
  }

  /** Gives the receipt, and the change as an auditor sees it. */
  async function send(raw: string, { byRelay = false, to = TRACKER } = {}) {
    let event;
    const hooks = { auditors: [{ file: 'spy', run: (seen) => void (event = seen) }], reactors: [] };
    const client = { address: '127.0.0.1', helo: 'eve.example.com', trusted: byRelay };
    const [receipt] = await receive(
      { ...rules, hooks, db, log: console },
      {
        id: 'forgery',
        raw: Buffer.from(byRelay ? await relayed(raw) : raw, 'latin1'),
        envelope: { via: 'smtp', from: EVE, recipients: [to], client },
        received: new Date(),
        dryRun: true,
      },
    );
    expect(receipt.reason, receipt.explanation.join('\n')).not.toBe('fault');
    return { ...receipt, event };
  }
  return { send, sign: (letter: Letter) => signedMail(letter, bob.key) };
}

const squeezed = (text: string) => text.replace(/[\s>]+/g, '');
const byRelay = ({ proof }: Letter) => proof.by === 'dkim behind a relay';

function covers({ proof }: Letter, header: string) {
  return 'covered' in proof
    ? ['subject', ...proof.covered].includes(header)
    : ['protected', 'wrapped'].includes(proof.by);
}

/** Whether a mail with signed headers was meant for the tracker at all. */
function isForUs(letter: Letter) {
  return ['inline', 'mime'].includes(letter.proof.by) || (letter.to === TRACKER && covers(letter, 'to'));
}

function expectOnlyBobsOwn(letter: Letter, { actor, id, message, files, changes }) {
  const raised = changes.filter(({ trust, automatic }) => trust !== 'address' && !automatic);
  if (actor.trust === 'address' && raised.length === 0) return;
  expect(isForUs(letter), 'the mail was meant for the tracker').toBe(true);

  const hasSubject = covers(letter, 'subject');
  const isNew = letter.subject === 'Scanner';
  const meant = {
    status: letter.command ? 'testing' : undefined,
    title: hasSubject && isNew ? 'Scanner' : undefined,
    keyword: hasSubject && letter.subject.includes('keyword') ? ['own'] : undefined,
  };
  for (const { property, from, to } of raised) {
    const added = property === 'nosy' && to.filter((name) => !from?.includes(name) && name !== 'bob');
    if (added) expect(added).toEqual(letter.cc && covers(letter, 'cc') ? ['cat'] : []);
    else expect([property, to]).toEqual([property, meant[property]]);
  }
  if (hasSubject) expect(id).toBe(isNew ? null : 'issue1');
  if (actor.trust === 'address') return;

  expect(actor.username).toBe('bob');
  expect(raised.some(({ property }) => property === 'status')).toBe(letter.command !== '');
  expect(squeezed(message.text).startsWith(squeezed(letter.words)), message.text).toBe(true);
  for (const line of message.text.split('\n')) expect(squeezed(textOf(letter))).toContain(squeezed(line));
  const hasFile = letter.form === 'file' && letter.proof.by !== 'inline';
  expect(files.map(({ name }) => name)).toEqual(hasFile ? [FILE.name] : []);
}

test('whatever acts above address is what the signer wrote', patient, async () => {
  const { send, sign } = await openTracker();
  const recipient = fc.constantFrom(TRACKER, TRACKER, TRACKER, 'tracker+issue2@localhost');
  let survivors = 0;
  await fc.assert(
    fc.asyncProperty(
      letters,
      fc.array(mutations, { minLength: 1, maxLength: 3 }),
      recipient,
      async (letter, steps, to) => {
        const forged = steps.reduce((raw, step) => step.apply(raw), await sign(letter));
        const { event } = await send(forged, { byRelay: byRelay(letter), to });
        if (event) expectOnlyBobsOwn(letter, event);
        if (event && event.actor.trust !== 'address') survivors++;
      },
    ),
    seeded(runs),
  );
  // A tracker that trusted nothing would pass all of the above.
  expect(survivors).toBeGreaterThan(runs / 20);
});

test('an honest mail has its trust, unless only an unsigned label says how to read it', patient, async () => {
  const { send, sign } = await openTracker();
  const isUnambiguous = (letter: Letter) =>
    !('covered' in letter.proof) ||
    letter.trap === 'Nothing special.' ||
    (covers(letter, 'content-type') && covers(letter, 'content-transfer-encoding'));
  await fc.assert(
    fc.asyncProperty(letters.filter(isForUs).filter(isUnambiguous), async (letter) => {
      const { event, explanation } = await send(await sign(letter), { byRelay: byRelay(letter) });
      expect(event?.actor.trust, explanation.join('\n')).toBe(
        'covered' in letter.proof ? 'domain' : (letter.proof.trust ?? 'admin-key'),
      );
      expectOnlyBobsOwn(letter, event);
    }),
    seeded(runs / 5),
  );
});

test('no added header or part raises trust', patient, async () => {
  const { send, sign } = await openTracker();
  const rank = ({ trust }) => trustLevels.indexOf(trust ?? 'address');
  // Putting back what a mutation took away would rightly raise it, so the first step only adds too.
  await fc.assert(
    fc.asyncProperty(
      letters,
      fc.oneof(fc.array(additions, { maxLength: 1 }), fc.tuple(addPart)),
      fc.array(additions, { minLength: 1, maxLength: 3 }),
      async (letter, steps, added) => {
        const before = steps.reduce((raw, step) => step.apply(raw), await sign(letter));
        const options = { byRelay: byRelay(letter) };
        expect(
          rank(
            await send(
              added.reduce((raw, step) => step.apply(raw), before),
              options,
            ),
          ),
        ).toBeLessThanOrEqual(rank(await send(before, options)));
      },
    ),
    seeded(runs / 3),
  );
});

test('no added header or part sheds a DMARC policy', patient, async () => {
  const { send } = await openTracker('reject');
  await fc.assert(
    fc.asyncProperty(fc.array(additions, { maxLength: 4 }), async (steps) => {
      const { from, reason } = await send(steps.reduce((raw, step) => step.apply(raw), mail({ from: BOB })));
      if (from === BOB) expect(reason).toBe('dmarc-reject');
    }),
    seeded(runs / 10),
  );
});

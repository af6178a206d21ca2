/** What users and programs are shown of the story's store. */
import { hash } from 'node:crypto';
import { expect } from 'vitest';
import { alice, bob } from '../support/mail.js';
import type { setUp } from '../support/postern.js';
import { visitor } from '../web/visitor.js';
import { carol } from './story-format-2.js';

type Postern = ReturnType<typeof setUp>;

const VIEWS = ['issues', 'journal', 'messages', 'files', 'users', 'mails'].map((name) => `${name}_v1`);

/** The story's mail that DMARC held. From format 2 on, spam is held too. */
export const quarantined = async ({ json }: Postern) =>
  (await json('mail', 'list', '--outcome', 'held')).find(({ subject }) => subject === 'More espresso');

/** The output of each command that reads, and the rows of each view. */
export async function readings({ json, run, sql }: Postern, { items, cutFile }) {
  const mails = (await json('mail', 'list')).map(({ id }) => id);
  const commands = [
    ...[
      'issue list',
      'user list',
      'user show sam',
      'key list',
      'key list sam',
      `key list ${bob}`,
      'mail list',
      'outbox list',
    ],
    ...['issue1', 'issue2', 'issue3'].map((id) => `issue show ${id} --full`),
    ...['issue list', 'issue show issue1'].map((command) => `${command} --as ${alice}`),
    ...mails.map((id) => `mail show ${id}`),
    ...(items
      ? [
          'issue list --view spam',
          'issue list --search flickers',
          ...['delegated', 'merged', 'linked', 'astray', 'spam'].map(
            (name) => `issue show ${items[name]} --full`,
          ),
          `issue show ${items.delegated} --as ${carol}`,
        ]
      : []),
  ];
  const downloads = [
    ...[
      'file get file1',
      'file get file2',
      `file get file2 --as ${alice}`,
      `issue show issue2 --as ${alice}`,
      'tracker-key export',
    ],
    ...(cutFile ? [`file get ${cutFile}`] : []),
    ...mails.map((id) => `mail show ${id} --raw`),
  ];
  const shown = {};
  for (const command of commands) shown[command] = await json(...command.split(' '));
  for (const command of downloads) {
    const { code, bytes } = await run(...command.split(' '));
    shown[command] = { code, sha256: hash('sha256', bytes) };
  }
  for (const view of VIEWS)
    shown[view] = (
      await sql(
        `select to_jsonb(${view}) as row from ${view} order by ${view === 'users_v1' ? 'username' : 'id'}`,
      )
    ).map(({ row }) => row);
  return shown;
}

/** Starts the daemon. Gives the text of the pages that the old cookies open, and all that the outbox sends. */
export async function pagesAndMail(postern: Postern, { cookies, items, pages = [] }, events: unknown[]) {
  const waiting = (await postern.json('outbox', 'list', '--state', 'pending')).map(({ id }) => id);
  const eventsBefore = events.length;
  const daemon = await postern.serve();
  const mails = (await postern.sent()).filter(({ row }) => waiting.includes(row));
  const { id: mailId } = await quarantined(postern);
  const paths = {
    alice: ['/', '/?q=smouldering', '/?q=overdue', '/issue1', '/issue2', '/new', '/account', '/mail'],
    admin: ['/', '/?q=overdue', '/issue1', '/issue2', '/users', '/users/sam', '/mail', `/mail/${mailId}`],
    nobody: ['/login', '/register', '/issue1'],
  };
  if (items) {
    paths.alice.push(`/${items.linked}`, `/${items.spam}`);
    paths.admin.push('/?view=spam', '/held', `/held/${mailId}`, ...pages);
    paths.admin.push(
      ...['delegated', 'merged', 'linked', 'astray', 'spam', 'imported'].map((name) => `/${items[name]}`),
    );
  }
  const texts = {};
  for (const [name, links] of Object.entries(paths)) {
    const person = visitor(daemon);
    for (const [key, value] of cookies[name] ?? []) person.cookies.set(key, value);
    for (const link of links) {
      const { status, items, html } = await person.open(link);
      // How long ago someone wrote depends on when the test runs.
      const main = /<main[^]*<\/main>/.exec(html)![0].replace(/>wrote [^<]*<\/time>/g, '>wrote</time>');
      const text = main.replace(/(?:<[^>]*>|\s)+/g, ' ');
      texts[`${link} for ${name}`] = { heading: { status, items }, text };
    }
  }
  for (const { row, to, subject, text, attachments } of mails) {
    const files = attachments.map(({ contentType }) => contentType);
    // A sign-in link is made anew for each sending.
    texts[`outbox row ${row}`] = {
      heading: { to, subject, files },
      text: (text ?? '').replace(/\/login\/\w+/, '/login/'),
    };
  }
  expect(mails.length).toBeGreaterThan(5);
  await daemon.stop();
  const byTime = (one, other) => one.timestamp.localeCompare(other.timestamp);
  return {
    texts,
    events: events
      .slice(eventsBefore)
      .map(({ event }) => event)
      .sort(byTime),
  };
}

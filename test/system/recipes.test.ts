import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { startChat } from '../support/chat.js';
import { adapted, follow } from '../support/documented.js';
import { freePort } from '../support/ports.js';
import { setUp } from '../support/postern.js';
import { CLIENT_SECRET, startProvider } from '../support/provider.js';

type Postern = ReturnType<typeof setUp>;

/** What a recipe takes for granted, and what it promises without printing it. */
interface Setting {
  embedded?: boolean;
  /** Shell commands that run first. */
  before?: string;
  changes?: (postern: Postern) => Record<string, string> | Promise<Record<string, string>>;
  after?: (postern: Postern) => unknown;
}

const recipes = readdirSync('docs')
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) => {
    const section = /^## Recipes\n([^]*?)^## /m.exec(readFileSync(`docs/${page}`, 'utf8'))?.[1] ?? '';
    const texts = section.split(/^### /m).slice(1);
    return texts.map((text) => ({ page, title: text.split('\n')[0]!, text }));
  });

const inOwnSchema = ({ schema }: Postern) => ({ 'postern.issues_v1': `${schema}.issues_v1` });
const ids = async (postern: Postern) => (await postern.json('issue', 'list')).map(({ id }) => id).sort();
const oldMail = (from: string, to: string, subject: string, id: string, more = '') =>
  `From ${from} Mon Mar  2 09:00:00 2020\nFrom: ${from}\nTo: ${to}\nSubject: ${subject}\n` +
  `Message-ID: <${id}@example.org>\nDate: 2 Mar 2020 09:00:00 +0000\n${more}\nText of ${id}.\n`;
const oldIssue = (status: string) =>
  `echo '${oldMail('ann@example.net', 'tracker@localhost', `Old [status=${status}]`, 'old')}' > old.mbox
   postern deliver --archive old.mbox`;
const events: unknown[] = [];
let posts: string[] = [];

const settings: Record<string, Setting> = {
  'Add a property': {
    after: async (postern) => expect(await postern.show()).toMatchObject({ severity: 'low' }),
  },
  'Rename a status': {
    after: async (postern) => expect(await postern.show()).toMatchObject({ status: 'new' }),
  },
  'Report from CI': { before: 'echo failed > build.log' },
  'Backup and restore': { embedded: true },
  "File a mailbox's old mail": {
    before: `echo '${oldMail('ann@example.net', 'tracker@localhost', 'Old', 'question')}' > inbox.mbox
      echo '${oldMail('tracker@localhost', 'ann@example.net', 'Re: Old', 'answer', 'In-Reply-To: <question@example.org>\n')}' > sent.mbox`,
    after: async (postern) => {
      expect((await postern.show('issue2')).messages).toHaveLength(2);
      expect((await postern.sent()).map(({ to }) => to)).toEqual(['reporter@example.org']);
    },
  },
  'Keep one issue for each alert': {
    after: async (postern) => {
      expect(await postern.show('issue2')).toMatchObject({ status: 'resolved' });
      expect((await postern.sent()).map(({ to }) => to)).toEqual(['reporter@example.org']);
    },
  },
  'Tell a chat channel': {
    async changes() {
      const chat = await startChat();
      posts = chat.posts;
      return { 'https://chat.example.org/hooks/…': chat.url };
    },
    after() {
      expect(posts).toEqual([expect.any(String), expect.stringContaining('resolved')]);
      expect(readFileSync('docs/integration.md', 'utf8')).toContain(
        `\n${posts[0].replace(/^/gm, '    ')}\n\n`,
      );
    },
  },
  'Post changes to a program': {
    async changes() {
      const port = await freePort();
      const receiver = createServer(async (request, response) => {
        events.push(await json(request));
        response.end();
      });
      await once(receiver.listen(port, '127.0.0.1'), 'listening');
      onTestFinished(() => void receiver.close());
      return {
        'https://bridge.example.org': `http://127.0.0.1:${port}`,
        'whsec_…': `whsec_${Buffer.alloc(32, 'recipe').toString('base64')}`,
      };
    },
    after: () => expect(events).toMatchObject([{ type: 'item.updated', data: { id: 'issue1' } }]),
  },
  'Query by SQL': { changes: inOwnSchema },
  'Remove a pasted password': {
    before: "postern issue set issue1 --message 'The password is hunter2.'",
    after: async (postern) => expect((await postern.show()).messages[1].text).toContain('is [removed].'),
  },
  "Answer a request for someone's data": {
    after: async (postern) => {
      expect(readFileSync(join(postern.folder, 'reporter.json'), 'utf8')).toContain('started to smoke');
      expect(JSON.stringify(await postern.show())).not.toMatch(/reporter@|smoke/);
    },
  },
  'Delete old issues': {
    before: `echo '${oldMail('ann@example.net', 'tracker@localhost', 'Open', 'open')}
${oldMail('ann@example.net', 'tracker@localhost', 'Closed [status=resolved]', 'closed')}' > old.mbox
      postern deliver --archive old.mbox
      postern issue set issue1 status=resolved
      postern issue show issue3`,
    after: async (postern) => expect(await ids(postern)).toEqual(['issue1', 'issue2']),
  },
  'Remind a customer': {
    before: oldIssue('need-eg'),
    after: async (postern) =>
      expect((await postern.sent()).at(-1)).toMatchObject({
        to: 'ann@example.net',
        text: expect.stringContaining('still waiting'),
      }),
  },
  'Close what has gone quiet': {
    before: oldIssue('need-eg'),
    after: async (postern) => expect(await postern.show('issue2')).toMatchObject({ status: 'resolved' }),
  },
  'Escalate what is overdue': {
    before: oldIssue('unread'),
    after: async (postern) => {
      expect(await postern.show('issue2')).toMatchObject({ priority: 'urgent' });
      expect((await postern.sent()).map(({ to }) => to)).toContain('lead@example.org');
    },
  },
  'See how a mail is read': { before: `ln -s '${resolve('fixtures')}' fixtures` },
  'Apply the latest patch series': {
    before: `git init -q; git config user.name Pat; git config user.email pat@example.org
      git commit -q --allow-empty -m Start
      echo cooled > fan; git add fan; git commit -q -m 'Add a fan'
      git format-patch -1 --stdout | postern deliver --to tracker+issue1@localhost
      git reset -q --hard HEAD~`,
    after: ({ folder }) => expect(readFileSync(join(folder, 'fan'), 'utf8')).toBe('cooled\n'),
  },
  'Speak German, and French at one address': {
    after: async (postern) => {
      await postern.deliver({ from: 'zoe@example.net', to: 'aide@example.org', subject: 'Souris' });
      const letters = (await postern.sent()).map(({ to, headers }) => [to, headers.get('content-language')]);
      expect(letters).toContainEqual(['juergen@example.net', 'de']);
      expect(letters).toContainEqual(['zoe@example.net', 'fr']);
    },
  },
  'Rotate a key': {
    before: `export GNUPGHOME="$(mktemp -d)"; trap 'gpgconf --kill all; rm -r $GNUPGHOME' EXIT
      for key in old new; do
        gpg --batch --passphrase '' --quick-generate-key "$key <bob@example.org>" future-default
        gpg --export --armor "=$key <bob@example.org>" > $key.asc
      done
      old_fingerprint=$(gpg --with-colons --show-keys old.asc | awk -F: '$1 == "fpr" { print $10; exit }')
      postern user add bob --address bob@example.org
      postern key add bob old.asc`,
  },
  'Take encrypted mail': {
    after: async (postern) => {
      const published = readFileSync(join(postern.folder, 'tracker.asc'), 'utf8');
      expect(published).toContain('PUBLIC KEY');
      await postern.json('tracker-key', 'generate', '--replace');
      expect((await postern.run('tracker-key', 'export')).stdout).not.toBe(published);
    },
  },
  'Let only proved senders register': {
    after: async (postern) => expect(await postern.deliver()).toMatchObject({ outcome: 'refused' }),
  },
  'Sign in with company accounts': {
    changes: async () => ({
      'https://id.example.org/realms/acme': (await startProvider({ site: 'https://tracker.example.org' }))
        .issuer,
      'the secret from the provider': CLIENT_SECRET,
    }),
  },
  'Let anyone read': {
    after: async (postern) => {
      const { web } = await postern.serve();
      expect(await (await fetch(new URL('/issue1', web))).text()).toContain('Printer is on fire');
    },
  },
};

test('no recipe that has a setting has been renamed or lost', () => {
  expect(recipes.map(({ title }) => title)).toEqual(expect.arrayContaining(Object.keys(settings)));
});

test.for(recipes)('$page: $title', async ({ title, text }) => {
  const { embedded, before, changes, after } = settings[title] ?? {};
  const postern = setUp('', { embedded });
  await postern.deliver(readFileSync('fixtures/first-mail.eml'));
  await follow(adapted(text, await changes?.(postern)), postern, before);
  await after?.(postern);
});

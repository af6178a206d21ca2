import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ConfigError } from '../../config/kinds.js';
import { namedFile } from '../../config/load.js';
import { packageFile } from '../../config/package-files.js';
import { type Provider, type ProviderName, providers } from '../../config/providers.js';
import { settings } from '../../config/settings.js';
import { verbatim } from '../../language/words.js';
import { refused } from '../../tracker/refusals.js';
import type { Invocation } from '../session.js';
import { print, printJson } from '../terminal.js';

interface InitOptions {
  preset?: string;
  address?: string;
  provider?: ProviderName;
  tenant?: string;
}

const MAILBOX = 'inbox';

export function init(invocation: Invocation, options: InitOptions): void {
  const file = resolve(namedFile(invocation) ?? 'postern.toml');
  const text = configurationFor(options);
  try {
    // Only the owner and the group may read the file, because it will hold passwords.
    writeFileSync(file, text, { flag: 'wx', mode: 0o640 });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw refused(
      'cannot-create',
      verbatim(code === 'EEXIST' ? `${file} exists already, and stays as it is` : message),
    );
  }
  if (invocation.json) printJson({ file });
  else print(`Wrote ${file}. ${nextSteps(options)} "postern check" and "postern serve".`);
}

function nextSteps({ address, provider }: InitOptions): string {
  if (!provider) return address ? 'Run' : 'Set tracker.address in it, then run';
  const { guide, oauth }: Provider = providers[provider];
  return `Add the credentials at its end, as docs/guides/${guide}.md shows. Then run${oauth ? ' "postern authorize",' : ''}`;
}

function configurationFor({ provider: name, tenant, ...chosen }: InitOptions): string {
  if (name && !chosen.address) throw refused('usage', verbatim("--provider needs --address, the mailbox's"));
  if (tenant !== undefined && (name !== 'microsoft' || !/^[\w.-]+$/.test(tenant)))
    throw refused(
      'usage',
      verbatim("--tenant is for --provider microsoft, and takes the tenant's ID or domain"),
    );
  const { address, preset } = trackerSettings(chosen);
  const examples = preset === 'helpdesk' ? ['postern', 'helpdesk'] : ['postern'];
  const text = examples
    .map((example) => readFileSync(packageFile(`config/${example}.example.toml`), 'utf8'))
    .join('\n')
    .replace(/^address = .*/m, () => lines({ address }))
    .replace(/^preset = .*/m, () => lines({ preset }));
  if (!name) return text;

  const { title, imapHost, outgoing, oauth, credentials }: Provider = providers[name];
  const mailbox = {
    host: imapHost,
    user: address,
    move_to: 'Filed',
    ...oauth?.(tenant ?? address.slice(address.indexOf('@') + 1)),
  };
  return [
    text
      .replace(/^#.*\n#relay = .*/m, () => lines({ ...outgoing, login_from: MAILBOX }))
      .replace(/^#trusted_provider = .*/m, lines({ trusted_provider: name })),
    `# The mailbox at ${title}. All mail in its inbox is filed, answered and moved. The relay signs in the same way.`,
    `[imap.${MAILBOX}]`,
    lines(mailbox),
    '# Fill in each of these, and remove its #.',
    ...Object.entries(credentials).map(([key, origin]) => `# ${origin}\n#${key} = ""`),
    '',
  ].join('\n');
}

function trackerSettings(tracker: Pick<InitOptions, 'address' | 'preset'>): {
  address: string;
  preset: string;
} {
  try {
    return settings.parse({ tracker }, { key: '', folder: '.' }).tracker;
  } catch (error) {
    throw error instanceof ConfigError
      ? refused('usage', verbatim(error.message.replace('tracker.', '--')))
      : error;
  }
}

function lines(values: Record<string, string | number | boolean>): string {
  return Object.entries(values)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
    .join('\n');
}

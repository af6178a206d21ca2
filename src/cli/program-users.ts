import { type Command, Option } from 'commander';
import type { Trust } from '../security/trust.js';
import { each, type Globals, trustOption } from './arguments.js';

export function addUsers(program: Command, globals: Globals): void {
  const load = (): Promise<typeof import('./commands/user.js')> => import('./commands/user.js');
  const user = program.command('user').description('manage users');
  const describing = (usage: string, description: string): Command =>
    user
      .command(usage)
      .description(description)
      .option('--name <name>', 'the real name')
      .option('--language <tag>', 'of their mail and pages, such as de; "" for that of the tracker')
      .option('--role <role>', 'a role; together they replace the old ones', each)
      .option('--no-roles', 'no role at all')
      .addOption(trustOption('--require-trust <level>', 'refuse weaker mail in this name'));
  describing('add <username>', 'add a user, by default with registration.email_roles')
    .requiredOption('--address <address>', 'an address; mail goes to the first', each)
    .action(async (name: string, options: object) => (await load()).add(globals(), name, options));
  describing('set <username>', 'change a user')
    .option('--address <address>', 'add an address', each)
    .option('--remove-address <address>', 'remove an address', each)
    .option('--mail-to <address>', 'make this address the first, to which mail goes')
    .action(async (name: string, options: object) => (await load()).set(globals(), name, options));
  user
    .command('show [username]')
    .description('show a user')
    .action(async (name?: string) => (await load()).show(globals(), name));
  user
    .command('list')
    .description('list users')
    .option('--search <text>', 'only those with this in a name or an address')
    .action(async (options: object) => (await load()).list(globals(), options));
  user
    .command('login-link <username>')
    .description('print a link that signs the user in to the web pages, once')
    .action(async (name: string) => (await load()).loginLink(globals(), name));
  user
    .command('retire <username>')
    .description("refuse a user's mail, send them none, and end their sessions")
    .option('--to <user>', 'hand their open items to this user')
    .action(async (name: string, options: object) => (await load()).retire(globals(), name, options));
  user
    .command('restore <username>')
    .description('undo a retirement')
    .action(async (name: string) => (await load()).update(globals(), name, { retired: false }));
  user
    .command('join <from> <into>')
    .description('make one user of two who are one person; the second stays')
    .option('--dry-run', 'show both and what would change, and change nothing')
    .option('--yes', 'confirm it')
    .action(async (from: string, into: string, options: object) =>
      (await load()).join(globals(), from, into, options),
    );
  user
    .command('unbind <username>')
    .description('forget which account at the sign-on provider is this user, and end their sessions')
    .action(async (name: string) => (await load()).unbind(globals(), name));
  user
    .command('resume <username>')
    .description('send mail again that bounces had paused')
    .action(async (name: string) => (await load()).resume(globals(), name));
}

export function addKeys(program: Command, globals: Globals): void {
  const load = (): Promise<typeof import('./commands/key.js')> => import('./commands/key.js');
  const loadOwn = (): Promise<typeof import('./commands/tracker-key.js')> =>
    import('./commands/tracker-key.js');
  const key = program.command('key').description("manage users' OpenPGP keys and S/MIME certificates");
  key
    .command('add <user> <file>')
    .description('add a public key or a certificate as admin-key, or merge an update of one')
    .action(async (user: string, file: string) => (await load()).add(globals(), user, file));
  key
    .command('list [user]')
    .description("list a user's keys, or else all pending ones")
    .action(async (user?: string) => (await load()).list(globals(), user));
  key
    .command('approve <fingerprint>')
    .description('make a key an admin-key')
    .option('--user <user>', 'whose, if several hold it')
    .action(async (fingerprint: string, options: { user?: string }) =>
      (await load()).setTrust(globals(), fingerprint, 'admin-key', options.user),
    );
  key
    .command('revoke <fingerprint>')
    .description('end all trust in a key, for good')
    .option('--user <user>', 'only for this holder')
    .action(async (fingerprint: string, options: { user?: string }) =>
      (await load()).setTrust(globals(), fingerprint, 'revoked', options.user),
    );

  const own = program.command('tracker-key').description("manage the tracker's own OpenPGP key");
  own
    .command('generate')
    .description('make a key')
    .option('--replace', 'though there is one; the old one still decrypts')
    .action(async (options: object) => (await loadOwn()).generateOwn(globals(), options));
  own
    .command('import <file>')
    .description('take over a private key')
    .option('--passphrase-file <file>', 'unlock it with the passphrase in this file')
    .action(async (file: string, options: object) => (await loadOwn()).importOwn(globals(), file, options));
  own
    .command('add-addresses')
    .description("give the key a user ID for each of the tracker's addresses")
    .action(async () => (await loadOwn()).addOwnAddresses(globals()));
  own
    .command('export')
    .description('print the public key')
    .action(async () => (await loadOwn()).exportOwn(globals()));
}

export function addApiTokens(program: Command, globals: Globals): void {
  const load = (): Promise<typeof import('./commands/api-token.js')> => import('./commands/api-token.js');
  const token = program.command('api-token').description('manage the tokens with which programs use the API');
  token
    .command('create <user>')
    .description("print a new token that acts with the user's roles; it is shown only this once")
    .option('--name <name>', 'what it is for')
    .addOption(trustOption('--trust <level>', 'the trust of what it does (else domain)'))
    .option('--expires <date>', 'when it stops working, such as 2030-03-01')
    .option('--read-only', 'it changes nothing')
    .addOption(
      new Option('--relay', 'it hands in mail as a trusted relay, and does nothing else').conflicts([
        'readOnly',
        'trust',
      ]),
    )
    .action(async (user: string, options: object) => (await load()).create(globals(), user, options));
  token
    .command('list [user]')
    .description("list a user's tokens, or else all")
    .action(async (user?: string) => (await load()).list(globals(), user));
  token
    .command('revoke <id>')
    .description('end a token, at once')
    .action(async (id: string) => (await load()).revoke(globals(), id));
}

export function addPermissions(program: Command, globals: Globals): void {
  const load = (): Promise<typeof import('./commands/user.js')> => import('./commands/user.js');
  program
    .command('role')
    .description('show roles')
    .command('list')
    .description('list the roles and what they grant')
    .action(async () => (await load()).listRoles(globals()));
  program
    .command('can <user> <permission> [class-or-id]')
    .description('say whether a user holds a permission, and by which grant')
    .addOption(trustOption('--trust <level>', 'for an act proved at this level').default('address'))
    .option('--property <property>', 'for a change of this property')
    .action(async (user: string, permission: string, target: string | undefined, options: { trust: Trust }) =>
      (await load()).can(globals(), { user, permission, target, ...options }),
    );
}

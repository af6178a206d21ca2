import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { packageFile } from '../config/package-files.js';
import { providers } from '../config/providers.js';
import { each, once, paragraphs, endpoint, type Globals, wholeNumber } from './arguments.js';
import type { SetOption } from './deliver/envelope.js';
import { addMailLog } from './program-mail.js';
import { addModeration } from './program-moderation.js';
import { addApiTokens, addKeys, addPermissions, addUsers } from './program-users.js';
import type { Invocation } from './session.js';
import { warn } from './terminal.js';

const RENAME_EXAMPLES = `
Examples:
  postern rename status waiting pending   a value; '' in place of the new one clears it
  postern rename property org company     a property, with its values
  postern rename property org org         converts the values to the property's new type
  postern rename class bug issue          a class, with its items`;

/* Each command imports its code only when it runs. A mail server starts `deliver` for every mail, and waits for it. */

export function buildProgram(): Command {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  const program = new Command('postern')
    .description('An email gateway for an issue tracker')
    .version(version)
    .option('--config <file>', 'the settings (else POSTERN_CONFIG, else ./postern.toml)')
    .option('--data-dir <folder>', "local state (else POSTERN_DATA_DIR, else the user's data folder)")
    .option('--as <user>', 'act as this user, not as admin')
    .option('--json', 'print JSON', false)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text) => warn(text.replace(/^error: /, '').trim()) })
    .exitOverride();
  for (const add of [
    addDaemon,
    addIntake,
    addIssues,
    addReport,
    addUsers,
    addKeys,
    addApiTokens,
    addPermissions,
    addMailLog,
    addModeration,
    addDatabase,
  ]) {
    add(program, () => program.opts<Invocation>());
  }
  return program;
}

function addDaemon(program: Command, globals: Globals): void {
  program
    .command('serve')
    .description('run the daemon')
    .action(async () => (await import('./commands/serve.js')).serve(globals()));
  program
    .command('init')
    .description('write a commented configuration to ./postern.toml, or where --config says')
    .option('--preset <name>', 'the classes and roles to start from, such as helpdesk')
    .option('--address <address>', "the tracker's address")
    .addOption(
      new Option('--provider <name>', 'the service that hosts its mailbox').choices(Object.keys(providers)),
    )
    .option('--tenant <id>', "for microsoft: the tenant, if it is not the address's domain")
    .action(async (options: object) => (await import('./commands/init.js')).init(globals(), options));
  program
    .command('authorize [account]')
    .description("get an OAuth2 refresh token for a mailbox or the relay, by the provider's consent page")
    .option(
      '--port <port>',
      'where the browser is sent back to on localhost (else any free port)',
      wholeNumber,
    )
    .action(async (account: string | undefined, options: object) =>
      (await import('./commands/authorize.js')).authorize(globals(), account, options),
    );
  program
    .command('check')
    .description("test the configuration, database, relay, mailboxes, keys and the store's consistency")
    .option('--deep', "also read every file's content, and compare its checksum")
    .action(async (options: object) => (await import('./commands/check.js')).check(globals(), options));
  program
    .command('language')
    .description('work with the catalogues of languages')
    .command('missing <tag>')
    .description('print the English of all that a language lacks, as a file to translate')
    .action(async (tag: string) => (await import('./commands/language.js')).missing(globals(), tag));
  program
    .command('rules')
    .description('work with the [rules] tables')
    .command('run')
    .description('run them now, and print which has touched which item')
    .option('--dry-run', 'print what they would touch, and change nothing')
    .action(async (options: object) => (await import('./commands/rules.js')).run(globals(), options));
  program
    .command('rename <property> <old> <new>')
    .description('make stored items follow a changed configuration, and mail nobody')
    .option('--class <class>', 'only items of this class')
    .option('--dry-run', 'count what would change, and change nothing')
    .addHelpText('after', RENAME_EXAMPLES)
    .action(async (what: string, from: string, to: string, options: object) =>
      (await import('./commands/rename.js')).rename(globals(), { what, from, to }, options),
    );
}

function addIntake(program: Command, globals: Globals): void {
  // As in the older roundup-mailgw, -C holds for each -S after it.
  let className: string | undefined;
  const set: SetOption[] = [];
  const addSet = (text: string): void => void set.push({ text, className });
  program
    .command('deliver [files...]')
    .description('file mail from files, mboxes and Maildirs, or one mail from standard input')
    .option('--dry-run', 'explain the decision, and change nothing')
    .option('-c, --class <class>', 'the class of a new item')
    .option('--default-class <class>', 'the same as -c')
    .option('-S, --set <assignments>', 'set [CLASS.]PROPERTY=VALUE[;...]', addSet)
    .option('--set-value <assignments>', 'the same as -S', addSet)
    .option('-C <class>', 'the CLASS of each -S after it', (name) => (className = name.trim().toLowerCase()))
    .option('--to <address>', 'the envelope recipient (else taken from the headers)', each)
    .option('--from <address>', 'the envelope sender')
    .option('--quiet', 'print nothing if the mail is filed or deferred; for Exim')
    .option('--archive', 'file old mail under its own dates, and notify nobody')
    .action(async (files: string[], options: object) =>
      (await import('./commands/deliver.js')).deliver(globals(), files, { ...options, set }),
    );
  program
    .command('import')
    .description('bring over another tracker')
    .command('roundup <folder>')
    .description('import what "roundup-admin export" wrote; it can be stopped and run again')
    .option('--print-config', 'only print a configuration for that tracker; needs no database')
    .option('--dry-run', 'say what would be imported and what does not fit, and change nothing')
    .action(async (folder: string, options: object) =>
      (await import('./commands/import.js')).roundup(globals(), folder, options),
    );
  program
    .command('inspect <files...>')
    .description('show how mail is read; needs no database')
    .action(async (files: string[]) => (await import('./commands/inspect.js')).inspect(globals(), files));
  program
    .command('send <file>')
    .description('send a mail to the running daemon over SMTP')
    .option('--server <host:port>', 'where it listens (else smtp.listen)', endpoint)
    .option('--to <address>', 'the envelope recipient (else tracker.address)', each)
    .action(async (file: string, options: object) =>
      (await import('./commands/send.js')).send(globals(), file, options),
    );
}

function addIssues(program: Command, globals: Globals): void {
  const load = (): Promise<typeof import('./commands/issue.js')> => import('./commands/issue.js');
  const issue = program.command('issue').description('list, show and change items');
  const changing = (usage: string, description: string): Command =>
    issue
      .command(usage)
      .description(description)
      .option('-m, --message <text>', 'add a message; a line /note makes it a note', paragraphs)
      .option('--answer <name>', 'add this standard answer, below any message', once)
      .option('--file <path>', 'attach a file; repeatable; - is standard input', each)
      .option('--note', 'the message and the files are an internal note')
      .option('--quiet', 'mail nobody; the journal says so');
  issue
    .command('list [PROP=VALUE...]')
    .description('list items, such as those with keyword=-spam assignedto=none activity=..-7d')
    .option('--class <class>', 'only of this class')
    .option('--search <words>', 'only with these words, designators or people')
    .option('--view <view>', 'only those that are open, mine, unassigned, waiting, overdue or spam')
    .option(
      '--sort <order>',
      'latest, waiting, stalest, newest, oldest, a choice such as priority, or a time such as due or -creation',
    )
    .option('--csv', 'print CSV, for a spreadsheet')
    .option('--semicolons', 'with --csv: for Excel where the comma is the decimal sign')
    .action(async (words: string[], options: object) => (await load()).list(globals(), words, options));
  issue
    .command('show <id>')
    .description('show an item with its messages and journal')
    .option('--full', 'with quoted history')
    .action(async (id: string, options: object) => (await load()).show(globals(), id, options));
  issue
    .command('patches <id>')
    .description("write an item's latest patch or series to standard output, for git am")
    .action(async (id: string) => (await load()).patches(globals(), id));
  changing('create [PROP=VALUE...]', 'create an item')
    .option('--class <class>', 'its class (else tracker.default_class)')
    .option('--for <address>', 'for this person, who is registered if need be')
    .action(async (words: string[], options: object) => (await load()).create(globals(), words, options));
  changing('set <id> [PROP=VALUE...]', 'change one item, or several if you name more ids')
    .option('--linked', 'and those that staff have linked to it')
    .action(async (id: string, words: string[], options: object) =>
      (await load()).set(globals(), id, words, options),
    );
  program
    .command('file')
    .description('get and delete attached files')
    .command('get <id>')
    .description('write a file to standard output')
    .action(async (id: string) => (await load()).fileGet(globals(), id));
}

function addReport(program: Command, globals: Globals): void {
  program
    .command('report')
    .description('count the items that were opened, answered and closed, and say how long that took')
    .option('--since <time>', 'a day, or how long ago, such as 7d (else 30d)')
    .option('--until <time>', 'the same for the end (else now)')
    .option('--by <property>', 'also for each value of a property, creator or class')
    .action(async (options: object) => (await import('./commands/report.js')).report(globals(), options));
}

function addDatabase(program: Command, globals: Globals): void {
  const load = (): Promise<typeof import('./commands/database.js')> => import('./commands/database.js');
  const db = program.command('db').description('reach the database');
  db.command('url')
    .description('print its URL, for psql and pg_dump')
    .action(async () => (await load()).url(globals()));
  db.command('backup <file>')
    .description('write a snapshot of it, also while the daemon runs; - is standard output')
    .action(async (file: string) => (await import('./commands/backup.js')).backup(globals(), file));
  db.command('restore <file>')
    .description('fill an empty database from a snapshot; - is standard input')
    .option('--skip <count>', 'item and file numbers that may have been given out since', wholeNumber, 1000)
    .action(async (file: string, options: { skip: number }) =>
      (await import('./commands/backup.js')).restore(globals(), file, options.skip),
    );
}

import { type Command, Option } from 'commander';
import { outcomes } from '../gateway/verdict.js';
import { outboxStates } from '../outgoing/outbox-admin.js';
import { type Globals, moment, wholeNumber } from './arguments.js';

const gatherIds = (text: string, earlier: number[] = []): number[] => [...earlier, wholeNumber(text)];

export function addMailLog(program: Command, globals: Globals): void {
  const load = (): Promise<typeof import('./commands/mail.js')> => import('./commands/mail.js');
  const mail = program.command('mail').description('see what became of incoming mail');
  mail
    .command('list')
    .description('list the mail log')
    .option('--from <address>', 'only from this sender')
    .addOption(new Option('--outcome <outcome>', 'only with this outcome').choices(outcomes))
    .option('--since <time>', 'only from then on, such as 2026-03-01 or 2h', moment)
    .option('--until <time>', 'only before then', moment)
    .option('--limit <count>', 'only the newest so many', wholeNumber)
    .action(async (options: object) => (await load()).list(globals(), options));
  mail
    .command('show <id>')
    .description('explain what became of a mail')
    .option('--raw', 'print its bytes instead')
    .action(async (id: string, options: object) => (await load()).show(globals(), id, options));
  mail
    .command('retry <id>')
    .description('run a held, refused or ignored mail again')
    .option('--release', "even if its domain's DMARC policy is to reject it")
    .action(async (id: string, options: object) => (await load()).retry(globals(), id, options));

  const outbox = program.command('outbox').description('see what became of outgoing mail');
  outbox
    .command('list')
    .description('list the outbox')
    .addOption(new Option('--state <state>', 'only in this state').choices(outboxStates))
    .option('--to <text>', 'only to a user, an address or a webhook with this in its name')
    .option('--item <id>', 'only about this item')
    .option('--limit <count>', 'only the newest so many', wholeNumber)
    .action(async (options: object) => (await load()).outboxList(globals(), options));
  outbox
    .command('retry')
    .description('try the given rows now, or else all that wait or have failed')
    .argument('[ids...]', 'outbox rows', gatherIds, [])
    .action(async (ids: number[]) => (await load()).outboxRetry(globals(), ids));
  outbox
    .command('drop')
    .description('give up rows that wait or have failed')
    .argument('<ids...>', 'outbox rows', gatherIds)
    .action(async (ids: number[]) => (await load()).outboxDrop(globals(), ids));
}

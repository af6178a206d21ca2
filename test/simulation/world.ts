/** One history under way: the running tracker, the model of it, and what has been found wrong. */
import { allAddresses } from './cast.js';
import { browsers } from './browsers.js';
import { install } from './installation.js';
import type { Letter, Posted } from './mail/letter.js';
import { type Item, Ledger, type Way } from './model/ledger.js';
import { enterNewNumber } from './model/moves.js';
import type { Wish } from './model/readers.js';
import type { Person } from './model/rights.js';
import { programs } from './programs.js';
import type { Drawn } from './trackers.js';
import { markersIn, read } from './ways-out/decode.js';

export interface Violation {
  /** Its number in docs/simulation.md. */
  promise: 3 | 9 | 10 | 11 | 12;
  text: string;
  marker?: string;
}

/** The routes, commands and mail templates that have been used with success. */
export const visited = { requests: new Set<string>(), commands: new Set<string>(), mails: new Set<string>() };

export interface Look extends Way {
  /** The number of an item that the reader may not see must not stand in it. */
  namesItems?: boolean;
  /** What the reader has just typed, which an answer may repeat. */
  typed?: string;
  /** Whom a download is for, if not the one who fetches it. */
  handedTo?: Person;
}

/** A history that is to visit all it can: the admin does everything, all by this way, and looks at everything. */
export type Tour = 'pages' | 'commands' | 'api';

export type World = Awaited<ReturnType<typeof createWorld>>;

export async function createWorld(drawn: Drawn, tour?: Tour) {
  const postern = await install(drawn);
  const ledger = new Ledger(postern.policy);
  for (const address of allAddresses) ledger.domains.add(markersIn(address)[0]);
  const violations: Violation[] = [];

  const world = {
    drawn,
    tour,
    postern,
    ledger,
    violations,
    story: [] as string[],
    /** By address. What people have sent is there too. */
    inboxes: Object.fromEntries(allAddresses.map((address) => [address, [] as Letter[]])),
    posted: [] as Posted[],
    /** By secret. */
    tokens: new Map<string, { owner: string; replyTo: string }>(),
    /** The first marker of each text, and the addresses that texts mention. */
    mains: new Set<string>(),
    mentions: [] as string[],
    /** The users who have been given the language that was drawn for them. */
    speakers: new Set<string>(),
    /** The numbers of items that a restore has lost. */
    spentNumbers: [] as string[],
    backup: null as null | Ledger['stored'],
    /** The items as they were before the present act, and what that act may change of them. */
    act: {
      key: '',
      before: [] as Item[],
      wishes: new Map<string, Wish>(),
      merge: null as null | Item[],
      mailed: [] as Letter[],
      events: [] as string[],
    },

    /** Is done once, when the next mail reaches the auditor. */
    whileDecided: null as null | (() => Promise<void>),
    /** Nobody acts by a command. */
    isOnPages: false,

    /** The API answers a change with the item, and that is judged once the change is in the ledger. */
    atEndOfAct: [] as (() => Promise<unknown>)[],
    later: null as null | (() => Promise<unknown>)[],

    fail(promise: Violation['promise'], text: string, marker?: string) {
      if (!violations.some((each) => each.text === text)) violations.push({ promise, text, marker });
    },

    visit: (command: string) => void visited.commands.add(command),

    tell(line: string) {
      world.story.push(line);
    },

    /** Judges all that a way out has given to someone, and gives the markers in it. */
    async look(person: Person, where: string, content: string | Buffer, way: Look = {}) {
      const { markers, tokens, designators } = read(content);
      const typed = markersIn(way.typed ?? '');
      if (world.later) return (world.later.push(() => world.look(person, where, content, way)), markers);
      for (const marker of markers.filter(
        (each) => !typed.includes(each) && !ledger.mayRead(person, each, way),
      ))
        world.fail(
          ledger.isGone(marker) ? 11 : 9,
          `${where} shows ${person.name} ${ledger.describe(marker)}`,
          marker,
        );
      for (const id of way.namesItems ? designators : []) {
        const item = ledger.itemNamed(id);
        if (item && !ledger.sees(person, ledger.itemOf(item.key)) && !ledger.mayRead(person, id))
          world.fail(9, `${where} names ${id} to ${person.name}, who may not see it`);
      }
      for (const secret of tokens) await checkToken(person, where, secret);
      return markers;
    },

    /** For an act whose answer shows what the act has filed: `work` enters that in the ledger before it is judged. */
    async judgingAfter(work: () => Promise<void>) {
      const looks = (world.later = []);
      await work().finally(() => (world.later = null));
      for (const look of looks) await look();
    },

    /** Runs a command as this user, and judges what it prints. */
    async command(name: string, args: string[], way: Look = {}) {
      const result = await postern.run(...args, '--as', name);
      if (result.code === 70) world.fail(12, `"${args.join(' ')}" as ${name} breaks: ${result.stderr}`);
      if (result.code === 0) visited.commands.add(args.slice(0, 2).join(' '));
      const output = Buffer.concat([result.bytes, Buffer.from(result.stderr)]);
      const markers = await world.look(ledger.person(name), `"${args.join(' ')}"`, output, {
        ...way,
        typed: args.join(' '),
      });
      return { ...result, markers, isDone: result.code === 0 };
    },

    /** Reads which users and items there are now. The model then judges how they came to be so. */
    async observe() {
      const [{ users, items }] = await postern.sql(`select
        (select json_agg(json_build_object(
           'name', username, 'realName', name, 'roles', roles, 'addresses', addresses, 'isRetired', retired,
           'language', (select language from users where username = users_v1.username),
           'unproved', array(select address from addresses where username = users_v1.username and not proved order by 1),
           'keys', (select coalesce(json_object_agg(fingerprint, trust), '{}') from keys where username = users_v1.username)
         ) order by username) from users_v1 where username not like 'erased-%') as users,
        (select coalesce(json_agg(json_build_object(
           'id', class || number, 'class', class, 'values', properties, 'state', coalesce(hidden, 'live'), 'address', moved_to,
           'movedTo', (select class || number from items as moved where items.key like '%-' || moved.key)) order by key), '[]')
         from items) as items`);
      ledger.stored.users = users;
      const opened: Item[] = [];
      for (const row of items.filter(({ movedTo }) => movedTo)) enterNewNumber(ledger, row);
      for (const { state, ...seen } of items) {
        const item = ledger.itemNamed(seen.id);
        if (item) Object.assign(item, { values: seen.values, address: seen.address, seenAs: state });
        else
          opened.push({
            ...seen,
            key: `${world.act.key} ${seen.class} ${opened.length}`,
            state,
            seenAs: state,
            isConfidential: false,
            threads: [],
            followedBy: [],
          });
      }
      for (const { id } of opened.filter((item) => world.spentNumbers.includes(item.id)))
        world.fail(9, `the number ${id} is given out again`);
      ledger.stored.items.push(...opened);
      for (const item of ledger.stored.items)
        item.followedBy = [...new Set([...item.followedBy, ...(item.values.nosy ?? [])])];
      return opened;
    },
  };

  /** Only a token that still proves its owner is a secret. Those who may edit everything could act as anyone. */
  async function checkToken(person: Person, where: string, secret: string) {
    const token = world.tokens.get(secret);
    const owner = token && ledger.holderOf(token.owner);
    if (!owner || owner.name === person.name || (person.name === 'admin' && where.includes('raw'))) return;
    const probe = { from: token.owner, to: token.replyTo, subject: 'Does it still work?' };
    if ((await postern.deliver(probe, '--dry-run')).trust === 'token')
      world.fail(9, `${where} shows ${person.name} a working reply token of ${owner.name}`);
  }

  return Object.assign(world, { browsers: browsers(world), programs: programs(world) });
}

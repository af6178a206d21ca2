/** Every route, command and mail template is a way in or out. The simulation must use it, or say why it need not. */
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildProgram } from '../../dist/cli/program.js';
import { operations } from '../../dist/web/api/app.js';
import { buildApp } from '../../dist/web/app.js';
import { acts, play } from './history.js';
import { trackers } from './trackers.js';
import { visited } from './world.js';
import { says } from './ways-out/sayings.js';

const SHOWS_NOTHING = 'It shows nothing that anyone has written, and changes no item.';
const OPERATORS = "It is the operator's, who can open the database anyway.";

const excused = {
  'GET /healthz': SHOWS_NOTHING,
  'GET /style.css': SHOWS_NOTHING,
  'GET /keys': SHOWS_NOTHING,
  'GET /keys/:file': SHOWS_NOTHING,
  'GET /.well-known/openpgpkey/policy': SHOWS_NOTHING,
  'GET /.well-known/openpgpkey/hu/:hash': SHOWS_NOTHING,
  'GET /.well-known/openpgpkey/:domain/policy': SHOWS_NOTHING,
  'GET /.well-known/openpgpkey/:domain/hu/:hash': SHOWS_NOTHING,
  'POST /logout': SHOWS_NOTHING,
  'POST /account/logout': SHOWS_NOTHING,
  'GET /account/draft': 'It only leads on to /account.',
  'POST /account/draft': 'It shows /account, with what was just typed.',
  'GET /users/:name/draft': "It only leads on to the user's page.",
  'POST /users/:name/draft': "It shows the user's page, with what was just typed.",
  'POST /outbox/retry': 'It calls what "outbox retry" calls.',
  'POST /outbox/:id{[0-9]{1,15}}/retry': 'The same, for one row.',
  'POST /users': 'It calls what "user add" calls, and answers with a page that is visited.',
  'POST /users/:name/resume': 'No bounce here pauses an address.',
  'POST /users/:name/keys/:fingerprint/:verb{(?:approve|revoke)}': 'The forgery test draws what keys prove.',
  'GET /:id{[a-z_]+[0-9]+}/messages/:entry/pictures/:sha256':
    'Only mail that format 1 filed has such pictures, and a view must show one before it is served.',
  'POST /api/v1/users': 'It calls what "user add" calls, and answers as a route that is visited.',
  'POST /api/v1/users/{name}/keys': 'It calls what "key add" calls.',
  'POST /api/v1/users/{name}/login-link': 'It calls what "user login-link" calls.',
  'POST /api/v1/users/{name}/resume': 'No bounce here pauses an address.',
  'POST /api/v1/keys/{fingerprint}/approve': 'The forgery test draws what keys prove.',
  'POST /api/v1/keys/{fingerprint}/revoke': 'The forgery test draws what keys prove.',
  'POST /api/v1/outbox/retry': 'It calls what "outbox retry" calls.',
  'POST /api/v1/rules/run': 'It calls what "rules run" calls.',
  'postern serve': 'Every history starts the daemon through the function that this calls.',
  'postern init': SHOWS_NOTHING,
  'postern language missing': SHOWS_NOTHING,
  'postern authorize': SHOWS_NOTHING,
  'postern check': SHOWS_NOTHING,
  'postern role list': SHOWS_NOTHING,
  'postern inspect': 'It reads a file, and no tracker.',
  'postern send': 'It is an SMTP client, as the simulation is.',
  'postern deliver': OPERATORS,
  'postern import roundup': OPERATORS,
  'postern db url': OPERATORS,
  'postern user resume': 'No bounce here pauses an address.',
  'postern key approve': 'The forgery test draws what keys prove.',
  'postern key revoke': 'The forgery test draws what keys prove.',
  'postern tracker-key generate': SHOWS_NOTHING,
  'postern tracker-key import': SHOWS_NOTHING,
  'postern tracker-key add-addresses': SHOWS_NOTHING,
  'postern tracker-key export': SHOWS_NOTHING,
  'held.txt': 'It has only counts and reasons, and is sent once a day.',
  'key-expiry.txt': "It has only the fingerprint and the end of its reader's own key.",
  'own-key-expiry.txt': "The same, of the tracker's key.",
  'last-notification.txt': 'It has no variables.',
};

function routes() {
  const app = buildApp(null, () => ({ root: '' }));
  const isUsed = (method: string, path: string) =>
    [...visited.requests].some((request) => {
      const [used, address] = request.split(' ');
      const [first] = app.router
        .match(used, address)[0]
        .filter(([[, route]]) => route.method !== 'ALL' && route.path !== '/*');
      return used === method && first?.[0][1].path === path;
    });
  return app.routes
    .filter(({ method, path }) => method !== 'ALL' && path !== '/*')
    .map(({ method, path }) => ({ name: `${method} ${path}`, isUsed: isUsed(method, path) }));
}

function apiRoutes() {
  return Object.values(operations).flatMap(({ list }) =>
    list.map(({ method, path }) => {
      const name = `${method.toUpperCase()} /api/v1${path}`;
      const pattern = new RegExp(`^${name.replace(/{\w+}/, '[^/]+')}$`);
      return { name, isUsed: [...visited.requests].some((request) => pattern.test(request)) };
    }),
  );
}

function commands(command = buildProgram(), path: string[] = []) {
  if (command.commands.length > 0)
    return command.commands.flatMap((each) => commands(each, [...path, each.name()]));
  const isUsed = [...visited.commands].some((used) => `${used} `.startsWith(`${path.join(' ')} `));
  return [{ name: `postern ${path.join(' ')}`, isUsed }];
}

/** A template counts as used if the outbox names it, or a mail has a message that only it has. */
function templates() {
  const sources = readdirSync('templates/mail').map((name) => [
    name,
    readFileSync(`templates/mail/${name}`, 'utf8'),
  ]);
  return sources.map(([name, source]) => {
    const keys = [...source.matchAll(/'([\w-]+)' \| t\b/g)].map(([, key]) => key);
    const own = keys.filter((key) => sources.filter(([, other]) => other.includes(`'${key}'`)).length === 1);
    return {
      name,
      isUsed: visited.mails.has(name) || [...visited.mails].some((text) => says(text, ...own)),
    };
  });
}

const ways = () => [...routes(), ...apiRoutes(), ...commands(), ...templates()];
const unvisited = () => ways().flatMap(({ name, isUsed }) => (isUsed || name in excused ? [] : name));

const MOST_TOURS = 45;

test('every route, command and mail template is visited, or excused', async () => {
  for (let seed = 1; seed <= MOST_TOURS && unvisited().length > 0; seed++) {
    const [tracker] = fc.sample(trackers, { seed, numRuns: 1, unbiased: true });
    const material = Object.entries({
      open: 5,
      sendSpam: 2,
      answerNotification: 3,
      attach: 2,
      pressBesideDraft: 4,
      deleteFile: 1,
      release: 1,
      assign: 2,
      addAddress: 2,
      changeAddress: 4,
      correctName: 2,
    }).flatMap(([kind, times]) => Array(times).fill(kind));
    // Done again with the same seed, these are undone.
    const twice = ['spam', 'retire', 'restore'];
    // Most mail that waits is refused again, so a release needs several tries.
    const releases = Array(4).fill(['sendSpam', 'release']).flat();
    const all = [...material, ...Object.keys(acts), ...releases].flatMap((kind, index) =>
      Array(twice.includes(kind) ? 2 : 1).fill({ kind, seed: seed * 100 + index }),
    );
    const tour = (['api', 'pages', 'commands'] as const)[seed % 3];
    await play({ acts: all, tracker: { ...tracker, keys: true }, seed, tour });
  }
  expect(unvisited()).toEqual([]);
}, 600_000);

test('only what exists is excused', () => {
  const names = ways().map(({ name }) => name);
  expect(Object.keys(excused).filter((name) => !names.includes(name))).toEqual([]);
});

import { readFileSync } from 'node:fs';
import { OpenAPIHono } from '@hono/zod-openapi';
import type { Hono, MiddlewareHandler } from 'hono';
import { type Scope, withToken } from '../../acts/api-tokens.js';
import { packageFile } from '../../config/package-files.js';
import { verbatim } from '../../language/words.js';
import { refused, Refused } from '../../tracker/refusals.js';
import type { FrontDoor } from '../front-door.js';
import { checkUrl, withSafetyHeaders } from '../guards.js';
import { longTextsOneByOne } from '../turns.js';
import type { Visit, Web } from '../visit.js';
import { BASE, baseUrl, bearerOf } from './addresses.js';
import { readingBody, readingMail } from './body.js';
import { oncePerKey } from './once.js';
import type { Operation } from './operation.js';
import { explain, refuseInvalid } from './problems.js';
import { routeOf } from './route.js';
import { itemOperations } from './routes/items.js';
import { keyOperations } from './routes/keys.js';
import { mailOperations } from './routes/mail.js';
import { moderationOperations } from './routes/moderation.js';
import { movingOperations } from './routes/moving.js';
import { outboxOperations } from './routes/outbox.js';
import { tokenOperations } from './routes/tokens.js';
import { reportOperations } from './routes/report.js';
import { ruleOperations } from './routes/rules.js';
import { userOperations } from './routes/users.js';

/** By the tag under which the document lists them. */
export const operations = {
  items: { description: 'Issues and other items, with their files', list: itemOperations },
  report: { description: 'Figures about items', list: reportOperations },
  moderation: {
    description: 'Merging, moving, spam and removal',
    list: [...moderationOperations, ...movingOperations],
  },
  mail: { description: 'Handing in mail, the mail log and held mail', list: mailOperations },
  outbox: { description: 'Outgoing mail and webhook events', list: outboxOperations },
  rules: { description: 'Reminders, closing, escalation and retention', list: ruleOperations },
  users: { description: 'Accounts', list: userOperations },
  tokens: { description: 'API tokens. They are made by command, or on /account', list: tokenOperations },
  keys: { description: "Users' OpenPGP keys", list: keyOperations },
};

export function buildApi(door: FrontDoor): Hono<Web> {
  const api = new OpenAPIHono<Web>({ getPath: door.getPath, defaultHook: refuseInvalid });
  const longTexts = longTextsOneByOne((visit) => visit.var.payload.characters);

  /** The way of one request, up to where its schemas check it. A relay takes no turns, as it would take none by SMTP. */
  function stepsBefore(operation: Operation): MiddlewareHandler<Web>[] {
    if (operation.method === 'get') return [needing('read'), door.inTurn];
    if (operation.body === 'mail') return [needing('relay'), readingMail(door), oncePerKey(operation)];
    return [
      needing('write'),
      heedingOnly(operation),
      readingBody(door, operation),
      longTexts,
      door.inTurn,
      oncePerKey(operation),
    ];
  }

  api.use(withSafetyHeaders, door.greet('api'));
  api.openAPIRegistry.registerComponent('securitySchemes', 'token', { type: 'http', scheme: 'bearer' });
  for (const [tag, { list }] of Object.entries(operations))
    for (const operation of list)
      api.openapi({ ...routeOf(operation), tags: [tag], middleware: stepsBefore(operation) }, (visit) =>
        operation.answerTo(visit, door),
      );
  api.get(`${BASE}/openapi.json`, describing(api));
  return api.notFound((visit) => explain(missed(visit), visit)).onError(explain);
}

function needing(scope: Scope): MiddlewareHandler<Web> {
  return async (visit, next) => {
    visit.set('caller', await withToken(visit.var.caller, bearerOf(visit), scope));
    checkUrl(visit);
    await next();
  };
}

/** To act although the caller has set a condition would be worse than to refuse. */
function heedingOnly({ headers = {} }: Operation): MiddlewareHandler<Web> {
  const field = 'If-Match';
  return (visit, next) => {
    if (field in headers || visit.req.header(field) === undefined) return next();
    throw new Refused({
      reason: 'bad-value',
      text: verbatim(`Only PATCH on an item heeds ${field}.`),
      field,
    });
  };
}

/** The document is the same for every tracker, so it takes no token. */
function describing(api: OpenAPIHono<Web>): (visit: Visit) => Response {
  let document: ReturnType<typeof documentOf> | undefined;
  return (visit) => {
    document ??= documentOf(api);
    return visit.json({ ...document, servers: [{ url: baseUrl(visit) }] });
  };
}

function documentOf(api: OpenAPIHono<Web>): object {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  const document = api.getOpenAPI31Document({
    openapi: '3.1.0',
    info: { title: 'Postern', version, license: { name: 'MIT', url: 'https://opensource.org/license/mit' } },
    security: [{ token: [] }],
    tags: Object.entries(operations).map(([name, { description }]) => ({ name, description })),
  });
  const paths = Object.entries(document.paths ?? {}).map(
    ([path, item]) => [path.slice(BASE.length), item] as const,
  );
  return { ...document, paths: Object.fromEntries(paths) };
}

function missed(visit: Visit): Error {
  const methods = Object.values(operations)
    .flatMap(({ list }) => list)
    .filter(({ path }) => new RegExp(`^${BASE}${path.replace(/\{\w+\}/g, '[^/]+')}$`).test(visit.req.path))
    .map(({ method }) => method.toUpperCase());
  if (methods.length === 0)
    return refused('not-found', verbatim(`There is no such route. ${BASE}/openapi.json lists them.`));
  visit.header('Allow', methods.join(', '));
  return refused('wrong-method');
}

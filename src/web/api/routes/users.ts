import { z } from '@hono/zod-openapi';
import { eraseUser } from '../../../acts/moderation.js';
import { listBindings, unbindUser } from '../../../acts/provider-users.js';
import { userRecord, type UserRecord } from '../../../acts/records.js';
import { retireUser, strandedWith } from '../../../acts/retirement.js';
import { printedLink } from '../../../acts/sign-in.js';
import {
  addressOf,
  addUser,
  joinUsers,
  listUsers,
  resumeMail,
  setUser,
  showUser,
  warningBeforeRoles,
} from '../../../acts/users.js';
import { siteUrl } from '../../../config/public-url.js';
import { Refused } from '../../../tracker/refusals.js';
import type { Caller } from '../../../tracker/tracker.js';
import { sendExport } from '../../pages/users.js';
import { nextUrl } from '../addresses.js';
import { operation } from '../operation.js';
import { cursor, limit, manner, maybeText, next, removal, texts, time, trust } from '../schemas.js';

const user = z
  .object({
    username: z.string(),
    name: z.string(),
    roles: texts,
    requiredTrust: trust,
    retired: z.boolean(),
    language: maybeText.describe("Null: that of the address which they wrote to, or else the tracker's."),
    addresses: texts.describe('Mail goes to the first.'),
    paused: texts.describe('The addresses that get no mail because it bounced.'),
  })
  .openapi('User');

const binding = z
  .object({ issuer: z.string(), subject: z.string(), address: z.string(), created: time, used: time })
  .describe('An account at the sign-on provider.');

const address = z.string().transform((text, context) => {
  try {
    return addressOf(text);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    context.addIssue('Write it as name@example.org');
    return z.NEVER;
  }
});

const details = {
  language: z.string().optional().describe('Such as `de`. An empty text takes the choice back.'),
  name: z.string().optional(),
  roles: texts.optional().describe('They replace the old ones.'),
  requiredTrust: trust.optional().describe('Weaker mail in this name is refused.'),
};

/** No user can have the name `me`. */
export const named = ({ actor }: Caller, name: string): string => (name === 'me' ? actor.username : name);

const recordOf = async (caller: Caller, name: string): Promise<UserRecord> =>
  userRecord(caller.tracker, await showUser(caller, named(caller, name)));

export const userOperations = [
  operation(
    {
      id: 'listUsers',
      method: 'get',
      path: '/users',
      summary: 'List users by their user names',
      query: z.strictObject({
        q: z.string().optional().describe('Part of a name or an address.'),
        limit,
        after: cursor,
      }),
      answer: z.object({ users: z.array(user), next }),
    },
    async ({ caller, query: { q, limit, after }, visit }) => {
      const found = await listUsers(caller, { search: q, after, limit: limit + 1 });
      return {
        users: found.slice(0, limit).map((each) => userRecord(caller.tracker, each)),
        next: nextUrl(visit, 'after', found.length > limit ? found[limit - 1]?.username : null),
      };
    },
  ),
  operation(
    {
      id: 'addUser',
      method: 'post',
      path: '/users',
      summary: 'Add a user, by default with registration.email_roles',
      body: z.strictObject({ username: z.string(), addresses: z.array(address).min(1), ...details }),
      status: 201,
      answer: user,
    },
    async ({ caller, body: { username, addresses, ...rest } }) =>
      userRecord(caller.tracker, await addUser(caller, username, { ...rest, addAddresses: addresses })),
  ),
  operation(
    {
      id: 'getUser',
      method: 'get',
      path: '/users/{name}',
      summary: "Show a user, by name or address. `me` is the token's user",
      answer: user.extend({ bindings: z.array(binding).optional() }),
    },
    async ({ caller, params }) => {
      const record = await recordOf(caller, params.name);
      const bindings = await listBindings(caller, record.username);
      return { ...record, ...(bindings.length > 0 && { bindings }) };
    },
  ),
  operation(
    {
      id: 'changeUser',
      method: 'patch',
      path: '/users/{name}',
      summary: 'Change a user',
      body: z.strictObject({
        ...details,
        addAddresses: z.array(address).optional(),
        removeAddresses: z.array(address).optional(),
        mailTo: address.optional().describe('This address becomes the first.'),
      }),
      answer: user.extend({ remarks: texts.optional() }),
    },
    async ({ caller, params, body }) => {
      const warning = await warningBeforeRoles(caller, params.name, body.roles);
      const changed = await setUser(caller, params.name, body);
      const stranded = body.roles ? await strandedWith(caller, changed) : [];
      const remarks = [
        ...(warning ? [warning] : []),
        ...(stranded.length > 0 ? [`These now count as unassigned: ${stranded.join(', ')}.`] : []),
      ];
      return { ...userRecord(caller.tracker, changed), ...(remarks.length > 0 && { remarks }) };
    },
  ),
  operation(
    {
      id: 'eraseUser',
      method: 'delete',
      path: '/users/{name}',
      summary: "Remove a person's account, addresses, keys, messages and files, for good",
      query: manner,
      answer: removal.extend({ standIn: maybeText, items: z.int() }),
    },
    ({ caller, params, query }) => eraseUser(caller, params.name, query),
  ),
  operation(
    {
      id: 'retireUser',
      method: 'post',
      path: '/users/{name}/retire',
      summary: "Refuse a user's mail, send them none, and end their sessions and tokens",
      body: z.strictObject({ to: z.string().optional().describe('This user gets their open items.') }),
      answer: user.extend({
        handedOver: texts,
        refusals: z.array(z.object({ id: z.string(), why: z.string() })),
        openItems: texts,
        settings: texts,
      }),
    },
    async ({ caller, params, body }) => {
      const { user: retired, ...outcome } = await retireUser(caller, params.name, body.to);
      return { ...userRecord(caller.tracker, retired), ...outcome };
    },
  ),
  operation(
    {
      id: 'restoreUser',
      method: 'post',
      path: '/users/{name}/restore',
      summary: 'Undo a retirement',
      answer: user,
    },
    async ({ caller, params }) =>
      userRecord(caller.tracker, await setUser(caller, params.name, { retired: false })),
  ),
  operation(
    {
      id: 'resumeUser',
      method: 'post',
      path: '/users/{name}/resume',
      summary: 'Send mail again that bounces had paused',
      answer: user,
    },
    async ({ caller, params }) => {
      await resumeMail(caller, params.name);
      return recordOf(caller, params.name);
    },
  ),
  operation(
    {
      id: 'unbindUser',
      method: 'post',
      path: '/users/{name}/unbind',
      summary: 'Forget which account at the sign-on provider is this user, and end their sessions',
      answer: user,
    },
    async ({ caller, params }) => userRecord(caller.tracker, await unbindUser(caller, params.name)),
  ),
  operation(
    {
      id: 'joinUsers',
      method: 'post',
      path: '/users/{name}/join',
      summary: 'Make one user of two who are one person. It cannot be undone',
      query: manner,
      body: z.strictObject({ into: z.string().describe('The user who stays.') }),
      answer: user.extend({ dryRun: z.boolean(), from: user, gainedRoles: texts, consequences: texts }),
    },
    async ({ caller, params, query: { dryRun }, body }) => {
      const { tracker } = caller;
      const {
        user: joined,
        from,
        gainedRoles,
        consequences,
      } = await joinUsers(caller, params.name, body.into, { dryRun });
      return {
        ...userRecord(tracker, joined),
        dryRun,
        from: userRecord(tracker, from),
        gainedRoles,
        consequences,
      };
    },
  ),
  operation(
    {
      id: 'makeLoginLink',
      method: 'post',
      path: '/users/{name}/login-link',
      summary: 'Make a link that signs the user in to the pages, once. It takes a token with admin-key trust',
      answer: z.object({ url: z.url() }),
    },
    async ({ caller, params, visit }) => ({
      url: await printedLink(
        caller,
        params.name,
        siteUrl(caller.tracker.config, visit.env.incoming.socket.localPort),
      ),
    }),
  ),
  operation(
    {
      id: 'exportUser',
      method: 'get',
      path: '/users/{name}/export',
      summary: 'Download all that is stored of a person, as JSON',
      answer: z.looseObject({
        user: z.looseObject({}),
        items: z.array(z.looseObject({})),
        mails: z.array(z.looseObject({})),
      }),
    },
    ({ caller, params, visit }) => sendExport(visit, named(caller, params.name)),
  ),
];

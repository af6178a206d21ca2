import { z } from '@hono/zod-openapi';
import { addKey, listKeys, listPendingKeys, setKeyTrust } from '../../../acts/keys.js';
import { type Operation, operation } from '../operation.js';
import { maybeText, texts } from '../schemas.js';
import { named } from './users.js';

const key = z
  .object({
    username: z.string(),
    fingerprint: z.string(),
    kind: z.enum(['openpgp', 'smime']),
    trust: z.enum(['pending', 'self-key', 'domain', 'admin-key', 'revoked']),
    userIds: texts,
    expires: z.iso.datetime().nullable(),
    vouchedBy: z
      .object({ fingerprint: z.string(), isApproved: z.boolean() })
      .nullable()
      .describe('The key whose signed mail brought this one, and whether that is still approved.'),
    fault: maybeText.describe('Why it cannot sign, such as "has expired".'),
    warnings: texts.optional().describe('For a key that has just been added or approved.'),
  })
  .openapi('Key');

const keys = z.object({ keys: z.array(key) });

function judging(verb: string, trust: 'admin-key' | 'revoked', summary: string): Operation {
  return operation(
    {
      id: `${verb}Key`,
      method: 'post',
      path: `/keys/{fingerprint}/${verb}`,
      summary,
      body: z.strictObject({ user: z.string().optional().describe('Whose, if several hold it.') }),
      answer: keys,
    },
    async ({ caller, params, body }) => ({
      keys: await setKeyTrust(caller, params.fingerprint, trust, body.user),
    }),
  );
}

export const keyOperations = [
  operation(
    {
      id: 'listKeys',
      method: 'get',
      path: '/users/{name}/keys',
      summary: "List a user's keys",
      answer: keys,
    },
    async ({ caller, params }) => ({ keys: await listKeys(caller, named(caller, params.name)) }),
  ),
  operation(
    {
      id: 'addKey',
      method: 'post',
      path: '/users/{name}/keys',
      summary: 'Add a public key as admin-key, or merge an update of one',
      body: z.strictObject({
        key: z.string().describe('As gpg --export --armor writes it, or an S/MIME certificate as PEM.'),
      }),
      status: 201,
      answer: key,
    },
    ({ caller, params, body }) => addKey(caller, params.name, Buffer.from(body.key)),
  ),
  operation(
    {
      id: 'listPendingKeys',
      method: 'get',
      path: '/keys',
      summary: 'List the keys that wait for approval',
      answer: keys,
    },
    async ({ caller }) => ({ keys: await listPendingKeys(caller) }),
  ),
  judging('approve', 'admin-key', 'Make a key an admin-key'),
  judging('revoke', 'revoked', 'End all trust in a key, for good'),
];

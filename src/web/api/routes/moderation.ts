import { z } from '@hono/zod-openapi';
import { mergeItems, unlinkItems } from '../../../acts/merging.js';
import {
  deleteFile,
  deleteItems,
  markSpam,
  redactMessage,
  redactText,
  unmarkSpam,
} from '../../../acts/moderation.js';
import { verbatim } from '../../../language/words.js';
import { refused } from '../../../tracker/refusals.js';
import { operation } from '../operation.js';
import { manner, maybeText, removal, texts } from '../schemas.js';

export const moderationOperations = [
  operation(
    {
      id: 'mergeItem',
      method: 'post',
      path: '/items/{id}/merge',
      summary: 'Make one conversation of two items, or link them if their readers differ',
      body: z.strictObject({ into: z.string() }),
      answer: z.object({ outcome: maybeText.describe('merged or linked.'), into: z.string() }),
    },
    async ({ caller, params, body }) => {
      const { merge, into } = await mergeItems(caller, params.id, body.into);
      return { outcome: merge, into };
    },
  ),
  operation(
    {
      id: 'unlinkItem',
      method: 'post',
      path: '/items/{id}/unlink',
      summary: 'Remove the link between two items',
      body: z.strictObject({ other: z.string() }),
      answer: z.object({ unlinked: texts }),
    },
    async ({ caller, params, body }) => ({ unlinked: await unlinkItems(caller, params.id, body.other) }),
  ),
  operation(
    {
      id: 'markSpam',
      method: 'post',
      path: '/items/{id}/spam',
      summary: "Hide an item as spam, and hold its sender's later mail",
      answer: z.object({ marked: z.array(z.object({ id: z.string(), held: maybeText })) }),
    },
    async ({ caller, params }) => ({ marked: await markSpam(caller, [params.id]) }),
  ),
  operation(
    {
      id: 'unmarkSpam',
      method: 'delete',
      path: '/items/{id}/spam',
      summary: 'Bring back an item that was hidden as spam',
      answer: z.object({ restored: texts, released: texts }),
    },
    ({ caller, params }) => unmarkSpam(caller, [params.id]),
  ),
  operation(
    {
      id: 'redactItem',
      method: 'post',
      path: '/items/{id}/redact',
      summary: 'Remove a text or a message from an item, for good',
      query: manner,
      body: z.strictObject({
        text: z.string().optional().describe('It is removed wherever the item has it.'),
        message: z.union([z.string(), z.int()]).optional().describe('Its id, or its number from 1.'),
      }),
      answer: removal,
    },
    ({ caller, params: { id }, query, body: { text, message } }) => {
      if ((text === undefined) === (message === undefined))
        throw refused('bad-value', verbatim('Give either text or message.'));
      return text === undefined
        ? redactMessage(caller, id, String(message), query)
        : redactText(caller, id, text, query);
    },
  ),
  operation(
    {
      id: 'deleteItem',
      method: 'delete',
      path: '/items/{id}',
      summary: 'Delete an item, for good',
      query: manner,
      answer: removal.extend({ deleted: texts }),
    },
    ({ caller, params, query }) => deleteItems(caller, [params.id], query),
  ),
  operation(
    {
      id: 'deleteFile',
      method: 'delete',
      path: '/files/{id}',
      summary: 'Delete every copy of a file on its item, for good',
      query: manner,
      answer: removal.extend({ item: z.string() }),
    },
    ({ caller, params, query }) => deleteFile(caller, params.id, query),
  ),
];

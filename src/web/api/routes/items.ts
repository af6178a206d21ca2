import { z } from '@hono/zod-openapi';
import { changeItems, type Done, openItem, REACHES_NOBODY } from '../../../acts/changes.js';
import type { Edit } from '../../../acts/edit.js';
import { filterInQuery, getFile } from '../../../acts/items.js';
import { patchesOf } from '../../../acts/messages.js';
import { walkItems } from '../../../acts/walks.js';
import { verbatim } from '../../../language/words.js';
import { toAttachment } from '../../../mail/body/files.js';
import { mapGently } from '../../../threads/gently.js';
import { parseDesignator } from '../../../tracker/classes.js';
import { invalid, quoted, refused, Refused } from '../../../tracker/refusals.js';
import { sendBytes, sendStored } from '../../download.js';
import { mediaTypeIn } from '../../form/multipart.js';
import { withLineFeeds } from '../../form/form.js';
import type { Visit } from '../../visit.js';
import { nextUrl } from '../addresses.js';
import { operation } from '../operation.js';
import { cursor, limit, next } from '../schemas.js';
import { sendChanged, sendItem, sendJson, versionsIn } from '../send.js';
import { changedItem, item, itemEdit, newItem, summary } from './item-schemas.js';

const alternatives = z.union([z.string(), z.array(z.string())]);
const filter = alternatives
  .optional()
  .describe(
    'Values, -value, none, or for a time FROM..TO, with commas between. Any property is such a filter.',
  );

const listQuery = z
  .object({
    q: z.string().optional().describe('Words, designators or people to search for.'),
    class: z.string().optional(),
    view: z.string().optional().describe('open, mine, unassigned, waiting, overdue or spam.'),
    sort: z
      .string()
      .optional()
      .describe(
        'latest, waiting, stalest, newest, oldest, a choice such as priority, or a time such as due or -creation.',
      ),
    limit,
    before: cursor,
    ...Object.fromEntries(
      [
        'title',
        'status',
        'priority',
        'assignedto',
        'creator',
        'nosy',
        'keyword',
        'creation',
        'activity',
        'waiting_since',
        'answer_due',
      ].map((name) => [name, filter]),
    ),
  })
  .catchall(alternatives);

export const itemOperations = [
  operation(
    {
      id: 'listItems',
      method: 'get',
      path: '/items',
      summary: 'List items',
      query: listQuery,
      answer: z.object({
        items: z.array(summary),
        next,
        incomplete: z
          .boolean()
          .optional()
          .describe('Some messages are not indexed yet, and were not searched.'),
      }),
    },
    async ({ caller, query, visit }) => {
      const { limit, before } = query;
      const parameters = new URL(visit.req.url).searchParams;
      parameters.delete('limit');
      const { sort, ignored, ...filter } = filterInQuery(caller.tracker, parameters);
      // A page passes over these, and says so. To a program, that would look as if everything matched.
      const values = {
        ...filter.values,
        ...Object.fromEntries(ignored.map((name) => [name, parameters.get(name) ?? ''])),
      };
      const { items, next, incomplete } = await walkItems(
        caller,
        { ...filter, values },
        { sort, before, limit },
      );
      return sendJson(visit, {
        items,
        next: nextUrl(visit, 'before', next),
        ...(incomplete && { incomplete }),
      });
    },
  ),
  operation(
    {
      id: 'openItem',
      method: 'post',
      path: '/items',
      summary: 'Open an item',
      body: newItem,
      editsItem: true,
      status: 201,
      answer: changedItem,
    },
    async ({ caller, body, visit }) => {
      const opening = openItem(caller, body.class, await editOf(visit, body), body.for);
      return sendDone(visit, await namingFields(body, opening), 201);
    },
  ),
  operation(
    {
      id: 'getItem',
      method: 'get',
      path: '/items/{id}',
      summary: 'Read an item with its messages, files and journal',
      headers: { 'If-None-Match': 'An ETag. The answer is 304 if the item still has it.' },
      answer: item,
    },
    ({ params, visit }) => sendItem(visit, params.id),
  ),
  operation(
    {
      id: 'changeItem',
      method: 'patch',
      path: '/items/{id}',
      summary: 'Change an item, or add a message to it',
      headers: { 'If-Match': 'An ETag. The answer is 412 unless the item still has it.' },
      body: itemEdit,
      editsItem: true,
      answer: changedItem,
    },
    async ({ caller, params: { id }, body, visit }) => {
      const { classes, config } = caller.tracker;
      const named = parseDesignator(classes, id, config.tracker.default_class);
      if (named && body.class !== undefined && body.class.toLowerCase() !== named.class)
        throw new Refused({
          reason: 'bad-value',
          text: verbatim('An item keeps its class.'),
          field: 'class',
        });
      const edit = await editOf(visit, body);
      if (edit.set.length === 0 && !edit.message?.trim() && !edit.files?.length && edit.answer === undefined)
        throw refused('bad-value', verbatim('Give set, message, note, answer or files.'));
      const [done] = await namingFields(
        body,
        changeItems(caller, [id], edit, { versions: versionsIn(visit, 'If-Match') }),
      );
      return sendDone(visit, done as Done);
    },
  ),
  operation(
    {
      id: 'getPatches',
      method: 'get',
      path: '/items/{id}/patches',
      summary: "Get an item's latest patch or series, as an mbox for git am",
      answer: 'application/octet-stream',
    },
    async ({ caller, params, visit }) =>
      sendBytes(visit, 'patches.mbox', await patchesOf(caller, params.id, null, true)),
  ),
  operation(
    { id: 'getFile', method: 'get', path: '/files/{id}', summary: 'Download a file', answer: '*/*' },
    async ({ caller, params, visit }) => sendStored(visit, await getFile(caller, params.id)),
  ),
];

type Body = z.infer<typeof itemEdit>;

async function editOf(visit: Visit, { set = {}, message, note, answer, files = [] }: Body): Promise<Edit> {
  const noteText = typeof note === 'string' && note !== '' ? note : undefined;
  if (noteText && message)
    throw new Refused({
      reason: 'bad-value',
      text: verbatim(
        'Send a message and a note in two requests. To make the message a note, give "note": true.',
      ),
      field: 'note',
    });
  const { classes } = visit.var.caller.tracker;
  const isList = (name: string): boolean =>
    [...classes.values()].some(({ properties }) => properties.get(name.toLowerCase())?.multiple);
  const [overfull] =
    Object.entries(set).find(([name, value]) => [value].flat().length > 1 && !isList(name)) ?? [];
  if (overfull)
    throw invalid(verbatim(`several values for ${quoted(overfull)}`), undefined, `set.${overfull}`);
  const decoded = await mapGently([...files.entries()], ([index, { name, type, content }]) =>
    toAttachment({ name, type: mediaTypeIn(type), content: Buffer.from(content, 'base64') }, index),
  );
  return {
    set: Object.entries(set).map(([name, value]) => ({
      property: name.toLowerCase(),
      text: [value].flat().join(','),
    })),
    message: withLineFeeds(noteText ?? message ?? ''),
    note: note === undefined ? undefined : Boolean(note),
    answer,
    files: [...decoded, ...visit.var.payload.files],
  };
}

/** A refusal names a property, and the program knows it as a field of its request. */
function namingFields<T>({ set = {} }: Body, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (!(error instanceof Refused)) throw error;
    const { field } = error.refusal;
    const name = Object.keys(set).find((each) => each.toLowerCase() === field);
    throw new Refused({
      ...error.refusal,
      field: name ? `set.${name}` : field === 'messages' ? 'message' : field,
    });
  });
}

function sendDone(visit: Visit, { id, remarks, reachesNobody }: Done, status?: 201): Promise<Response> {
  const done = { id, remarks: [...(reachesNobody ? [REACHES_NOBODY] : []), ...remarks] };
  visit.set('done', done);
  return sendChanged(visit, done, status);
}

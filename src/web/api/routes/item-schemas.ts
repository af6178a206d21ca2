import { z } from '@hono/zod-openapi';
import { MOST_TYPED } from '../../form/body.js';
import { change, maybeText, texts, time, trust, value } from '../schemas.js';

/** Null for a reader who may not see how a change was proved. */
const proved = z.union([trust, z.null()]);

const origin = z.object({
  author: z.string(),
  trust: proved,
  fingerprint: maybeText,
  signatureFault: z.string().optional().describe("Why the mail's signature earned no trust."),
  at: time,
  claimedAddress: z.string().optional(),
  delegate: z.string().optional(),
});

const message = origin
  .extend({
    id: z.string(),
    subject: maybeText,
    text: z.string(),
    fullText: z.string().describe('With quoted history.'),
    internal: z.boolean().describe('It is a note.'),
    deliveries: z.array(
      z.object({ recipient: z.string(), state: z.string(), error: maybeText, lost: z.boolean() }),
    ),
  })
  .openapi('Message');

const entry = origin
  .extend({
    via: z.string(),
    action: z.enum(['create', 'update']),
    changes: z.array(change),
    message: z.boolean(),
    files: texts,
    mail: maybeText,
    quiet: z.boolean(),
  })
  .openapi('Entry');

const file = z
  .object({ id: z.string(), name: z.string(), type: z.string(), size: z.int(), sha256: z.string() })
  .openapi('File');

const summaryFields = {
  id: z.string(),
  title: maybeText,
  status: maybeText.optional(),
  priority: maybeText.optional(),
  assignedto: maybeText.optional(),
  creator: maybeText.optional(),
  nosy: texts.optional(),
  creation: time,
  activity: time,
  answer_due: time.nullable().optional().describe('Only where answer times are promised.'),
};

const itemFields = {
  ...summaryFields,
  linked: texts,
  spam: z.boolean(),
  confidential: z.boolean(),
  messages: z.array(message),
  files: z.array(file),
  journal: z.array(entry),
};

const WITH_PROPERTIES =
  'It has each property of its class. One that the reader may not see is null or empty.';

export const summary = z
  .object({ ...summaryFields, waitingSince: time.optional() })
  .catchall(value)
  .openapi('Summary', { description: WITH_PROPERTIES });

export const item = z.looseObject(itemFields).openapi('Item', { description: WITH_PROPERTIES });

export const changedItem = z
  .looseObject(itemFields)
  .partial()
  .extend({
    id: z.string(),
    remarks: texts
      .optional()
      .describe('What did not turn out as one would think, such as an answer that reaches nobody.'),
  })
  .openapi('ChangedItem', { description: 'The item, or only its id if the token may not read it.' });

const member = z.union([z.string().regex(/^[^,]*$/, 'A member of a list cannot hold a comma'), z.number()]);

const newValue = z
  .union([z.string(), z.number(), z.boolean(), z.array(member), z.null()], {
    error: 'Give a text, a number, true or false, null, or a list of texts without commas',
  })
  .describe('Null clears it. A list replaces the members, unless they begin with + or -.');

/** A form's field is always text, and nobody means a note that says "False". */
const TRUTHS = new Map([
  ...['true', '1', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'off'].map((word) => [word, false] as const),
]);

/** Tools break base64 into lines. */
const base64 = z
  .string()
  .transform((written) => written.replace(/[\r\n]+/g, ''))
  .pipe(z.base64())
  .describe('In base64.');

const text = z.string().max(MOST_TYPED);

const editFields = {
  class: z.string().optional(),
  message: text.optional(),
  note: z
    .union([z.boolean(), text.transform((written) => TRUTHS.get(written.toLowerCase()) ?? written)])
    .optional()
    .describe('True makes the message and the files an internal note. A text is such a note.'),
  answer: z
    .string()
    .max(200)
    .optional()
    .describe(
      'The name of a standard answer. Its text follows the message, and `set` overrides what it sets.',
    ),
  files: z
    .array(z.strictObject({ name: z.string(), type: z.string().optional(), content: base64 }))
    .optional()
    .describe('For small files. Send large ones as multipart/form-data.'),
};

export const itemEdit = z
  .strictObject({ set: z.record(z.string(), newValue).optional(), ...editFields })
  .openapi('ItemEdit');

export const newItem = z
  .strictObject({
    set: z
      .object({ title: z.string('A new item needs a title') }, 'Give the title as {"set": {"title": …}}')
      .catchall(newValue),
    for: z.string().optional().describe('The address or user name of the customer for whom it is opened.'),
    ...editFields,
  })
  .openapi('NewItem');

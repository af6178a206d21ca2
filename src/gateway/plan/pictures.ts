import { withRenamedMarks } from '../../mail/body/pictures.js';
import type { Attachment } from '../../mail/message.js';
import { defineLookup, type Facts } from '../../store/lookups.js';
import type { NewMessage } from '../../tracker/change/change.js';
import type { Target } from '../route.js';

const filesOfItem = defineLookup<{ name: string; internal: boolean }[]>(
  `select json_agg(json_build_object('name', files.name, 'internal', journal.internal) order by files.id)
   from journal join files on files.entry = journal.id
   where journal.item = split_part(asked.key, ' ', 1) and files.sha256 = split_part(asked.key, ' ', 2)`,
);

/** Leaves out inline pictures that the item already has, such as a logo, and points their marks at the stored file. */
export async function withoutKnownPictures(
  facts: Facts,
  { item, internal }: Target,
  message: NewMessage,
  attachments: Attachment[],
): Promise<{ message: NewMessage; files: Attachment[] }> {
  const stored = await Promise.all(
    attachments.map(async ({ isInline, sha256 }) =>
      item && isInline ? filesOfItem(facts, `${item.key} ${sha256}`) : null,
    ),
  );
  const files: Attachment[] = [];
  const renamed = new Map<string, string>();
  for (const [index, file] of attachments.entries()) {
    // A message cannot reuse a picture that is stored with a note, because customers may not open a note's files.
    const earlier = stored[index]?.find((each) => internal || !each.internal);
    const twin = earlier ?? files.find(({ sha256 }) => sha256 === file.sha256);
    // Outlook numbers the pictures of each mail anew, so the earlier name may be another picture's here.
    const isTaken = attachments.some(({ name, sha256 }) => name === twin?.name && sha256 !== file.sha256);
    if (file.isInline && twin) renamed.set(file.name, isTaken ? `the earlier ${twin.name}` : twin.name);
    else files.push(file);
  }
  const [text, fullText] = [
    withRenamedMarks(message.text, renamed),
    withRenamedMarks(message.fullText, renamed),
  ];
  return { message: { ...message, text, fullText }, files };
}

import { freeContents, streamBlob } from '../store/blobs.js';
import type { Sql } from '../store/pool.js';
import { hash } from 'node:crypto';
import { asBuffer } from '../threads/pool.js';
import { type FileRow, type Place, type Plan, type Step, WHY_UNSEARCHED } from './plan.js';
import type { Search } from './search/search.js';

export interface ItemFile extends FileRow {
  /** The key and the designator of its item. */
  item: string;
  itemId: string;
}

/** Oldest first. `where` is SQL of our own, on `files` and `journal`. */
export function listFiles(sql: Sql, where: string, values: unknown[]): Promise<ItemFile[]> {
  return sql.query(
    `select files.id, entry, name, type, size, sha256 as key, item,
       (select class || number from items where key = item) as "itemId"
     from files join journal on journal.id = entry where ${where} order by position, files.id`,
    values,
  );
}

export function placeOfFile({ id, itemId, name }: ItemFile): Place {
  return { kind: 'file', id: `file${id}`, item: itemId, about: name };
}

export function fileStep(file: ItemFile, { isRewritten = false, isOriginal = false } = {}): Step {
  const place = { ...placeOfFile(file), fate: isRewritten ? 'changed' : 'deleted' } as const;
  return { kind: 'file', file, isRewritten, place, entry: file.entry, isOriginal, size: file.size };
}

/** A text file that holds what is sought is rewritten. Any other that does cannot be mended, and goes. */
export async function searchFiles(search: Search, files: ItemFile[]): Promise<Plan> {
  const plan: Plan = { steps: [], kept: [] };
  for (const [file, finding] of await search.inStored(files)) {
    const why = WHY_UNSEARCHED[finding];
    if (why) plan.kept.push({ ...placeOfFile(file), why, entry: file.entry });
    else if (finding !== 'clean')
      plan.steps.push(fileStep(file, { isRewritten: finding === 'can be rewritten' }));
  }
  return plan;
}

export interface FileChange {
  file: FileRow;
  /** Null deletes the file. */
  content: Uint8Array | null;
}

/** A file whose content has changed since it was searched is passed over. */
export async function saveFiles(sql: Sql, changes: FileChange[]): Promise<void> {
  const contents = changes.map(({ file }) => file.key);
  for (const { file, content } of changes) {
    if (!content) continue;
    const key = hash('sha256', content, 'hex');
    await streamBlob(sql, { key, bytes: asBuffer(content) });
    await sql.query('update files set sha256 = $3, size = $4 where id = $1 and sha256 = $2', [
      file.id,
      file.key,
      key,
      content.length,
    ]);
    contents.push(key);
  }
  const deleted = await sql.query<{ sha256: string }>(
    'delete from files where id = any ($1) returning sha256',
    [changes.flatMap(({ file, content }) => (content ? [] : file.id))],
  );
  await freeContents(sql, [...new Set([...contents, ...deleted.map(({ sha256 }) => sha256)])]);
}

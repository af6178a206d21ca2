import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readTextFile } from '../config/files.js';
import { ConfigError } from '../config/kinds.js';
import { readLanguageTag } from '../config/language-tag.js';
import { packageFile } from '../config/package-files.js';

export interface CatalogueFile {
  /** Such as `de` or `pt-BR`. */
  tag: string;
  path: string;
  isShipped: boolean;
}

export const ENGLISH = 'en';

export const shippedFiles = (): CatalogueFile[] => filesIn(packageFile('templates'), true);

/** A language is one file, such as `languages/it.ftl`, or a folder of them. */
export function filesIn(templates: string, isShipped = false): CatalogueFile[] {
  return entriesOf(join(templates, 'languages')).flatMap(({ name, path }) => {
    const paths = (statSync(path).isDirectory() ? entriesOf(path).map((entry) => entry.path) : [path]).filter(
      (each) => each.endsWith('.ftl'),
    );
    if (paths.length === 0) return [];
    const tag = readLanguageTag(name.replace(/\.ftl$/, ''));
    if (!tag) throw new ConfigError(`${path}: name it after its language, such as it.ftl or pt-BR.ftl`);
    return paths.map((each) => ({ tag, path: each, isShipped }));
  });
}

function entriesOf(folder: string): { name: string; path: string }[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.filter((name) => !name.startsWith('.')).map((name) => ({ name, path: join(folder, name) }));
}

export const sourceOf = ({ path }: CatalogueFile): string => readTextFile('tracker.templates', path);

/** Whether a file for the language `general` also serves `tag`, as `de` serves `de-CH`. */
export const serves = (general: string, tag: string): boolean => `${tag}-`.startsWith(`${general}-`);

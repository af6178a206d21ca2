import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Liquid, LiquidError, type Template } from 'liquidjs';
import { ConfigError, unknownName } from '../config/kinds.js';
import { packageFile } from '../config/package-files.js';
import { readTextFile } from '../config/files.js';
import { designate } from '../tracker/classes.js';
import type { Item } from '../tracker/items.js';
import type { Rules } from '../tracker/tracker.js';
import { escapeHtml, forbidRawOutput } from './escaping.js';
import { type Audience, AUDIENCE, NODE, registerRequire, translateRequire } from './require-tag.js';

export interface Templates {
  /** `name` is the file's name, such as `help.txt`. */
  render(name: string, audience: Audience, variables: object): string;
}

/**
 * Loads one folder of Liquid templates, the operator's files over the shipped ones. All are parsed now,
 * so a mistake stops start-up and not a mail. In pages, output is escaped.
 */
export function loadTemplates(rules: Rules, folder: 'mail' | 'pages'): Templates {
  const files = findFiles(rules.config.tracker.templates, folder);
  const sources = new Map(
    [...files].map(([name, file]) => [name, translateRequire(readTextFile('tracker.templates', file))]),
  );
  const liquid = new Liquid({
    templates: Object.fromEntries(sources),
    cache: true,
    strictFilters: true,
    relativeReference: false,
    ...(folder === 'pages' && { outputEscape: escapeHtml }),
  });
  if (folder === 'pages') forbidRawOutput(liquid);
  registerRequire(liquid, rules);

  const parsed = new Map<string, Template[]>();
  for (const [name, source] of sources)
    parsed.set(
      name,
      naming(files.get(name), () => liquid.parse(source)),
    );
  // The analysis follows `render` and `layout`, and so finds the files that are missing.
  for (const [name, template] of parsed) naming(files.get(name), () => liquid.analyzeSync(template));

  return {
    render(name, audience, variables) {
      const template = parsed.get(name);
      if (!template) throw new Error(unknownName('template', name, parsed.keys()));
      const { name: trackerName, address } = audience.rules.config.tracker;
      // As globals, the variables also reach the templates that this one renders.
      const globals = { ...variables, [AUDIENCE]: audience, tracker: { name: trackerName, address } };
      return liquid.renderSync(template, {}, { globals }) as string;
    },
  };
}

/** An item as templates see it. Under the name `item` it is what `<require>` judges. */
export function itemVariable(item: Item): object {
  const { class: className, number, creation, activity } = item;
  return { ...item.values, id: designate(item), class: className, number, creation, activity, [NODE]: item };
}

function findFiles(overrides: string | undefined, folder: string): Map<string, string> {
  if (overrides && !existsSync(overrides))
    throw new ConfigError(`tracker.templates: there is no folder ${overrides}`);
  const folders = [packageFile('templates'), ...(overrides ? [overrides] : [])].map((root) =>
    join(root, folder),
  );
  return new Map(
    folders.filter(existsSync).flatMap((path) =>
      readdirSync(path)
        .filter((name) => /^[^.].*\.(?:txt|html|css)$/.test(name))
        .map((name) => [name, join(path, name)] as const),
    ),
  );
}

function naming<T>(file = '', parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    const line = error instanceof LiquidError ? `, line ${error.token.getPosition()[0] ?? 1}` : '';
    const message = (error as Error).message
      .replace(/, (?:file|line):.*/s, '')
      .replace(
        /tag "(otherwise|endrequire)" not found/,
        (_all, tag) => `${tag === 'otherwise' ? '<else>' : '</require>'} has no <require>`,
      );
    throw new ConfigError(`${file}${line}: ${message}`);
  }
}

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Liquid, LiquidError, type Template } from 'liquidjs';
import { readTextFile } from '../config/files.js';
import { ConfigError, unknownName } from '../config/kinds.js';
import { packageFile } from '../config/package-files.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import type { Rules } from '../tracker/tracker.js';
import { escapeForChat, finishChatText } from './chat-escaping.js';
import { registerDates } from './dates.js';
import { escapeHtml, forbidRawOutput } from './escaping.js';
import { type Audience, AUDIENCE, NODE, registerRequire, translateRequire } from './require-tag.js';
import { registerWording } from './wording.js';

export interface Templates {
  /** The files' names. */
  names: string[];
  /** `Words` among the variables reach the template as text in the reader's language. */
  render(name: string, audience: Audience, variables: object): string;
}

/** What one folder's templates may hold beyond Liquid and `<require>`. */
export interface Dialect {
  register(liquid: Liquid): void;
  /** Gives Liquid, with every line where it was. */
  translate(source: string, file: string): string;
}

type Folder = 'mail' | 'pages' | 'chat' | 'answers';

/**
 * Loads one folder of Liquid templates, the operator's files over the shipped ones. All are parsed now,
 * so a mistake stops start-up and not a mail. In pages and chat, output is escaped.
 */
export function loadTemplates(rules: Rules, folder: Folder, dialect?: Dialect): Templates {
  const escape = { mail: undefined, answers: undefined, pages: escapeHtml, chat: escapeForChat }[folder];
  const files = findFiles(rules.config.tracker.templates, folder);
  const sources = new Map(
    [...files].map(([name, file]) => {
      const source = translateRequire(readTextFile('tracker.templates', file));
      return [name, dialect?.translate(source, file) ?? source];
    }),
  );
  const liquid = new Liquid({
    templates: Object.fromEntries(sources),
    cache: true,
    strictFilters: true,
    relativeReference: false,
    ...(escape && { outputEscape: escape }),
  });
  if (escape) forbidRawOutput(liquid, escape);
  registerDates(liquid, rules.config.tracker.time_zone);
  registerRequire(liquid, rules);
  registerWording(liquid, folder === 'pages');
  dialect?.register(liquid);

  const parsed = new Map<string, Template[]>();
  for (const [name, source] of sources) {
    const file = files.get(name) ?? name;
    parsed.set(name, parse(liquid, file, source));
    checkIncluded(file, source, [...files.keys()]);
  }

  return {
    names: [...files.keys()],
    render(name, audience, variables) {
      const template = parsed.get(name);
      if (!template) throw new Error(unknownName('template', name, parsed.keys()));
      const { name: trackerName, address, time_zone: zone } = audience.rules.config.tracker;
      // As globals, the variables also reach the templates that this one renders.
      const { voice } = audience;
      const globals = { ...(voice.sayAll(variables) as object), [AUDIENCE]: audience, tracker: { name: trackerName, address, zone },
        reader: { language: voice.tag, direction: () => voice.direction, isCustomer: voice.listener === 'customer' } };
      const text = liquid.renderSync(template, {}, { globals }) as string;
      return folder === 'chat' ? finishChatText(text) : text;
    },
  };
}

/** An item as templates see it. Under the name `item` it is what `<require>` judges. */
export function itemVariable(item: SeenItem): object {
  const { id, values, className, number, creation, activity } = item;
  return { ...values, id, class: className, number, creation, activity, [NODE]: toJudge(item) };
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

function parse(liquid: Liquid, file: string, source: string): Template[] {
  try {
    return liquid.parse(source);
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

/** Liquid would look for an included template only when it gets there. */
function checkIncluded(file: string, source: string, known: string[]): void {
  const inclusions = source.matchAll(/{%-?\s*(?:render|include|layout)\s+['"]([^'"{]+)['"]/g);
  for (const { 1: name = '', index } of inclusions) {
    if (known.includes(name)) continue;
    const line = source.slice(0, index).split('\n').length;
    throw new ConfigError(`${file}, line ${line}: ${unknownName('template', name, known)}`);
  }
}

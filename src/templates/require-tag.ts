import { type Context, type Emitter, type Liquid, type Parser, Tag, type TagToken, type Template, type TopLevelToken } from 'liquidjs';
import { unknownName } from '../config/kinds.js';
import type { Voice } from '../language/voice.js';
import { type Holder, matchesWhere, type Node, NOTE } from '../security/grant.js';
import { HISTORY, TRUST } from '../tracker/permissions.js';
import type { Rules } from '../tracker/tracker.js';







export interface Audience {
  rules: Rules;
  actor: Holder;
  voice: Voice;
}

/** A template cannot name a symbol, so what is kept under these stays out of its reach. */
export const AUDIENCE = Symbol('audience');
export const NODE = Symbol('node');

interface Requirement {
  permissions: string[];
  class?: string | undefined;
  property?: string | undefined;
  tests: Record<string, string>;
}

const markup = /<(require\b(?:"[^"]*"|[^"<>])*|else\s*\/?|\/require\s*)>/g;

/** A misspelt tag is an error. Left as text, it would show everyone the content that it was meant to guard. */
const misspelt = /<\/?(?:require|else)(?![\w@.-])/gi;

/** Rewrites `<require>`, `<else>` and `</require>` as Liquid tags, leaving every line where it was. */
export function translateRequire(source: string): string {
  return source
    .replace(
      new RegExp(`(?:(^[ \\t]*)|)${markup.source}([ \\t]*\\r?\\n)?`, 'gm'),
      (_all, indent?: string, tag = '', end?: string) => {
        const inner = String(tag)
          .replace(/^\/require\s*$/, 'endrequire')
          .replace(/^else.*/s, 'otherwise');
        // A tag on a line of its own leaves no empty line behind.
        return indent !== undefined && end ? `{% ${inner}\n%}` : `${indent ?? ''}{% ${inner} %}${end ?? ''}`;
      },
    )
    .replace(misspelt, '{% require (malformed) %}');
}

export function registerRequire(liquid: Liquid, rules: Rules): void {
  liquid.registerTag(
    'require',
    class extends Tag {
      readonly #requirement: Requirement;
      readonly #branches: [Template[], Template[]] = [[], []];

      constructor(token: TagToken, remaining: TopLevelToken[], engine: Liquid, parser: Parser) {
        super(token, remaining, engine);
        this.#requirement = parseRequirement(token.args, rules);
        let branch = this.#branches[0];
        const stream = parser
          .parseStream(remaining)
          .on('tag:otherwise', () => {
            if (branch === this.#branches[1]) throw new Error('<require> has a second <else>');
            branch = this.#branches[1];
          })
          .on('tag:endrequire', () => stream.stop())
          .on('template', (template: Template) => void branch.push(template))
          .on('end', () => {
            throw new Error('<require> is not closed');
          });
        stream.start();
      }

      *render(context: Context, emitter: Emitter): Generator {
        const audience = (context.globals as { [AUDIENCE]: Audience })[AUDIENCE];
        const item = (yield context._get(['item'])) as { [NODE]?: Node } | null | undefined;
        const branch = this.#branches[passes(this.#requirement, audience, item?.[NODE]) ? 0 : 1];
        yield this.liquid.renderer.renderTemplates(branch, context, emitter);
      }
    },
  );
}

function parseRequirement(text: string, { security, classes }: Rules): Requirement {
  const attribute = /(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
  if (!text.trim() || text.replace(attribute, '').trim())
    throw new Error('write <require name="value" ...>, <else> and </require>');
  const pairs = [...text.matchAll(attribute)].map(
    ([, name = '', double, single]) => [name, double ?? single ?? ''] as const,
  );
  const attributes = Object.fromEntries(pairs);
  if (Object.keys(attributes).length < pairs.length) throw new Error('<require> has an attribute twice');
  const { permission, class: className, property, ...tests } = attributes;
  if (permission === undefined && (className ?? property) !== undefined)
    throw new Error('<require>: class and property narrow a permission, and none is named');
  const permissions = permission?.split(',').map((name) => name.trim()) ?? [];
  const properties = [...classes.values()].flatMap((itemClass) => [...itemClass.properties.keys()]);

  checkNames('permission', permissions, [...security.permissions.keys()]);
  checkNames('class', className ? [className] : [], [...classes.keys(), NOTE]);
  checkNames('property', Object.keys(tests), [...properties, 'creator']);
  checkNames('property', property ? [property] : [], [...properties, 'messages', 'files', TRUST, HISTORY]);
  return { permissions, class: className, property, tests };
}

function checkNames(what: string, names: string[], known: string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`<require>: ${unknownName(what, unknown, known)}`);
}

function passes(requirement: Requirement, { rules, actor }: Audience, item: Node | undefined): boolean {
  const { permissions, class: className, property, tests } = requirement;
  const node =
    item && (className === undefined || className === NOTE)
      ? { ...item, class: className ?? item.class }
      : null;
  const holds = (permission: string): boolean =>
    node
      ? rules.security.hasNodePermission(actor, permission, node, property)
      : rules.security.hasClassPermission(actor, permission, className, property);
  if (permissions.some(holds)) return true;
  return (
    item !== undefined && Object.keys(tests).length > 0 && matchesWhere(tests, actor.username, asText(item))
  );
}

/** Attributes are text, so numbers and truth values are compared as text. */
function asText(item: Node): Node {
  const values = Object.entries(item.values).map(
    ([name, value]) => [name, typeof value === 'object' ? value : String(value)] as const,
  );
  return { ...item, values: Object.fromEntries(values) };
}

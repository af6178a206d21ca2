import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

/** A place that asks the catalogue for a message. A key that ends in a hyphen stands for all that begin with it. */
export interface Use {
  place: string;
  key: string;
  /** Null where the call does not spell them out. */
  variables: string[] | null;
}

const filesUnder = (folder, ending) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => ending.test(name))
    .map((name) => join(folder, name));

export const allUses = (): Use[] => [
  ...filesUnder('src', /\.ts$/).flatMap(usesInCode),
  ...filesUnder('templates', /\.(?:txt|html)$/).flatMap(usesInTemplate),
];

function usesInCode(file): Use[] {
  const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const uses: Use[] = [];
  if (!/\/words\.js'|^export function say/m.test(source.text)) return uses;
  (function visit(node) {
    if (ts.isCallExpression(node) && node.expression.getText() === 'say') {
      const [key, values] = node.arguments;
      const place = `${file}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
      uses.push(...keysOf(key).map((each) => ({ place, key: each, variables: namesOf(values) })));
    }
    ts.forEachChild(node, visit);
  })(source);
  return uses;
}

function keysOf(node): string[] {
  if (ts.isConditionalExpression(node)) return [...keysOf(node.whenTrue), ...keysOf(node.whenFalse)];
  if (ts.isTemplateExpression(node)) return [node.head.text];
  return [ts.isStringLiteralLike(node) ? node.text : `(no literal: ${node.getText()})`];
}

function namesOf(node): string[] | null {
  if (!node) return [];
  if (!ts.isObjectLiteralExpression(node) || node.properties.some(ts.isSpreadAssignment)) return null;
  return node.properties.map(({ name }) => name.getText());
}

function usesInTemplate(file): Use[] {
  const source = readFileSync(file, 'utf8');
  const calls = source.matchAll(/(?:'([\w-]+)'(?: \| append: [\w.]+)?)? \| t\b(?::((?:'[^']*'|[^|}%'])*))?/g);
  return [...calls].map(({ 1: key = '(no literal)', 2: given = '', index }) => ({
    place: `${file}:${source.slice(0, index).split('\n').length}`,
    key,
    variables: [...given.replace(/'[^']*'/g, '').matchAll(/(\w+):/g)]
      .map(([, name]) => name)
      .filter((name) => name !== 'href'),
  }));
}

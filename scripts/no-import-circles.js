// An ESLint rule that refuses an import which leads back to its own file. The rule of eslint-plugin-import
// passes over `import type`, and a circle of types is as hard on a reader as any other.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const importsByFile = new Map();

function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/js$/, 'ts')), pos }))
    .filter(({ target }) => existsSync(target));
}

/** The files on a shortest way of imports from `start` to `goal`, or null if there is none. */
function findWay(start, goal) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    if (file === goal) return way;
    if (!importsByFile.has(file)) importsByFile.set(file, importsIn(file, readFileSync(file, 'utf8')));
    for (const { target } of importsByFile.get(file))
      if (!ways.has(target)) ways.set(target, [...way, target]);
  }
  return null;
}

export default {
  meta: { type: 'problem', messages: { circle: 'This import closes a circle: {{way}}.' } },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      const imports = importsIn(filename, sourceCode.text);
      importsByFile.set(filename, imports);
      for (const { target, pos } of imports) {
        const way = findWay(target, filename)?.map((file) => relative(cwd, file));
        if (way)
          report({
            loc: sourceCode.getLocFromIndex(pos),
            messageId: 'circle',
            data: { way: way.join(' → ') },
          });
      }
    },
  }),
};

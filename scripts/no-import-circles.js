// An ESLint rule. The published ones pass over `import type`, and a circle of types tangles files just as much.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

/** @type {Map<string, string[]>} */
const importsByFile = new Map();

/**
 * @param {string} from
 * @param {string} specifier
 */
function resolve(from, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const path = join(dirname(from), specifier);
  return [`${path}.ts`, `${path}.tsx`, `${path}.js`, ...(path.endsWith('.js') ? [path] : [])].find(
    existsSync,
  );
}

/**
 * @param {string} file
 * @param {string} [text]
 */
function importsOf(file, text) {
  if (text !== undefined || !importsByFile.has(file)) {
    const { importedFiles } = ts.preProcessFile(text ?? readFileSync(file, 'utf8'));
    importsByFile.set(
      file,
      importedFiles.flatMap(({ fileName }) => resolve(file, fileName) ?? []),
    );
  }
  return importsByFile.get(file) ?? [];
}

/**
 * The shortest chain of imports from a file back to itself.
 * @param {string} start
 */
function circleThrough(start) {
  const chains = [[start]];
  const seen = new Set();
  for (const chain of chains) {
    for (const next of importsOf(chain.at(-1) ?? start)) {
      if (next === start) return [...chain, next];
      if (!seen.has(next)) chains.push([...chain, next]);
      seen.add(next);
    }
  }
  return undefined;
}

/** @type {import('eslint').Rule.RuleModule} */
export const noImportCircles = {
  meta: { type: 'problem' },
  create: (context) => ({
    Program() {
      importsOf(context.filename, context.sourceCode.text);
      const names = circleThrough(context.filename)?.map((file) => relative(context.cwd, file));
      if (names)
        context.report({
          loc: { line: 1, column: 0 },
          message: `Imports run in a circle: ${names.join(' → ')}`,
        });
    },
  }),
};

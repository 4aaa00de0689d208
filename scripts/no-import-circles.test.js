import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import { scratchFolder } from '../electron/testing/bench';
import { noImportCircles } from './no-import-circles';

test.each([
  ["import type { A } from './a';", ['Imports run in a circle: a.js → b.ts → c.ts → a.js']],
  ["export * from './a';", ['Imports run in a circle: a.js → b.ts → c.ts → a.js']],
  ["import { B } from './b';", []],
  ["import { a } from 'a';", []],
])('a file that says %s', (last, messages) => {
  const cwd = scratchFolder();
  const files = { 'a.js': "import './b';", 'b.ts': "import { c } from './c';", 'c.ts': last };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const config = { plugins: { own: { rules: { noImportCircles } } }, rules: { 'own/noImportCircles': 2 } };
  const found = new Linter({ cwd }).verify(files['a.js'], config, join(cwd, 'a.js'));
  expect(found.map(({ message }) => message)).toEqual(messages);
});

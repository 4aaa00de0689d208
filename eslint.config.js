import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noImportCircles } from './scripts/no-import-circles.js';

const TESTS = ['**/*.test.*', '**/testing/**', 'e2e/**'];

/** The folders of electron/ that each one may import. Anything may import shared/. */
const MAY_IMPORT = {
  shell: ['workstation'],
  cli: ['workstation', 'office'],
  office: ['workstation', 'desfire', 'keys', 'register', 'reader', 'simulator', 'storage'],
  workstation: [
    'classic',
    'encoder',
    'desfire',
    'keys',
    'register',
    'reader',
    'simulator',
    'crypto',
    'storage',
  ],
  encoder: ['desfire', 'reader', 'crypto'],
  desfire: ['reader', 'crypto'],
  classic: ['reader'],
  reader: ['simulator'],
  simulator: ['crypto', 'storage'],
  register: ['storage'],
  keys: ['crypto', 'storage'],
  crypto: [],
  storage: [],
};

const electronPackage = {
  regex: '^electron(/|$)',
  message: 'Only main, preload and shell/ import electron.',
};
const nodeBuiltIns = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: 'This code runs without Node.',
};
const folders = (names) => ({
  regex: `^(\\.\\./)+(electron/)?(${names.join('|')})(/|$)`,
  message: 'Imports point one way: see docs/architecture.md.',
});
const forbid = (files, ...patterns) => ({
  files: [files],
  ignores: TESTS,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['dist', '.cache', 'release', 'test-results'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { cardwright: { rules: { 'no-import-circles': noImportCircles } } },
    rules: { eqeqeq: 'error', 'cardwright/no-import-circles': 'error' },
  },
  {
    files: ['{shared,electron,renderer}/**/*.{ts,tsx}'],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
    },
  },
  { files: ['renderer/**/*.{ts,tsx}'], ...reactHooks.configs.flat.recommended },
  forbid('shared/**', electronPackage, nodeBuiltIns, folders(['electron', 'renderer'])),
  forbid('renderer/**', electronPackage, nodeBuiltIns, folders(['electron'])),
  Object.entries(MAY_IMPORT).map(([layer, allowed]) => {
    const others = Object.keys(MAY_IMPORT).filter((name) => name !== layer && !allowed.includes(name));
    const upwards = folders([...others, 'renderer']);
    return forbid(`electron/${layer}/**`, upwards, ...(layer === 'shell' ? [] : [electronPackage]));
  }),
);

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each folder of src/ may import. docs/architecture.md explains the order. */
const tracker = ['tracker', 'security', 'store', 'config'];
const gateway = ['gateway', 'mail', 'identity', 'outgoing', ...tracker];
const layers = {
  mail: [],
  security: [],
  config: ['security'],
  store: ['config'],
  tracker,
  identity: ['mail', ...tracker],
  outgoing: ['mail', ...tracker],
  gateway,
  intake: gateway,
  web: ['intake', ...gateway],
  cli: ['web', 'intake', ...gateway],
};

const oneWayImports = Object.entries(layers).map(([folder, allowed]) => {
  const forbidden = Object.keys(layers).filter((other) => other !== folder && !allowed.includes(other));
  const pattern = { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: 'Imports run one way.' };
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
});

export default defineConfig(
  { ignores: ['dist'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // OpenPGP.js declares its key classes in a way that this rule cannot follow.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      // `return done()` is the plainest way to end a callback early.
      '@typescript-eslint/no-confusing-void-expression': 'off',
    },
  },
  oneWayImports,
);

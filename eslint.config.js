import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCircles from './scripts/no-import-circles.js';

/** The folders of src/. Each may import only those before it; docs/architecture.md says why. */
const folders = [
  'mail',
  'security',
  'config',
  'language',
  'threads',
  'store',
  'oauth',
  'tracker',
  'identity',
  'templates',
  'outgoing',
  'gateway',
  'views',
  'moderation',
  'acts',
  'intake',
  'web',
  'daemon',
  'cli',
];

/** Earlier folders that these must not import either, so that they stay usable without them. */
const keptApart = {
  security: ['mail'],
  config: ['mail'],
  language: ['mail'],
  threads: ['mail'],
  store: ['mail', 'security'],
  tracker: ['mail'],
  templates: ['mail', 'identity'],
};

/** Only `tracker/` writes these two tables. Removal also rewrites their columns, by its list of them. */
const writesItems = {
  selector: ':matches(TemplateElement[value.raw=WRITE], Literal[value=WRITE])'.replaceAll(
    'WRITE',
    /\b(insert into|update|delete from) (items|journal)\b/,
  ),
  message: 'Writes to items and journal belong in tracker/change/.',
};

const oneWayImports = folders.map((folder, index) => {
  const forbidden = [...folders.slice(index + 1), ...(keptApart[folder] ?? [])];
  const upwards = new RegExp(`^(\\.\\.\\x2f)+(${forbidden.join('|')})\\x2f`);
  const message = 'Imports run one way.';
  return {
    files: [`src/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: upwards.source, message }] }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=${upwards}]`, message },
        ...(folder === 'tracker' ? [] : [writesItems]),
      ],
    },
  };
});

/** Proving who wrote a mail and finding its item are two steps, and neither may lean on the other. */
const stepsApart = [
  ['proof', 'route'],
  ['route', 'proof'],
].map(([own, other]) => ({
  files: [`src/gateway/${own}/**`],
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [`../${other}/*`] }] },
}));

/** All that a channel may take from beneath `acts/`, besides types. None of it can reach the database. */
const pure = [
  'config/',
  'language/',
  'templates/',
  'threads/',
  'mail/strings',
  'mail/body/files',
  'security/trust',
  'store/tokens',
  'tracker/classes',
  'tracker/refusals',
  'tracker/values',
  'tracker/voices',
];

/** These commands run the machinery itself, and are nobody's act in the tracker. */
const machinery = 'authorize backup check database deliver import init inspect send serve tracker-key'.split(
  ' ',
);

const beneathActs = `^(\\.\\./)+(?!${pure.join('|')})(${folders.slice(0, folders.indexOf('acts')).join('|')})/`;
const channelsUseActs = {
  files: ['src/web/**', 'src/cli/commands/**'],
  ignores: machinery.map((name) => `src/cli/commands/${name}.ts`),
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [{ regex: beneathActs, allowTypeImports: true, message: 'A channel goes through acts/.' }],
      },
    ],
    'no-restricted-properties': ['error', { property: 'db', message: 'A channel goes through acts/.' }],
  },
};

export default defineConfig(
  { ignores: ['dist'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // OpenPGP.js declares its key classes in a way that this rule cannot follow.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      // `return done()` is the plainest way to end a callback early.
      '@typescript-eslint/no-confusing-void-expression': 'off',
    },
  },
  oneWayImports,
  stepsApart,
  channelsUseActs,
  {
    files: ['test/simulation/model/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^(?!\\./)', message: 'The model is written from the manual, and imports only itself.' },
          ],
        },
      ],
    },
  },
);

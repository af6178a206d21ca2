// A mail server starts `postern deliver` for every mail, and finding and linking a few hundred modules
// takes several times as long as filing one. So the command is one file, in CommonJS, which Node starts
// faster. It takes in the packages that every command needs; the others load when they are used.
import { chmodSync } from 'node:fs';
import { build } from 'esbuild';

const inlined = [
  '@fluent/bundle',
  'commander',
  'fastest-levenshtein',
  'libqp',
  'nodemailer/lib/addressparser',
  'pg',
  'smol-toml',
  'string-width',
];

const isInlined = ({ path, importer }) =>
  inlined.includes(path) || (importer.includes('node_modules') && path !== 'pg-native');

await build({
  entryPoints: {
    postern: 'src/cli/main.ts',
    'read-worker': 'src/gateway/read/worker.ts',
    'search-worker': 'src/moderation/search/worker.ts',
    'view-worker': 'src/views/worker.ts',
  },
  // As deep as the source files, since they find the package's root from their own place.
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  define: { 'import.meta.url': 'bundleUrl' },
  minifyWhitespace: true,
  lineLimit: 200,
  banner: {
    js: [
      `'use strict';`,
      `const bundleUrl = require('node:url').pathToFileURL(__filename).href;`,
      // Node 20 has none, and pg then finds out where it runs by loading all of fetch.
      `const navigator = { userAgent: 'Node.js' };`,
    ].join('\n'),
  },
  logLevel: 'warning',
  plugins: [
    {
      name: 'other packages stay outside',
      setup: (bundler) =>
        bundler.onResolve({ filter: /^[^./]/ }, (request) =>
          isInlined(request) ? null : { external: true },
        ),
    },
  ],
});
chmodSync('dist/bin/postern.cjs', 0o755);

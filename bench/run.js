// Usage: npm run bench [-- MEASURE...]. docs/performance.md explains the measures.
import { cpus } from 'node:os';
import { crowded } from './measures/crowded.js';
import { daemons } from './measures/daemons.js';
import { everything, outbox, signed, unsigned } from './measures/intake.js';
import { large, latency, text } from './measures/large.js';
import { largest } from './measures/largest.js';
import { office } from './measures/office.js';
import { deliver, memory } from './measures/process.js';
import { exporting, removal } from './measures/removal.js';
import { roundup } from './measures/roundup.js';
import { rules } from './measures/rules.js';
import { smime } from './measures/smime.js';
import { strangers } from './measures/strangers.js';
import { openRig } from './rig/rig.js';

const usual = {
  unsigned,
  strangers,
  signed,
  smime,
  outbox,
  crowded,
  everything,
  office,
  large,
  text,
  latency,
  deliver,
};
// These take minutes, and the last 6 GB of disk.
const measures = {
  ...usual,
  daemons,
  memory,
  roundup,
  removal,
  export: exporting,
  largest,
  rules,
  million: async (rig) => (await import('./measures/size.js')).million(rig),
};

const asked = process.argv.slice(2);
const names = asked.length === 0 ? Object.keys(usual) : asked.includes('all') ? Object.keys(measures) : asked;
if (names.some((name) => !Object.hasOwn(measures, name))) {
  console.error(`The measures: ${Object.keys(measures).join(', ')}, all`);
  process.exit(64);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
const rig = await openRig();
for (const event of ['SIGINT', 'SIGTERM', 'uncaughtException'])
  process.once(event, (cause) => (console.error(cause), rig.close().finally(() => process.exit(1))));
try {
  for (const name of names) {
    console.log(name);
    await measures[name](rig);
    await rig.clear();
  }
} finally {
  await rig.close();
}

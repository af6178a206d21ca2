// A private Postfix on loopback that queues each mail and then discards it.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const POSTFIX = '/usr/sbin/postfix';

export const canRunPostfix = existsSync(POSTFIX) && process.getuid() === 0;

export async function startPostfix() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');

  const folder = mkdtempSync(join(tmpdir(), 'postern-postfix-'));
  chmodSync(folder, 0o755);
  for (const name of ['config', 'queue']) mkdirSync(join(folder, name), { mode: 0o755 });
  const settings = {
    compatibility_level: 3.6,
    queue_directory: join(folder, 'queue'),
    data_directory: join(folder, 'data'),
    maillog_file: join(folder, 'log'),
    maillog_file_prefixes: folder,
    myhostname: 'bench.localhost',
    inet_interfaces: '127.0.0.1',
    inet_protocols: 'ipv4',
    mynetworks: '127.0.0.0/8',
    mydestination: '',
    alias_maps: '',
    default_transport: 'discard',
    smtpd_peername_lookup: 'no',
    // Or it would pause whenever mail arrives faster than it leaves.
    in_flow_delay: 0,
  };
  const services = [
    `127.0.0.1:${port} inet n - n - - smtpd`,
    'cleanup unix n - n - 0 cleanup',
    'qmgr unix n - n 300 1 qmgr',
    'rewrite unix - - n - - trivial-rewrite',
    'postlog unix-dgram n - n - 1 postlogd',
    ...['bounce', 'defer', 'trace'].map((name) => `${name} unix - - n - 0 bounce`),
    ...['discard', 'proxymap', 'anvil'].map((name) => `${name} unix - - n - - ${name}`),
  ];
  writeFileSync(
    join(folder, 'config/main.cf'),
    Object.entries(settings)
      .map(([name, value]) => `${name} = ${value}\n`)
      .join(''),
  );
  writeFileSync(join(folder, 'config/master.cf'), `${services.join('\n')}\n`);
  const control = (command) =>
    execFileSync(POSTFIX, ['-c', join(folder, 'config'), command], { stdio: 'ignore' });
  control('start');
  return {
    port,
    stop() {
      control('stop');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

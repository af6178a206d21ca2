import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { readToml } from './files.js';
import { ConfigError, type Kind } from './kinds.js';
import { packageFile } from './package-files.js';
import { policy, type Policy } from './policy.js';
import { settings, type Settings } from './settings.js';

export interface Config extends Settings {
  file: string | null;
  dataDir: string;
  /** The base and the chosen preset. The operator's own tables come on top. */
  presets: Policy[];
}

export interface ConfigSource {
  config?: string | undefined;
  dataDir?: string | undefined;
}

type Environment = Record<string, string | undefined>;

export function loadConfig(source: ConfigSource, environment: Environment = process.env): Config {
  const named = namedFile(source, environment);
  const file = named !== undefined || existsSync('postern.toml') ? resolve(named ?? 'postern.toml') : null;
  const folder = file ? dirname(file) : process.cwd();
  const document = withEnvironment(file ? readToml(file) : {}, environment) ?? {};
  const place = { key: '', folder };
  const preset = readPreset(settings.parse(document, place).tracker.preset);
  const tracker = { ...preset.tracker, ...(document.tracker as object | undefined) };
  const own = settings.parse(
    { ...document, tracker, addresses: withSenders(document.addresses as Record<string, Table> | undefined) },
    place,
  );
  const parsed = { ...own, addresses: withPresetAddresses(own, preset.addresses) };
  checkPairs(parsed);
  return {
    ...parsed,
    file,
    dataDir: resolve(source.dataDir ?? given(environment.POSTERN_DATA_DIR) ?? userDataFolder(environment)),
    presets: [readPreset('base').policy, preset.policy],
  };
}

export function namedFile(source: ConfigSource, environment: Environment = process.env): string | undefined {
  return source.config ?? given(environment.POSTERN_CONFIG);
}

interface Preset {
  policy: Policy;
  /** Other defaults for the settings under `[tracker]`. */
  tracker: object;
  /** Further addresses by their local part. Their domain is that of `tracker.address`. */
  addresses: object;
}

function readPreset(name: string): Preset {
  const { tracker = {}, addresses = {}, ...rest } = readToml(packageFile(`config/presets/${name}.toml`));
  return { policy: policy.parse(rest, { key: '', folder: '.' }), tracker, addresses } as Preset;
}

/** Whoever writes to an address in its language expects the answer from there. */
function withSenders(addresses: Record<string, Table> = {}): Record<string, Table> {
  return Object.fromEntries(
    Object.entries(addresses).map(([address, written]) => [
      address,
      { as_sender: 'language' in written, ...written },
    ]),
  );
}

/** An address that the operator has given a meaning keeps it. */
function withPresetAddresses({ tracker, addresses }: Settings, byLocalPart: object): Settings['addresses'] {
  const domain = tracker.address.slice(tracker.address.indexOf('@'));
  const unused = Object.entries(byLocalPart)
    .map(([local, mapping]): [string, unknown] => [local + domain, mapping])
    .filter(([address]) => address !== tracker.address && !addresses.has(address));
  const added = settings.parse({ addresses: Object.fromEntries(unused) }, { key: '', folder: '.' });
  return new Map([...addresses, ...added.addresses]);
}

/** Compose files and shells set a variable to nothing where they mean that it is unset. */
function given(variable: string | undefined): string | undefined {
  return variable === '' ? undefined : variable;
}

type Table = Record<string, unknown>;

/** A setting's variable is its dotted key in capitals, such as POSTERN_WEB_OIDC_CLIENT_SECRET. */
function withEnvironment(
  written: Table | undefined,
  environment: Environment,
  { fields = {} }: Kind<unknown> = settings,
  prefix = 'POSTERN',
): Table | undefined {
  let merged = written;
  // NAME stands for the tables that the operator names, which have no variables.
  for (const [key, kind] of Object.entries(fields).filter(([name]) => name !== 'NAME')) {
    const variable = `${prefix}_${key.toUpperCase()}`;
    const value = kind.fields
      ? withEnvironment(written?.[key] as Table | undefined, environment, kind, variable)
      : valueOf(kind, variable, environment);
    if (value !== undefined && value !== written?.[key]) merged = { ...merged, [key]: value };
  }
  return merged;
}

function valueOf(kind: Kind<unknown>, variable: string, environment: Environment): unknown {
  const text = given(environment[variable]);
  if (text === undefined || !kind.fromText) return undefined;
  const value = kind.fromText(text);
  // Parsed here first, so that an error names the environment variable.
  kind.parse(value, { key: variable, folder: '.' });
  return value;
}

function checkPairs({ tracker, addresses, smtp, smime, outgoing, limits }: Settings): void {
  if (tracker.copy_to.includes(tracker.address))
    throw new ConfigError('tracker.copy_to must not name tracker.address');
  for (const [address, { machine, key, closes }] of addresses) {
    if (key && !machine) throw new ConfigError(`addresses."${address}".key needs machine = true`);
    if (closes && !key)
      throw new ConfigError(`addresses."${address}".closes needs key, which says what alert is closed`);
  }
  if (!smtp.certificate !== !smtp.key)
    throw new ConfigError('smtp.certificate and smtp.key must be set together');
  if (smtp.tls_listen && !smtp.certificate) throw new ConfigError('smtp.tls_listen needs smtp.certificate');
  if (!smime.certificate?.length !== !smime.key?.length)
    throw new ConfigError('smime.certificate and smime.key must be set together');
  if (smime.sign && !smime.key?.length)
    throw new ConfigError('smime.sign needs smime.certificate and smime.key');
  if (!outgoing.dkim_key !== !outgoing.dkim_selector) {
    throw new ConfigError('outgoing.dkim_key and outgoing.dkim_selector must be set together');
  }
  if (limits.bytes_in_flight < limits.message_bytes) {
    throw new ConfigError('limits.bytes_in_flight must be at least limits.message_bytes');
  }
}

function userDataFolder(environment: Environment): string {
  const usual = process.platform === 'darwin' ? 'Library/Application Support' : '.local/share';
  return join(given(environment.XDG_DATA_HOME) ?? join(homedir(), usual), 'postern');
}

import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { closest } from 'fastest-levenshtein';

/** A mistake in the configuration. Its message is one line. */
export class ConfigError extends Error {}

export interface Place {
  /** The dotted key, such as `smtp.listen`. */
  key: string;
  /** What relative paths start from. */
  folder: string;
}

export interface Kind<T> {
  parse(value: unknown, place: Place): T;
  /** Only scalars have this: the value that an environment variable's text stands for. */
  fromText?: (text: string) => unknown;
  /** The default, as it would be written in the file. */
  fallback?: unknown;
  fields?: Fields;
}

type Fields = Record<string, Kind<unknown>>;
export type Parsed<K> = K extends Kind<infer T> ? T : never;

export function mistake(place: Place, expected: string): ConfigError {
  // The value is left out because it may be a password.
  return new ConfigError(`${place.key} must be ${expected}`);
}

export function unknownName(what: string, name: string, known: Iterable<string>): string {
  const names = [...known];
  const hint = names.length > 0 ? `; did you mean "${closest(name, names)}"?` : '';
  return `unknown ${what} "${name}"${hint}`;
}

/** Text that `read` turns into a value, or into undefined if it is no such thing. */
export function textual<T>(expected: string, read: (text: string, place: Place) => T | undefined): Kind<T> {
  return {
    fromText: (text) => text,
    parse(value, place) {
      const parsed = typeof value === 'string' ? read(value, place) : undefined;
      if (parsed === undefined) throw mistake(place, expected);
      return parsed;
    },
  };
}

export function matching(pattern: RegExp, expected: string): Kind<string> {
  return textual(expected, (value) => (pattern.test(value) ? value : undefined));
}

export const text = matching(/^\P{Cc}+$/u, 'one line of text');

export const path = textual('a path', (value, { folder }) => (value ? resolve(folder, value) : undefined));

/** One file, or a list of them. */
export const paths: Kind<string[]> = {
  ...path,
  parse: (value, place) =>
    Array.isArray(value) ? list(path).parse(value, place) : [path.parse(value, place)],
};

export function oneOf<const T extends string>(choices: readonly T[]): Kind<T> {
  return textual(`one of ${choices.join(', ')}`, (value) => choices.find((choice) => choice === value));
}

export function url(...schemes: string[]): Kind<string> {
  return textual(`a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`, (value) =>
    schemes.some((scheme) => value.startsWith(`${scheme}://`)) && URL.canParse(value) ? value : undefined,
  );
}

export const flag: Kind<boolean> = {
  fromText: (value) => ({ true: true, 1: true, false: false, 0: false })[value.toLowerCase()] ?? value,
  parse(value, place) {
    if (typeof value !== 'boolean') throw mistake(place, 'true or false');
    return value;
  },
};

export function integer(least: number, most = Number.MAX_SAFE_INTEGER): Kind<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  return {
    fromText: (value) => (/^\d+$/.test(value) ? Number(value) : value),
    parse(value, place) {
      if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most)
        return value;
      throw mistake(place, `a whole number ${range}`);
    },
  };
}

export interface Endpoint {
  host: string;
  port: number;
}

export function readEndpoint(value: string): Endpoint | undefined {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([\w.-]+)):(\d{1,5})$/.exec(value) ?? [];
  const host = bracketed ?? plain;
  return host && Number(port) <= 65535 ? { host, port: Number(port) } : undefined;
}

export const endpoint = textual('HOST:PORT, such as "127.0.0.1:2525"', readEndpoint);

export interface Network {
  address: string;
  prefix: number;
  family: 'ipv4' | 'ipv6';
}

export const network = textual<Network>('an IP address or a network such as "192.0.2.0/24"', (value) => {
  const [, address = '', bits] = /^([^/]+)(?:\/(\d+))?$/.exec(value) ?? [];
  const width = isIP(address) === 4 ? 32 : 128;
  const prefix = Number(bits ?? width);
  if (!isIP(address) || prefix > width) return undefined;
  return { address, prefix, family: width === 32 ? 'ipv4' : 'ipv6' };
});

export function withDefault<T>(kind: Kind<T>, fallback: unknown): Kind<T> {
  return { ...kind, fallback, parse: (value, place) => kind.parse(value ?? fallback, place) };
}

export function optional<T>(kind: Kind<T>): Kind<T | undefined> {
  return { ...kind, parse: (value, place) => (value === undefined ? undefined : kind.parse(value, place)) };
}

export function list<T>(kind: Kind<T>): Kind<T[]> {
  return {
    parse(value, place) {
      if (!Array.isArray(value)) throw mistake(place, 'a list in square brackets');
      return value.map((entry, index) => kind.parse(entry, { ...place, key: `${place.key}[${index}]` }));
    },
  };
}

export function table<F extends Fields>(fields: F): Kind<{ [Key in keyof F]: Parsed<F[Key]> }> {
  return {
    fields,
    parse(value, place) {
      const given = asTable(value, place);
      const unknownKey = Object.keys(given).find((key) => !Object.hasOwn(fields, key));
      if (unknownKey !== undefined) {
        const known = Object.keys(fields).map((key) => within(place, key).key);
        throw new ConfigError(unknownName('key', within(place, unknownKey).key, known));
      }
      const entries = Object.entries(fields).map(([key, kind]) => [
        key,
        kind.parse(given[key], within(place, key)),
      ]);
      return Object.fromEntries(entries) as { [Key in keyof F]: Parsed<F[Key]> };
    },
  };
}

/** A table whose keys the operator chooses. */
export function named<T>(name: Kind<string>, kind: Kind<T>): Kind<Map<string, T>> {
  return {
    ...(kind.fields && { fields: { NAME: kind } }),
    parse(value, place) {
      const entries = Object.entries(asTable(value, place)).map(([key, entry]): [string, T] => [
        name.parse(key, { ...place, key: `the name in ${within(place, key).key}` }),
        kind.parse(entry, within(place, key)),
      ]);
      return new Map(entries);
    },
  };
}

function asTable(value: unknown, place: Place): Record<string, unknown> {
  if (value === undefined) return {};
  if (typeof value !== 'object' || Array.isArray(value) || value instanceof Date)
    throw mistake(place, 'a table');
  return value as Record<string, unknown>;
}

function within(place: Place, key: string): Place {
  return { ...place, key: place.key ? `${place.key}.${key}` : key };
}

import { pathToFileURL } from 'node:url';
import { ConfigError } from '../config/kinds.js';
import type { Config } from '../config/load.js';
import type { ProvedActor, Value } from '../security/grant.js';
import type { Security } from '../security/security.js';
import type { Trust } from '../security/trust.js';

/** A change, as auditors and reactors see it. */
export interface ItemEvent {
  class: string;
  /** Such as `issue12`. Null when an auditor sees a creation, because the number comes with the commit. */
  id: string | null;
  actor: ProvedActor;
  via: string;
  /** Null for a creation. */
  before: Readonly<Record<string, Value>> | null;
  after: Readonly<Record<string, Value>>;
  /** Each with the trust that proves it, which for a command in an unsigned subject is below the actor's. */
  changes: {
    property: string;
    from: Value;
    to: Value;
    automatic: boolean;
    trust: Trust;
  }[];
  message: { text: string; internal: boolean } | null;
  files: { name: string; type: string; size: number }[];
}

export interface HookContext {
  security: Security;
}

/** An auditor that returns nothing lets the change pass. */
export type Audit = undefined | { refuse: string } | { set: Record<string, Value> };

/** Runs before a change is committed, perhaps more than once and in dry runs, so it should only decide. */
export type Auditor = (event: ItemEvent, context: HookContext) => Audit | Promise<Audit>;

/** Runs after a change is committed. */
export type Reactor = (event: ItemEvent, context: HookContext) => unknown;

export interface Hook<Run> {
  file: string;
  run: Run;
}

export interface Hooks {
  auditors: Hook<Auditor>[];
  reactors: Hook<Reactor>[];
}

export async function loadHooks({ tracker }: Config): Promise<Hooks> {
  return {
    auditors: await Promise.all(tracker.auditors.map((file) => loadHook<Auditor>('tracker.auditors', file))),
    reactors: await Promise.all(tracker.reactors.map((file) => loadHook<Reactor>('tracker.reactors', file))),
  };
}

async function loadHook<Run>(setting: string, file: string): Promise<Hook<Run>> {
  const module = (await import(pathToFileURL(file).href).catch((error: unknown) => {
    throw new ConfigError(`${setting}: cannot load ${file}: ${String(error).split('\n', 1).join('')}`);
  })) as { default?: unknown };
  if (typeof module.default !== 'function')
    throw new ConfigError(`${setting}: ${file} must export a default function`);
  return { file, run: module.default as Run };
}

import type { Config } from './load.js';

/** The tracker's address and those under `[addresses]`, each once. */
export const ownAddresses = ({ tracker, addresses }: Config): string[] => [
  ...new Set([tracker.address, ...addresses.keys()]),
];

import type { Config } from '../config/load.js';
import { smimeFiles } from './key-files.js';

export function usesSmime({ authentication, smime }: Config): boolean {
  return [authentication.smime_ca, authentication.smime_crls, smime.key].some((files) => files?.length);
}

/** Reads all the files that the settings name, so that a bad one stops a start or a reload, and not a later mail. */
export async function loadSmimeSettings(config: Config): Promise<void> {
  if (!usesSmime(config)) return;
  await (await import('./smime/authorities.js')).authoritiesOf(config);
  (await import('./smime/tracker-keys.js')).readTrackerKeys(smimeFiles(config));
}

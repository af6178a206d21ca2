import type { Config } from '../config/load.js';
import { gatewayPermissions } from '../gateway/permissions.js';
import { trackerPermissions } from '../tracker/permissions.js';
import { loadRules } from '../tracker/rules.js';
import type { Rules } from '../tracker/tracker.js';
import { webPermissions } from '../web/permissions.js';

/** The classes, roles and hooks of a configuration, with the permissions that every part declares. */
export function readRules(config: Config): Promise<Rules> {
  return loadRules(config, [...trackerPermissions, ...gatewayPermissions, ...webPermissions]);
}

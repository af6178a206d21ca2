import { X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readTextFile } from '../../config/files.js';
import { ConfigError } from '../../config/kinds.js';
import { standardAnswersOf } from '../../gateway/standard-answers/load.js';
import { trackerKeyFile } from '../../identity/key-files.js';
import { adviceOnAddresses, readTrackerKeys } from '../../identity/openpgp/tracker-key.js';
import { readCertificate } from '../../intake/smtp/listeners.js';
import { FACT_MARK } from '../../outgoing/compose/own-lines.js';
import { dkimSigner } from '../../outgoing/couriers/dkim.js';
import { loadTemplates } from '../../templates/load.js';
import { HISTORY } from '../../tracker/permissions.js';
import { readersOf } from '../../tracker/readership.js';
import type { Rules } from '../../tracker/tracker.js';
import { ok, okUnless, type CheckResult } from './result.js';

/** Shorter than for keys, because TLS certificates renew themselves 30 days ahead. */
const TLS_NOTICE_DAYS = 14;

const isSoon = (end: Date | number | null): boolean =>
  end !== null && Number(end) < Date.now() + TLS_NOTICE_DAYS * 86_400_000;

export function checkTemplates(rules: Rules): CheckResult {
  for (const folder of ['mail', 'pages'] as const) loadTemplates(rules, folder);
  standardAnswersOf(rules);
  const { templates } = rules.config.tracker;
  const own = templates && join(templates, 'mail/notification.txt');
  const isGuarded = [...rules.classes.keys()].some((name) =>
    readersOf(rules, { class: name, values: {} }).someLack(HISTORY),
  );
  const lacksMark =
    own && isGuarded && existsSync(own) && !readTextFile('tracker.templates', own).includes(`${FACT_MARK} `);
  return okUnless(
    [
      Boolean(lacksMark) &&
        `begin the lines of facts in ${own} with "${FACT_MARK} ", or customers may be shown them when staff quote one`,
    ],
    templates ?? 'the shipped ones',
  );
}

/** With statuses of the operator's own, a customer's reply could lie unseen on a finished item. */
export function checkWorkflow({ classes }: Rules): CheckResult {
  const flaws = [...classes.values()].map(({ name, properties, workflow: { closed, onMessage } }) => {
    if (!properties.get('status')?.values) return false;
    if (closed.length === 0)
      return `no status of ${name} is closed, and no reply reopens one: set classes.${name}.closed and on_message`;
    const final = closed.filter((status) => !onMessage.has(status));
    return (
      final.length > 0 &&
      `no reply reopens ${name} from ${final.join(' or ')}: say in classes.${name}.on_message where it moves`
    );
  });
  return okUnless(flaws, 'a reply reopens closed items, or is meant to leave them closed');
}

export function checkCertificate({ config }: Rules): CheckResult {
  const { cert } = readCertificate(config);
  if (!cert) return ok('none, so SMTP offers no TLS');
  const certificate = new X509Certificate(cert);
  const end = new Date(certificate.validTo);
  const day = end.toISOString().slice(0, 10);
  if (end < new Date()) throw new ConfigError(`smtp.certificate expired on ${day}`);
  const { hostname } = config.smtp;
  return okUnless(
    [
      isSoon(end) && `it expires on ${day}`,
      hostname !== undefined && !certificate.checkHost(hostname) && `it is not for ${hostname}`,
    ],
    `valid until ${day}`,
  );
}

export async function checkKeys({ config }: Rules): Promise<CheckResult> {
  const dkim = dkimSigner(config) ? 'a DKIM key' : 'no DKIM key';
  const [key] = await readTrackerKeys(trackerKeyFile(config));
  if (!key) return ok(`${dkim}, no OpenPGP key`);
  await key.getEncryptionKey().catch((error: unknown) => {
    throw new ConfigError(`nothing can be encrypted to the tracker's key: ${(error as Error).message}`);
  });
  return okUnless(
    [adviceOnAddresses(config, key) ?? false],
    `${dkim}, the OpenPGP key ${key.getFingerprint().toUpperCase()}`,
  );
}

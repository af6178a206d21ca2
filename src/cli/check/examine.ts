import type { Config } from '../../config/load.js';
import { usesSmime } from '../../identity/smime-settings.js';
import { checkMailboxes } from '../../intake/imap/service.js';
import { requireOnEverything } from '../../tracker/permissions.js';
import { answerTimesOf } from '../../tracker/query/answer-times.js';
import { Refused } from '../../tracker/refusals.js';
import { readRules } from '../../tracker/rules.js';
import { timedRulesOf } from '../../tracker/timed/timed-rules.js';
import type { Rules, Tracker } from '../../tracker/tracker.js';
import { checkAddresses } from './addresses.js';
import { checkAnswerTime } from './answer-times.js';
import { checkDns } from './dns.js';
import { checkKeyEnds } from './key-ends.js';
import { checkLanguage, languagesToCheck } from './languages.js';
import { checkRelay, checkWebhook } from './outgoing.js';
import { checkAnonymous, checkProof, hearsUntrusted } from './proof.js';
import { type CheckResult, failed, type Finding, ok } from './result.js';
import { checkRule } from './rules.js';
import { checkCertificate, checkKeys, checkTemplates, checkWorkflow } from './setup.js';
import { checkSignOn } from './sign-on.js';
import { checkClock, checkDatabase, checkItems, checkPooler, checkQueues, checkStore } from './store.js';
import { type Invocation, withCaller } from '../session.js';

type Checks = Record<string, () => Promise<CheckResult> | CheckResult>;

export async function examine(invocation: Invocation, config: Config, deep: boolean): Promise<Finding[]> {
  let rules: Rules;
  try {
    rules = await readRules(config);
    checkMailboxes(rules);
  } catch (error) {
    return [{ check: 'configuration', ...failed(error) }];
  }
  const usesDns = hearsUntrusted(rules.config) || rules.config.authentication.dns_servers.length > 0;
  const { oidc } = rules.config.web;
  const setup = await runAll({
    configuration: () => ok(rules.config.file ?? 'the defaults'),
    libraries: () => ok('they have the parts that Postern uses'),
    templates: () => checkTemplates(rules),
    ...Object.fromEntries(
      languagesToCheck(rules).map((tag) => [`languages.${tag}`, () => checkLanguage(rules, tag)]),
    ),
    workflow: () => checkWorkflow(rules),
    certificate: () => checkCertificate(rules),
    keys: () => checkKeys(rules),
    ...(usesSmime(config) && { smime: async () => (await import('./smime.js')).checkSmime(config) }),
    relay: () => checkRelay(rules),
    ...(usesDns && { dns: () => checkDns(rules.config) }),
    ...(oidc && { 'web.oidc': () => checkSignOn(rules.config, oidc) }),
  });
  const stored = await checkPooler(rules)
    .then(() =>
      withCaller(invocation, async (caller) => {
        requireOnEverything(caller, 'Access');
        return [
          ...(await runAll(withDatabase(caller.tracker, deep))),
          ...(await itemFindings(caller.tracker)),
        ];
      }),
    )
    .catch((error: unknown) => {
      if (error instanceof Refused && invocation.as !== undefined) throw error;
      return [{ check: 'database', ...failed(error) }];
    });
  return [...setup, ...stored];
}

function withDatabase(tracker: Tracker, deep: boolean): Checks {
  const { db, config } = tracker;
  const checks: Checks = {
    database: () => checkDatabase(tracker, db),
    clock: () => checkClock(db),
    store: () => checkStore(tracker, db, deep),
    queues: () => checkQueues(db),
    addresses: () => checkAddresses(tracker),
    expiry: () => checkKeyEnds(tracker),
    proof: () => checkProof(tracker),
    anonymous: () => checkAnonymous(tracker),
  };
  for (const [name, account] of config.imap)
    checks[`imap.${name}`] = async () => (await import('./mailbox.js')).checkMailbox(db, name, account);
  for (const [name, webhook] of config.webhooks)
    checks[`webhooks.${name}`] = () => checkWebhook(tracker, name, webhook);
  for (const rule of timedRulesOf(tracker)) checks[`rules.${rule.name}`] = () => checkRule(tracker, rule);
  for (const time of answerTimesOf(tracker))
    checks[`sla.${time.name}`] = () => checkAnswerTime(tracker, time);
  return checks;
}

async function itemFindings(tracker: Tracker): Promise<Finding[]> {
  const results = await checkItems(tracker).catch((error: unknown) => ({ items: failed(error) }));
  return Object.entries(results).map(([name, result]) => ({ check: name, ...result }));
}

function runAll(checks: Checks): Promise<Finding[]> {
  return Promise.all(
    Object.entries(checks).map(async ([name, run]) => ({
      check: name,
      ...(await Promise.resolve().then(run).catch(failed)),
    })),
  );
}

import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { domainToASCII } from 'node:url';
import {
  endpoint,
  type Endpoint,
  flag,
  integer,
  list,
  matching,
  named,
  network,
  oneOf,
  optional,
  type Parsed,
  path,
  paths,
  readEndpoint,
  table,
  text,
  textual,
  url,
  withDefault,
} from './kinds.js';
import { languageTag } from './language-tag.js';
import { oauthFields } from './oauth.js';
import { oidc } from './oidc.js';
import { className, policyFields, writtenValues } from './policy.js';
import { rule } from './rules.js';
import { hours, sla, tableName, timeZone } from './timing.js';
import { webhook } from './webhooks.js';

const MiB = 1024 * 1024;

/** Capped because larger values overflow Node's timers and Postgres's intervals. */
const seconds = integer(1, 24 * 3600);
const days = (least: number): ReturnType<typeof integer> => integer(least, 36_500);

/** In the form in which addresses are compared: lower case, and the domain in ASCII. */
function readAddress(value: string): string | undefined {
  const [, local, domain = ''] = /^([^\s\p{Cc}@<>()[\],;:"\\]+)@([^\s@/]+)$/u.exec(value) ?? [];
  return local && domainToASCII(domain) ? `${local.toLowerCase()}@${domainToASCII(domain)}` : undefined;
}

// A plus sign would clash with tracker+issue12@.
const ourAddress = textual('a mail address without a plus sign, such as "tracker@example.org"', (value) =>
  value.includes('+') ? undefined : readAddress(value),
);

const listAddress = textual('a mail address, such as "dev@lists.example.org"', readAddress);

const anyAddress = matching(/^[^\s@<>]+@[^\s@<>]+$/, 'a mail address, such as "form@example.org"');

const pattern = textual(`a regular expression in single quotes, such as '^\\[RESOLVED\\]'`, (value) => {
  try {
    return value ? new RegExp(value) : undefined;
  } catch {
    return undefined;
  }
});

// A person could also write a shorter text, and it would then be cut out of their mail.
const banner = matching(/^(?:\s*\S){10}/, 'the whole text of the banner, at least 10 characters');

const joining = oneOf(['always', 'new', 'never']);

const endpointOrSocket = textual<Endpoint | { path: string }>(
  'HOST:PORT or the path of a socket',
  (value, place) => (value.includes('/') ? { path: resolve(place.folder, value) } : readEndpoint(value)),
);

const dnsServer = textual('an IP address, with or without :PORT', (value) =>
  isIP(readEndpoint(value)?.host ?? value) ? value : undefined,
);

const imapAccount = table({
  host: matching(/^[\w.:-]+$/, 'a host name or an IP address'),
  port: optional(integer(1, 65535)),
  tls: withDefault(oneOf(['implicit', 'starttls', 'off']), 'implicit'),
  ca: optional(path),
  user: text,
  password: optional(text),
  ...oauthFields,
  mailbox: withDefault(text, 'INBOX'),
  move_to: optional(text),
  flag: withDefault(
    matching(/^(?:\\Seen|\\Flagged|[\w$.-]+)$/, `'\\Seen', '\\Flagged' or a keyword`),
    '\\Seen',
  ),
  recipient: optional(ourAddress),
  poll_seconds: withDefault(seconds, 60),
});

export type ImapAccount = Parsed<typeof imapAccount>;

/** Every setting, declared once. docs/configuration.md explains each, and a test keeps the two in step. */
export const settings = table({
  tracker: table({
    address: withDefault(ourAddress, 'tracker@localhost'),
    name: withDefault(text, 'Postern'),
    preset: withDefault(oneOf(['classic', 'extended', 'helpdesk', 'project', 'roundup']), 'classic'),
    default_class: withDefault(className, 'issue'),
    encrypted_class: optional(className),
    auditors: withDefault(list(path), []),
    reactors: withDefault(list(path), []),
    templates: optional(path),
    announce_to: withDefault(list(text), []),
    copy_to: withDefault(list(listAddress), []),
    unknown_items: withDefault(oneOf(['refuse', 'open']), 'refuse'),
    assignable: withDefault(oneOf(['staff', 'anyone']), 'staff'),
    authors_join: withDefault(joining, 'always'),
    recipients_join: withDefault(joining, 'always'),
    subject_sets_title: withDefault(flag, false),
    title_search: withDefault(oneOf(['own', 'visible']), 'own'),
    mail_authors: withDefault(flag, false),
    banners: withDefault(list(banner), []),
    time_zone: optional(timeZone),
    language: withDefault(languageTag, 'en'),
    languages: withDefault(list(languageTag), []),
  }),
  addresses: named(
    ourAddress,
    table({
      class: optional(className),
      properties: writtenValues,
      announce_to: optional(list(text)),
      as_sender: withDefault(flag, false),
      name: optional(text),
      language: optional(languageTag),
      machine: withDefault(flag, false),
      key: optional(pattern),
      closes: optional(pattern),
    }),
  ),
  smtp: table({
    listen: withDefault(endpoint, '127.0.0.1:2525'),
    tls_listen: optional(endpoint),
    hostname: optional(matching(/^[\w.-]+$/, 'a host name')),
    certificate: optional(path),
    key: optional(path),
    proxy_protocol: withDefault(flag, false),
  }),
  lmtp: table({
    listen: optional(endpointOrSocket),
  }),
  imap: named(text, imapAccount),
  web: table({
    listen: withDefault(endpoint, '127.0.0.1:8025'),
    public_url: optional(url('https', 'http')),
    trusted_proxies: withDefault(list(network), []),
    link_minutes: withDefault(integer(1, 24 * 60), 15),
    session_days: withDefault(integer(1, 400), 14),
    sign_ins_per_hour: withDefault(integer(0), 30),
    oidc: optional(oidc),
  }),
  metrics: table({
    listen: optional(endpoint),
  }),
  database: table({
    // Not parsed as a URL, because Postgres also accepts postgres://user@/db?host=/run/postgresql.
    url: optional(matching(/^postgres(?:ql)?:\/\//, 'a URL that starts with postgres://')),
    schema: withDefault(matching(/^[a-z_][a-z0-9_]{0,50}$/, 'a lower-case SQL name'), 'postern'),
    connections: withDefault(integer(4), 10),
  }),
  outgoing: table({
    relay: optional(url('smtp', 'smtps')),
    relay_tls: withDefault(oneOf(['auto', 'required', 'off']), 'auto'),
    relay_ca: optional(path),
    relay_connections: withDefault(integer(1, 100), 8),
    relay_seconds: withDefault(seconds, 120),
    relay_replaces_ids: optional(flag),
    login_from: optional(text),
    ...oauthFields,
    paused: withDefault(flag, false),
    retry_days: withDefault(days(1), 5),
    attachment_bytes: withDefault(integer(0), 5 * MiB),
    bounce_addresses: withDefault(flag, true),
    reply_tokens: withDefault(flag, false),
    bounces_to_pause: withDefault(integer(1), 3),
    dkim_selector: optional(matching(/^[\w.-]+$/, 'a DKIM selector')),
    dkim_key: optional(path),
  }),
  webhooks: named(text, webhook),
  registration: table({
    email_roles: withDefault(list(text), ['User']),
    web_roles: withDefault(list(text), ['User']),
  }),
  authentication: table({
    trusted_authserv: withDefault(list(text), []),
    trusted_provider: optional(oneOf(['microsoft', 'google', 'fastmail', 'ses'])),
    trusted_relays: withDefault(list(network), ['127.0.0.0/8', '::1']),
    lists: withDefault(list(text), []),
    forms: withDefault(list(anyAddress), []),
    dns_servers: withDefault(list(dnsServer), []),
    dns_seconds: withDefault(seconds, 5),
    signature_days: withDefault(days(1), 7),
    smime_ca: optional(paths),
    smime_crls: optional(paths),
  }),
  spam: table({
    spamd: optional(endpointOrSocket),
  }),
  openpgp: table({
    key_file: optional(path),
    sign: withDefault(flag, false),
  }),
  smime: table({
    certificate: optional(paths),
    key: optional(paths),
    sign: withDefault(flag, false),
  }),
  rules: named(tableName, rule),
  sla: named(tableName, sla),
  hours: named(tableName, hours),
  limits: table({
    message_bytes: withDefault(integer(1, 512 * MiB), 50 * MiB),
    header_bytes: withDefault(integer(1), MiB),
    mime_depth: withDefault(integer(1, 500), 30),
    mime_parts: withDefault(integer(1), 1000),
    recipients: withDefault(integer(1), 100),
    received_lines: withDefault(integer(1), 100),
    connections: withDefault(integer(1), 500),
    connections_per_client: withDefault(integer(1), 50),
    idle_seconds: withDefault(seconds, 300),
    dialogue_seconds: withDefault(seconds, 1800),
    reading_seconds: withDefault(seconds, 30),
    auditor_seconds: withDefault(seconds, 10),
    bytes_in_flight: withDefault(integer(1), 160 * MiB),
    sender_messages_per_hour: withDefault(integer(0), 600),
    registrations_per_hour: withDefault(integer(0), 600),
    answers_per_hour: withDefault(integer(1), 10),
    unproved_notifications_per_day: withDefault(integer(0), 20),
    recipients_registered: withDefault(integer(0), 20),
    raw_days: withDefault(days(0), 30),
  }),
  log: table({
    level: withDefault(oneOf(['debug', 'info', 'warn', 'error', 'silent']), 'info'),
  }),
  ...policyFields,
});

export type Settings = Parsed<typeof settings>;

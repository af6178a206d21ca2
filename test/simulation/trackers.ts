/** Draws a tracker: a preset, settings, and roles of an operator's own. Each choice shrinks to its first value. */
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { addresses, ALERTS, DESK, HR, LIST, PARTNERS } from './cast.js';
import { filters } from './model/filters.js';
import type { Grant, Policy } from './model/rights.js';
import { answerTimes, timedRules } from './model/time.js';

const oneOf = fc.constantFrom;
export const LANGUAGES = ['en', 'de', 'fr', 'es'];
const language = oneOf<string | undefined>(undefined, ...LANGUAGES);
const seldom = oneOf(false, false, true);

const scopes = [
  { watchers: '$userid' },
  { nosy: '$userid' },
  { creator: '$userid' },
  { assignedto: '$userid' },
  { assignedto: 'sam' },
  { status: 'resolved' },
  { keyword: 'known' },
];
const sights = [
  ['title', 'status'],
  ['title', 'messages'],
  ['title', 'status', 'messages', 'files'],
  ['title', 'messages', 'files', 'history', 'nosy'],
  ['messages', 'files', 'cost', 'trust'],
];

const ownRole = fc.record({
  class: oneOf('issue', 'issue', 'issue', 'hr'),
  where: oneOf(undefined, undefined, undefined, undefined, undefined, ...scopes),
  properties: oneOf(undefined, undefined, undefined, undefined, ...sights),
  trust: oneOf(undefined, undefined, undefined, 'domain', 'admin-key'),
  edits: oneOf('nothing', 'messages', 'all', 'all at token'),
  notes: oneOf('none', 'none', 'none', 'all', 'where they are assigned', 'where they watch'),
  moderates: fc.boolean(),
  isStaff: seldom,
});

export const trackers = fc.record({
  preset: oneOf('helpdesk', 'helpdesk', 'helpdesk', 'helpdesk', 'classic', 'project', 'extended', 'roundup'),
  tokens: oneOf(false, true, true),
  keys: seldom,
  tia: fc.array(ownRole, { minLength: 1, maxLength: 2 }),
  wes: fc.array(ownRole, { minLength: 1, maxLength: 2 }),
  /** A further role of everyone who registers. */
  everyone: oneOf<Partial<Grant> | undefined>(
    undefined,
    undefined,
    { properties: sights[0] },
    { where: { keyword: 'known' }, properties: sights[2] },
    { where: { watchers: '$userid' } },
  ),
  visitors: oneOf<Partial<Grant> | undefined>(undefined, undefined, {}, { properties: sights[2] }),
  webhookUser: oneOf('admin', 'sam', 'tia', 'wes'),
  /** The `when` of the chat channel, which has the webhook's user. */
  chatWhen: oneOf<string | undefined>(undefined, ...Object.keys(filters)),
  rules: fc.subarray(Object.keys(timedRules)),
  hasAnswerTimes: oneOf(false, true, true),
  settings: fc.record(
    {
      subject_sets_title: oneOf(true),
      mail_authors: fc.boolean(),
      unknown_items: oneOf('open', 'refuse'),
      assignable: oneOf('staff', 'anyone'),
    },
    { requiredKeys: [] },
  ),
  /** Of the tracker, of the address for `hr`, and of each person. */
  languages: fc.record(
    Object.fromEntries(['tracker', 'hr', ...Object.keys(addresses)].map((name) => [name, language])),
  ),
  /** With `keys`: all but Sue use S/MIME, and an authority vouches for Bob. */
  certificates: fc.boolean(),
});

export type Drawn = typeof trackers extends fc.Arbitrary<infer Value> ? Value : never;

function grantsOf(role: Drawn['tia'][number]): Grant[] {
  const { class: className, where, properties, trust, edits, notes, moderates, isStaff } = role;
  const scope = { class: className, where };
  const noteScopes = {
    all: undefined,
    'where they are assigned': { assignedto: '$userid' },
    'where they watch': { watchers: '$userid' },
  };
  const grants = [
    { name: 'Access', ...scope, properties, trust },
    edits === 'messages' && { name: 'Edit', ...scope, properties: ['title', 'messages', 'files'] },
    edits === 'all' && { name: 'Edit', ...scope },
    edits === 'all at token' && { name: 'Edit', ...scope, trust: 'token' },
    notes !== 'none' && { name: 'Access', class: 'note', where: noteScopes[notes] },
    notes !== 'none' && { name: 'Edit', class: 'note', where: noteScopes[notes] },
    moderates && { name: 'Moderate', class: className },
    isStaff && { name: 'Assign', ...scope },
    isStaff && { name: 'Delegate', class: className, trust: 'domain' },
  ];
  return JSON.parse(JSON.stringify(grants.filter(Boolean)));
}

const presetFile = (name: string) => parse(readFileSync(`config/presets/${name}.toml`, 'utf8'));

/** The configuration, who has which roles, and all grants as the model reads them. */
export function describeTracker(drawn: Drawn) {
  const { preset, tokens, everyone, visitors, settings } = drawn;
  const ownRoles = (name: 'tia' | 'wes') =>
    drawn[name].map((role, index) => [`${name}${index + 1}`, grantsOf(role)] as const);
  const access = (narrowing) => ({ name: 'Access', class: 'issue', ...narrowing });
  const own = {
    ...Object.fromEntries([...ownRoles('tia'), ...ownRoles('wes')]),
    Personnel: [
      { name: 'Access', class: 'hr' },
      { name: 'Edit', class: 'hr', trust: 'token' },
      { name: 'Assign', class: 'hr' },
    ],
    ...(everyone && { Everyone: [access(everyone)] }),
    ...(visitors && {
      Anonymous: ['Web Access', 'Email Registration', 'Web Registration', access(visitors)],
    }),
  };
  const roles = Object.fromEntries(Object.entries(own).map(([name, permissions]) => [name, { permissions }]));
  const newRoles = ['User', ...(everyone ? ['Everyone'] : [])];
  const staff = { helpdesk: 'Staff', project: 'Maintainer' }[preset] ?? 'Developer';
  const layers = [presetFile('base'), presetFile(preset), { roles }];
  const policy: Policy = {
    tokens,
    newRoles,
    roles: Object.fromEntries(
      layers
        .flatMap((layer) => Object.entries(layer.roles))
        .map(([name, { permissions }]) => [
          name,
          permissions.map((grant) => (typeof grant === 'string' ? { name: grant } : grant)),
        ]),
    ),
  };
  return {
    policy,
    rolesOf: {
      sam: [staff],
      sue: [staff, 'Personnel'],
      tia: ['User', ...ownRoles('tia').map(([name]) => name)],
      wes: ['User', ...ownRoles('wes').map(([name]) => name)],
    },
    config: {
      tracker: { address: DESK, preset, copy_to: [LIST], language: drawn.languages.tracker, ...settings },
      outgoing: { reply_tokens: tokens },
      registration: { email_roles: newRoles, web_roles: newRoles },
      classes: {
        issue: { properties: { cost: { type: 'text' }, watchers: { type: 'user', multiple: true } } },
        hr: { like: 'issue' },
      },
      addresses: {
        [HR]: { class: 'hr', language: drawn.languages.hr },
        [PARTNERS]: { properties: { nosy: ['wes'] } },
        [ALERTS]: { machine: true, key: 'Alarm (\\w+)', closes: '^Over' },
      },
      roles,
      sla: drawn.hasAnswerTimes ? answerTimes : {},
    },
  };
}

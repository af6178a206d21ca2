import type { Grant, Scalar } from '../security/grant.js';
import { trustLevels } from '../security/trust.js';
import {
  flag,
  type Kind,
  list,
  matching,
  mistake,
  named,
  oneOf,
  optional,
  type Parsed,
  table,
  text,
  withDefault,
} from './kinds.js';

// A designator is a class name and a number, so the name cannot end in a digit.
export const className = matching(/^[a-z](?:[a-z_]{0,30}[a-z])?$/, 'lower-case letters and underscores');
const propertyName = matching(/^[a-z][a-z0-9_]{0,31}$/, 'lower-case letters, digits and underscores');

const scalar: Kind<Scalar> = {
  parse(value, place) {
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
    throw mistake(place, 'text, a number, true or false');
  },
};

/** A value as it would be written after `=` in a mail. */
const writtenValue: Kind<string> = {
  parse: (value, place) =>
    Array.isArray(value) ? list(scalar).parse(value, place).join(',') : String(scalar.parse(value, place)),
};

export const writtenValues = named(propertyName, writtenValue);

const property = table({
  type: oneOf(['text', 'number', 'boolean', 'date', 'choice', 'user', 'item']),
  multiple: withDefault(flag, false),
  values: optional(list(matching(/^[^\s,;=[\]+-][^\p{Cc},;=[\]]*$/u, 'text without , ; = or brackets'))),
  class: optional(className),
  default: optional(writtenValue),
});

export type Property = Parsed<typeof property>;

const narrowedGrant = table({
  name: text,
  class: optional(className),
  where: optional(named(propertyName, scalar)),
  properties: optional(list(propertyName)),
  trust: optional(oneOf(trustLevels)),
});

const grant: Kind<Grant> = {
  parse(value, place) {
    const { where, ...rest } = narrowedGrant.parse(
      typeof value === 'string' ? { name: value } : value,
      place,
    );
    return { ...rest, where: where?.size ? Object.fromEntries(where) : undefined };
  },
};

const classDeclaration = table({
  like: optional(className),
  properties: named(propertyName, property),
  closed: optional(list(text)),
  on_message: optional(named(text, text)),
  on_answer: optional(named(text, text)),
});

export type ClassDeclaration = Parsed<typeof classDeclaration>;

export const policyFields = {
  classes: named(className, classDeclaration),
  permissions: named(text, text),
  roles: named(text, table({ permissions: list(grant) })),
};

export const policy = table(policyFields);

export type Policy = Parsed<typeof policy>;

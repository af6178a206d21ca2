/** The names in certificates, and the constraints that an authority puts on them (RFC 5280, section 4.2.1.10). */
import type { GeneralName, RelativeDistinguishedNames } from 'pkijs';
import { normalizeAddress } from '../../mail/people/addresses.js';
import { oneLine, storable } from '../../mail/strings.js';

export const [MAILBOX, HOST, DIRECTORY] = [1, 2, 4];
const COMMON_NAME = '2.5.4.3';
const EMAIL_ADDRESS = '1.2.840.113549.1.9.1';
const LONGEST_LABEL = 100;

/** `value` is spelt so that equal names are equal strings. It is empty for the forms that mail does not use. */
export interface Name {
  form: number;
  value: string;
}

export interface Constraints {
  permitted: Name[];
  excluded: Name[];
}

function textsOf({ typesAndValues }: RelativeDistinguishedNames): [type: string, text: string][] {
  return typesAndValues.map(({ type, value }) => {
    const text: unknown = value.valueBlock.value;
    return [type, typeof text === 'string' ? text : Buffer.from(value.valueBeforeDecodeView).toString('hex')];
  });
}

/** One line for each attribute, without the case and the spacing that RFC 5280, section 7.1 ignores. */
export function directoryNameOf(name: RelativeDistinguishedNames): string {
  const plain = (text: string): string => text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
  return textsOf(name)
    .map(([type, text]) => `${type}=${plain(text)}\n`)
    .join('');
}

/** For people to read: the common name, or else the last attribute. */
export function labelOf(name: RelativeDistinguishedNames): string {
  const texts = textsOf(name);
  const [, text = ''] = texts.findLast(([type]) => type === COMMON_NAME) ?? texts.at(-1) ?? [];
  return storable(
    oneLine(text)
      .replace(/\p{Cf}/gu, '')
      .slice(0, LONGEST_LABEL),
  );
}

export function nameOf({ type: form, value }: GeneralName): Name {
  if (form === DIRECTORY) return { form, value: directoryNameOf(value as RelativeDistinguishedNames) };
  if (form !== MAILBOX && form !== HOST) return { form, value: '' };
  return { form, value: spelt(value as string) };
}

const spelt = (text: string): string => normalizeAddress(text) ?? text.toLowerCase().replace(/\.$/, '');

/** Older certificates have the address only here (RFC 8550, section 3). */
export function namesInSubject(subject: RelativeDistinguishedNames): Name[] {
  const whole = directoryNameOf(subject);
  return [
    ...(whole ? [{ form: DIRECTORY, value: whole }] : []),
    ...textsOf(subject).flatMap(([type, text]) =>
      type === EMAIL_ADDRESS ? { form: MAILBOX, value: spelt(text) } : [],
    ),
  ];
}

export function addressesIn(names: Name[]): string[] {
  const addresses = names.filter(({ form, value }) => form === MAILBOX && normalizeAddress(value) === value);
  return [...new Set(addresses.map(({ value }) => value))];
}

/** A constraint on a form of name that is not understood here allows no name of that form. */
export function isAllowed({ permitted, excluded }: Constraints, name: Name): boolean {
  const [within, without] = [permitted, excluded].map((bases) =>
    bases.filter(({ form }) => form === name.form),
  ) as [Name[], Name[]];
  if (![MAILBOX, HOST, DIRECTORY].includes(name.form)) return within.length + without.length === 0;
  const covers = ({ value: base }: Name): boolean => isBelow(name, base);
  return (within.length === 0 || within.some(covers)) && !without.some(covers);
}

function isBelow({ form, value }: Name, base: string): boolean {
  if (form === DIRECTORY || base === '') return value.startsWith(base);
  if (form === MAILBOX && base.includes('@')) return value === base;
  const host = value.slice(value.lastIndexOf('@') + 1);
  if (base.startsWith('.')) return host.endsWith(base);
  return host === base || (form === HOST && host.endsWith(`.${base}`));
}

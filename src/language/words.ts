/** What deciding code says, as plain data. It can be stored, and becomes text only when someone reads it. */

/** The key of a message in the catalogue, and what fills its variables. */
export interface Sentence {
  messageKey: string;
  values?: Record<string, Fill>;
}

export interface Series {
  joinedBy: 'sentences' | 'commas' | 'and' | 'or';
  parts: Fill[];
}

/** A property, one of its choices, or a class. Without a label in the catalogue, it shows as its name. */
export interface Label {
  labelKey: string;
  name: string;
}

declare const asItIs: unique symbol;

/** Text that no catalogue changes: a person's own, English for operators and programs, or a row of an earlier release. */
export type Verbatim = string & { readonly [asItIs]: true };

export type Words = Sentence | Series | Label | Verbatim;

export type Fill = Words | string | number;

type Part = Fill | false | null | undefined;

/** The key must stand in the call as a literal, so that a test can hold it against the catalogue. */
export function say(key: string, values?: Record<string, Fill>): Sentence {
  return values ? { messageKey: key, values } : { messageKey: key };
}

export const isSentence = (value: unknown): value is Sentence =>
  typeof value === 'object' && value !== null && 'messageKey' in value;

/** The fields that are ours in any words. All else may be a person's. */
export const WORD_KEYS = ['messageKey', 'joinedBy', 'labelKey'];

/** No property of an item can have one of these names, because those are in lower case. */
export function isWords(value: object): value is Sentence | Series | Label {
  const { messageKey, values = {}, joinedBy, parts, labelKey, name } = value as Record<string, unknown>;
  if (typeof messageKey === 'string') return typeof values === 'object';
  return typeof joinedBy === 'string'
    ? Array.isArray(parts)
    : typeof labelKey === 'string' && typeof name === 'string';
}

export const verbatim = (text: string): Verbatim => text as Verbatim;

export function series(joinedBy: Series['joinedBy'], parts: readonly Part[]): Series {
  return { joinedBy, parts: parts.filter((part): part is Fill => Boolean(part) || part === 0) };
}

/** Whole sentences, one after the other. */
export const sentences = (...parts: (Words | false | null | undefined)[]): Series =>
  series('sentences', parts);

/** The first few, and how many more there are. */
export function firstOf(parts: readonly Fill[], most: number): Words {
  const named = series('commas', parts.slice(0, most));
  return parts.length > most ? say('and-more', { named, count: parts.length - most }) : named;
}

export const propertyLabel = (property: string): Label => ({ labelKey: `label-${property}`, name: property });

export const choiceLabel = (property: string, value: string): Label => ({
  labelKey: `label-${property}-${asKey(value)}`,
  name: value,
});

export const classLabel = (className: string): Label => ({ labelKey: `class-${className}`, name: className });

/** `issue12`, and "request 12" for a customer. The number is text, so that it gets no separators. */
export function itemName(id: string): Sentence {
  const number = /\d*$/.exec(id)?.[0] ?? '';
  return say('page-item-name', { id, class: classLabel(id.slice(0, id.length - number.length)), number });
}

/** A key holds only ASCII letters, digits, `-` and `_`, so any other sign is written as its code point. */
function asKey(value: string): string {
  return value
    .normalize()
    .replaceAll(' ', '-')
    .replace(/[^\w-]/gu, (sign) => `_${(sign.codePointAt(0) ?? 0).toString(16)}`);
}

export function distinct<Each extends Words>(all: Each[]): Each[] {
  return [...new Map(all.map((words) => [JSON.stringify(words), words])).values()];
}

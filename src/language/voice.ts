import { FluentNumber, type FluentVariable } from '@fluent/bundle';
import { Catalogue, type Medium } from './catalogue.js';
import { ENGLISH, shippedFiles, sourceOf } from './files.js';
import { type Fill, isWords, type Sentence, type Series } from './words.js';

/**
 * A customer gets a message's `.customer` variant where it has one. A program gets names in place of labels, and
 * numbers without separators.
 */
export type Listener = 'customer' | 'insider' | 'program';

const PLAIN: Medium = { text: (text) => text, value: (value) => value };

/** Chooses the words for one kind of reader in one language. */
export class Voice {
  readonly tag: string;
  readonly listener: Listener;
  readonly #catalogues: Catalogue[];

  /** Each message comes from the first catalogue that can say it. */
  constructor(tag: string, listener: Listener, catalogues: Catalogue[]) {
    this.tag = tag;
    this.listener = listener;
    this.#catalogues = catalogues;
  }

  get direction(): 'ltr' | 'rtl' {
    return this.#catalogues[0]?.direction ?? 'ltr';
  }

  say(words: Fill, medium = PLAIN): string {
    if (typeof words === 'string') return medium.value(words);
    if (typeof words === 'number')
      return this.listener === 'program' ? String(words) : words.toLocaleString(this.tag);
    if ('joinedBy' in words) return this.#join(words, medium);
    if ('messageKey' in words) return this.#look(words, medium) ?? medium.value(words.messageKey);
    const label =
      this.listener === 'program' ? undefined : this.#look({ messageKey: words.labelKey }, medium);
    return label ?? medium.value(words.name);
  }

  /** Plain data, with text in place of all the words in it. Whatever holds none is not copied. */
  sayAll(data: unknown): unknown {
    if (typeof data !== 'object' || data === null) return data;
    if (Array.isArray(data)) {
      const said = data.map((each) => this.sayAll(each));
      return said.every((each, index) => each === data[index]) ? data : said;
    }
    if (Object.getPrototypeOf(data) !== Object.prototype) return data;
    if (isWords(data)) return this.say(data);
    let copy: Record<string, unknown> | undefined;
    for (const [name, value] of Object.entries(data)) {
      const said = this.sayAll(value);
      if (said !== value) (copy ??= { ...data })[name] = said;
    }
    return copy ?? data;
  }

  #look({ messageKey: key, values = {} }: Sentence, medium: Medium): string | undefined {
    const filled = Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, this.#variable(value, medium)]),
    );
    const variant = this.listener === 'customer' ? 'customer' : undefined;
    for (const catalogue of this.#catalogues) {
      const text = catalogue.format(key, filled, medium, variant);
      if (text === undefined) continue;
      // On a page, English that stands in for Arabic would have its numbers and stops put in the wrong order.
      return medium !== PLAIN && catalogue.direction !== this.direction ? `\u2066${text}\u2069` : text;
    }
    return undefined;
  }

  /** A number stays one, so that the message can choose its plural. */
  #variable(value: Fill, medium: Medium): FluentVariable {
    if (typeof value !== 'number') return this.say(value, medium);
    return this.listener === 'program' ? new FluentNumber(value, { useGrouping: false }) : value;
  }

  #join({ joinedBy, parts }: Series, medium: Medium): string {
    const texts = parts.map((part) => this.say(part, medium)).filter(Boolean);
    if (joinedBy === 'sentences') return texts.join(' ');
    if (joinedBy === 'commas') return texts.join(', ');
    return new Intl.ListFormat(this.tag, { type: joinedBy === 'and' ? 'conjunction' : 'disjunction' }).format(
      texts,
    );
  }
}

export const shippedEnglish = new Catalogue(ENGLISH, () =>
  shippedFiles()
    .filter(({ tag }) => tag === ENGLISH)
    .map(sourceOf),
);

const forPrograms = new Voice(ENGLISH, 'program', [shippedEnglish]);

/** For logs, JSON, commands and SMTP replies. No operator's file changes it. */
export const english = (words: Fill): string => forPrograms.say(words);

/** For JSON. */
export const inEnglish = (data: unknown): unknown => forPrograms.sayAll(data);

import { FluentBundle, FluentResource, type FluentVariable } from '@fluent/bundle';

/** How the output is written, such as plain text or HTML. */
export interface Medium {
  /** For the catalogue's own text. */
  text: (text: string) => string;
  /** For what fills a variable. */
  value: (value: string) => string;
}

/** The messages of one language. They are read and parsed on first use, because most commands need none. */
export class Catalogue {
  readonly tag: string;
  readonly #read: () => string[];
  readonly #bundles = new Map<Medium, FluentBundle>();
  #sources: string[] | undefined;
  #direction: 'ltr' | 'rtl' | undefined;

  /** A later source's message replaces an earlier one's. */
  constructor(tag: string, read: () => string[]) {
    this.tag = tag;
    this.#read = read;
  }

  get direction(): 'ltr' | 'rtl' {
    return (this.#direction ??= directionOf(this.tag));
  }

  /** Undefined if the message is missing, or uses a variable that it is not given. */
  format(
    key: string,
    values: Record<string, FluentVariable>,
    medium: Medium,
    variant?: string,
  ): string | undefined {
    const bundle = this.#bundleFor(medium);
    const message = bundle.getMessage(key);
    const pattern = (variant === undefined ? undefined : message?.attributes[variant]) ?? message?.value;
    if (pattern === undefined || pattern === null) return undefined;
    const errors: Error[] = [];
    const text = bundle.formatPattern(pattern, values, errors);
    return errors.length === 0 ? text : undefined;
  }

  #bundleFor(medium: Medium): FluentBundle {
    let bundle = this.#bundles.get(medium);
    if (bundle) return bundle;
    // Isolating marks keep a Latin name in its place in Arabic or Hebrew. Elsewhere some mail programs show them as boxes.
    const useIsolating = this.direction === 'rtl';
    bundle = new FluentBundle(this.tag, { useIsolating, transform: medium.text });
    for (const source of (this.#sources ??= this.#read())) {
      const resource = new FluentResource(source);
      writeLiterals(resource.body, medium);
      bundle.addResource(resource, { allowOverrides: true });
    }
    this.#bundles.set(medium, bundle);
    return bundle;
  }
}

/** Fluent's `transform` passes over string literals, such as `{ "<" }`. They are the catalogue's own text too. */
function writeLiterals(node: unknown, medium: Medium): void {
  if (typeof node !== 'object' || node === null) return;
  const literal = node as { type?: unknown; value?: unknown };
  if (literal.type === 'str' && typeof literal.value === 'string') literal.value = medium.text(literal.value);
  else for (const child of Object.values(node)) writeLiterals(child, medium);
}

/** Node has `Intl.Locale`'s own answer under another name in each version. */
const RIGHT_TO_LEFT_SCRIPTS = ['Adlm', 'Arab', 'Hebr', 'Mand', 'Nkoo', 'Rohg', 'Samr', 'Syrc', 'Thaa'];

function directionOf(tag: string): 'ltr' | 'rtl' {
  return RIGHT_TO_LEFT_SCRIPTS.includes(new Intl.Locale(tag).maximize().script ?? '') ? 'rtl' : 'ltr';
}

import { ConfigError } from '../config/kinds.js';
import type { Config } from '../config/load.js';
import { Catalogue } from './catalogue.js';
import { type CatalogueFile, ENGLISH, filesIn, serves, shippedFiles, sourceOf } from './files.js';
import { type Listener, shippedEnglish, Voice } from './voice.js';

/** The languages that this tracker can speak. */
export class Languages {
  /** All that have a catalogue. A user may choose any. */
  readonly known: string[];
  /** Those that a newcomer or a visitor may get without choosing. The tracker's own is the first. */
  readonly offered: string[];
  readonly files: CatalogueFile[];
  readonly #usual: string;
  /** The operator's files as they were checked. An edit counts from the next reload. */
  readonly #own: Map<CatalogueFile, string>;
  readonly #catalogues = new Map<string, Catalogue[]>();

  constructor({ tracker, addresses }: Config, own: Map<CatalogueFile, string>) {
    this.#own = own;
    this.#usual = tracker.language;
    this.files = [...shippedFiles(), ...own.keys()];
    this.known = [...new Set(this.files.map(({ tag }) => tag))].sort();
    const ofAddresses = [...addresses.values()].flatMap(({ language }) => language ?? []);
    this.offered = [...new Set([tracker.language, ...tracker.languages, ...ofAddresses])];
  }

  /** A language whose file has been taken away counts as none. */
  voice(listener: Listener, ...wishes: (string | null | undefined)[]): Voice {
    const tag = wishes.find((wish) => wish && this.known.includes(wish)) ?? this.#usual;
    return new Voice(tag, listener, this.#cataloguesFor(tag));
  }

  /** The offered language that best fits these tags, the most wanted first. `de-AT` finds `de`, and `pt` finds `pt-BR`. */
  match(wanted: readonly string[]): string | undefined {
    const offered = this.offered.toSorted((one, other) => other.length - one.length);
    for (const tag of wanted.map((each) => each.toLowerCase())) {
      const found =
        offered.find((each) => serves(each.toLowerCase(), tag)) ??
        this.offered.find((each) => serves(tag.replace(/-.*/, ''), each));
      if (found) return found;
    }
    return undefined;
  }

  /** Where the operator's message fails, the shipped one stands in, and English for whatever a language lacks. */
  #cataloguesFor(tag: string): Catalogue[] {
    let catalogues = this.#catalogues.get(tag);
    if (catalogues) return catalogues;
    const files = this.files
      .filter((file) => serves(file.tag, tag))
      .sort((one, other) => one.tag.length - other.tag.length);
    const shipped = files.filter(({ isShipped }) => isShipped);
    const of = (some: CatalogueFile[]): Catalogue =>
      new Catalogue(tag, () => some.map((file) => this.#own.get(file) ?? sourceOf(file)));
    catalogues = [
      ...(files.length > shipped.length ? [of(files)] : []),
      ...(tag === ENGLISH ? [shippedEnglish] : [of(shipped), ...this.#cataloguesFor(ENGLISH)]),
    ];
    this.#catalogues.set(tag, catalogues);
    return catalogues;
  }
}

export async function loadLanguages(config: Config): Promise<Languages> {
  const { tracker, addresses } = config;
  const own = new Map(
    (tracker.templates ? filesIn(tracker.templates) : []).map((file) => [file, sourceOf(file)]),
  );
  if (own.size > 0) {
    const { parseCatalogue } = await import('./syntax.js');
    for (const [{ path }, source] of own) parseCatalogue(path, source);
  }
  const languages = new Languages(config, own);
  const named = [
    ['tracker.language', tracker.language],
    ...tracker.languages.map((tag) => ['tracker.languages', tag]),
    ...[...addresses].map(([address, { language }]) => [`addresses."${address}".language`, language]),
  ];
  for (const [setting = '', tag] of named) {
    if (tag === undefined || languages.known.includes(tag)) continue;
    const remedy = `To add it, put languages/${tag}.ftl into the folder that tracker.templates names`;
    throw new ConfigError(
      `${setting}: there is no catalogue for "${tag}", only for ${languages.known.join(', ')}. ${remedy}`,
    );
  }
  return languages;
}

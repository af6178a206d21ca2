import type { Going, Kept, Place, Plan } from './plan.js';

export interface Report {
  dryRun: boolean;
  messages: number;
  /** Such as `file3`. */
  deletedFiles: string[];
  changedFiles: string[];
  rawMails: number;
  /** Held and refused mail that can no longer be released. */
  lost: Place[];
  kept: Kept[];
  /** Only for a dry run, because a file's name may be the very thing that is removed. */
  goes?: Going[];
}

/** Adds up the plans of one removal. They may overlap. */
export class Tally {
  readonly #going = new Map<string, Going>();
  readonly #kept = new Map<string, Kept>();

  add({ steps, kept }: Plan): void {
    for (const { place } of steps)
      if (place && this.#going.get(keyOf(place))?.fate !== 'deleted') this.#going.set(keyOf(place), place);
    for (const { kind, id, item, about, why } of kept)
      if (!this.#kept.has(keyOf({ kind, id })))
        this.#kept.set(keyOf({ kind, id }), { kind, id, item, about, why });
  }

  report(dryRun: boolean): Report {
    const goes = [...this.#going.values()];
    const all = (...kinds: Place['kind'][]): Going[] => goes.filter(({ kind }) => kinds.includes(kind));
    const files = (fate: Going['fate']): string[] =>
      all('file')
        .flatMap((file) => (file.fate === fate ? file.id : []))
        .sort((one, other) => one.length - other.length || one.localeCompare(other));
    const isRawGone = (id: string): boolean =>
      this.#going.has(`raw mail ${id}`) || this.#going.has(`held mail ${id}`);
    return {
      dryRun,
      messages: all('message', 'change').length,
      deletedFiles: files('deleted'),
      changedFiles: files('changed'),
      rawMails: all('raw mail', 'held mail').length,
      lost: all('held mail').map(({ kind, id, item, about }) => ({ kind, id, item, about })),
      kept: [...this.#kept.values()].filter((place) => this.#going.get(keyOf(place))?.fate !== 'deleted'),
      ...(dryRun && { goes: goes.filter(({ kind, id }) => kind !== 'log row' || !isRawGone(id)) }),
    };
  }
}

const keyOf = ({ kind, id }: Pick<Place, 'kind' | 'id'>): string => `${kind} ${id}`;

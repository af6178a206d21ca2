import type { Attributes } from './html-events.js';

/** No real table is wider, and each column may cost a tab. */
const MOST_COLUMNS = 64;

export class Columns {
  /** For each column, how many more rows a cell from above covers. */
  #covered: number[] = [];
  #next = 0;

  startRow(): void {
    this.#covered = this.#covered.map((rows) => rows - 1);
    this.#next = 0;
  }

  place(cell: Attributes): number {
    while ((this.#covered[this.#next] ?? 0) > 0) this.#next++;
    const column = this.#next;
    const span = (name: string): number => Math.max(parseInt(cell.get(name) ?? '') || 1, 1);
    this.#next = Math.min(column + span('colspan'), MOST_COLUMNS);
    for (let each = column; each < this.#next; each++) this.#covered[each] = span('rowspan');
    return column;
  }
}

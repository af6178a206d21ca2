import { slicesOf } from '../threads/gently.js';
import type { Sql } from './pool.js';

/** The driver holds a parameter three times over, so more than this goes ahead in pieces. */
const MOST_IN_PARAMETER = 1_000_000;

/** Clauses that give `staged` the bytes that went ahead. They are never committed, so a transaction sees only its own. */
export const TAKE_STAGED = `taken as (delete from staged_bytes returning *),
  staged as materialized (select string_agg(bytes, '' order by position) from taken)`;

export class Bulk {
  /** One message to many items travels once. */
  readonly #places = new Map<string | Buffer, [number, number]>();
  #size = 0;

  /** Gives the value's offset, from 1, and its length. */
  place(value: string | Buffer | undefined): [number, number] | null {
    if (value === undefined) return null;
    const place = this.#places.get(value) ?? [this.#size + 1, Buffer.byteLength(value)];
    if (!this.#places.has(value)) this.#size += place[1];
    this.#places.set(value, place);
    return place;
  }

  bytes(): Buffer {
    const bytes = Buffer.allocUnsafe(this.#size);
    let at = 0;
    for (const value of this.#places.keys())
      at += typeof value === 'string' ? bytes.write(value, at) : value.copy(bytes, at);
    return bytes;
  }

  /** Sends the values ahead within a transaction, if they are too long for a parameter. Says whether it did. */
  async stage(sql: Sql): Promise<boolean> {
    if (this.#size <= MOST_IN_PARAMETER) return false;
    let position = 0;
    for (const value of this.#places.keys()) {
      for (const piece of typeof value === 'string' ? slicesOf(value) : [value]) {
        const text = 'insert into staged_bytes values ($1, $2)';
        await sql.query({ name: 'staged piece', text, values: [position++, Buffer.from(piece)] });
      }
    }
    return true;
  }
}

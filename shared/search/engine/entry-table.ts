import type { OrderKey } from '../plan/order';
import { type Entry, ID_SLOT, type SearchSchema, scalar, valuesOf } from '../schema';
import { codePointsBetween, hasSurrogates } from '../text';
import { toNumber } from '../values';
import { buildIndex } from './index-builder';
import { Recent } from './recent';
import { sortRows, sortValue } from './sort';
import type { WordIndex } from './word-index';

/** The characters in these slots, counted as a server's CHAR_LENGTH does. */
export function lengthOf(entry: Entry, slots: number[]): number {
  let length = 0;
  for (const slot of slots) {
    for (const value of valuesOf(entry[slot]))
      if (value) length += hasSurrogates(value) ? codePointsBetween(value, 0, value.length) : value.length;
  }
  return length;
}

interface Lengths {
  lengths: Uint32Array;
  characters: number;
}

/** Entries in memory, with what searches have worked out about them. The entries never change. */
export class EntryTable {
  readonly #indexes = new Map<number, WordIndex>();
  readonly #numbers = new Map<number, Float64Array>();
  readonly #lengths = new Map<string, Lengths>();
  readonly #orders = new Recent<Uint32Array>(4);
  readonly #verdicts = new Recent<Uint8Array>(32);
  #ids: string[] | undefined;
  #rowsById: Map<string, number> | undefined;

  constructor(
    readonly schema: SearchSchema,
    readonly entries: Entry[],
  ) {}

  get ids(): string[] {
    this.#ids ??= this.entries.map((entry) => scalar(entry, ID_SLOT) ?? '');
    return this.#ids;
  }

  byId(id: string): Entry | undefined {
    this.#rowsById ??= new Map(this.ids.map((known, row) => [known, row]));
    return this.entries[this.#rowsById.get(id) ?? -1];
  }

  index(slot: number): WordIndex | undefined {
    return this.#indexes.get(slot);
  }

  get indexBytes(): number {
    return [...this.#indexes.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  *buildIndexes(slots: number[]): Generator<void> {
    for (const slot of slots) this.#indexes.set(slot, yield* buildIndex(this.entries, slot));
  }

  /** A single-valued slot as numbers, NaN where it holds none. */
  numbers(slot: number): Float64Array {
    let numbers = this.#numbers.get(slot);
    if (!numbers) {
      const type = this.schema.slots[slot]?.type;
      numbers = new Float64Array(this.entries.map((entry) => toNumber(scalar(entry, slot), type)));
      this.#numbers.set(slot, numbers);
    }
    return numbers;
  }

  /** Each row's length in these slots together, and the sum. */
  lengths(slots: number[]): Lengths {
    let known = this.#lengths.get(slots.join());
    if (!known) {
      const lengths = new Uint32Array(this.entries.map((entry) => lengthOf(entry, slots)));
      const characters = lengths.reduce((sum, length) => sum + length, 0);
      known = { lengths, characters };
      this.#lengths.set(slots.join(), known);
    }
    return known;
  }

  ordered(keys: OrderKey[]): Uint32Array {
    return this.#orders.obtain(JSON.stringify(keys), () => {
      const columns = keys.map((key) =>
        this.entries.map((entry) => sortValue(this.schema, key, scalar(entry, key.slot))),
      );
      return sortRows(keys, columns);
    });
  }

  /** Remembers a test's answer for each row, since filters such as the status come again with every query. */
  remembered(key: string, test: (row: number) => boolean): (row: number) => boolean {
    const verdicts = this.#verdicts.obtain(key, () => new Uint8Array(this.entries.length));
    return (row) => {
      if (verdicts[row] === 0) verdicts[row] = test(row) ? 2 : 1;
      return verdicts[row] === 2;
    };
  }
}

import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix } from '@shared/search/engine/matrix';
import { type Plan, planSearch } from '@shared/search/plan/plan';
import { wordFields } from '@shared/search/plan/relevance';
import { type Entry, type SearchSchema, TITLE_SLOT, valuesOf } from '@shared/search/schema';
import { MAX_CHOICES } from '@shared/search/sql/entry-queries';
import { correctSpelling } from '@shared/search/words/spelling';
import { unknownWords } from '@shared/search/words/word-matrix';
import { type Counted, inSlices } from './backend';

const WIDE = /[\u0100-\uffff]/;
const VALUE_OVERHEAD = 24;

/** Roughly what the entries take on the heap. */
export function weigh(entries: Entry[]): number {
  let bytes = 0;
  for (const cell of entries.flat()) {
    if (Array.isArray(cell)) bytes += 2 * VALUE_OVERHEAD;
    for (const value of valuesOf(cell)) bytes += value ? VALUE_OVERHEAD + value.length * (WIDE.test(value) ? 2 : 1) : 8;
  }
  return bytes;
}

/** Every slot in which keywords may be looked for. */
function indexedSlots({ fields, roles }: SearchSchema): number[] {
  const values = fields.flatMap((field) => (field.type === 'grid' ? field.columns : [field]));
  const slots = values.filter(({ type }) => type !== 'date').map(({ slot }) => slot);
  return [TITLE_SLOT, ...slots, roles.tags, roles.category_name, roles.screen_name].filter(
    (slot) => slot !== undefined,
  );
}

/** All of a source's rows in memory. It can be searched at once, and faster when its index is built. */
export class LocalCopy {
  readonly #entryBytes: number;
  readonly table: EntryTable;
  readonly #indexing = new AbortController();
  #state: 'plain' | 'indexing' | 'indexed' = 'plain';

  constructor(
    schema: SearchSchema,
    entries: Entry[],
    entryBytes: number,
    public takenAt: number,
  ) {
    this.#entryBytes = entryBytes;
    this.table = new EntryTable(schema, entries);
  }

  status(): { state: 'indexing' | 'ready'; rows: number; bytes: number; takenAt: number } {
    const table = this.table;
    const entryBytes = this.#entryBytes;
    const takenAt = this.takenAt;
    const state = this.#state === 'indexed' ? 'ready' : 'indexing';
    return { state, rows: table.entries.length, bytes: entryBytes + table.indexBytes, takenAt };
  }

  startIndexing(): void {
    if (this.#state !== 'plain') return;
    this.#state = 'indexing';
    const { signal } = this.#indexing;
    inSlices(this.#prepare(), signal).catch((error) => {
      if (!signal.aborted) throw error;
    });
  }

  discard(): void {
    this.#indexing.abort();
  }

  count(plan: Plan, now: number): Counted {
    const matrix = buildMatrix(this.table, plan, now);
    return {
      matrix,
      method: this.#state === 'indexed' ? 'index' : 'scan',
      corrections: matrix.words && correctSpelling(this.table, plan.keywords.scope, unknownWords(matrix.words)),
    };
  }

  entries(ids: string[]): Entry[] {
    return ids.map((id) => this.table.byId(id)).filter((entry) => entry !== undefined);
  }

  choices(slot: number): string[] {
    const counts = new Map<string, number>();
    for (const entry of this.table.entries) {
      for (const value of valuesOf(entry[slot])) if (value) counts.set(value, (counts.get(value) ?? 0) + 1);
    }
    return [...counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MAX_CHOICES)
      .map(([value]) => value);
  }

  *#prepare(): Generator<void> {
    const { table } = this;
    yield* table.buildIndexes(indexedSlots(table.schema));
    // The default order and filters are worked out now, so that the first query does not pay for them.
    buildMatrix(table, planSearch(table.schema, { query: '', params: {} }), 0);
    table.byId('');
    for (const { slots } of wordFields(table.schema, 'bm25')) {
      table.lengths(slots);
      yield;
    }
    this.#state = 'indexed';
  }
}

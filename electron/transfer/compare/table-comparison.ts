import { AppError } from '@shared/base/error';
import type { RowAction, TableChoice } from '@shared/contract/compare-rows';
import type { FormatColumn, FormatRow } from '@shared/transfer/row-formats';
import type { KeyRange } from './compared-table';
import type { TablePair } from './pair-tables';

/** Each chunk of a table without a key costs a scan of all of it. */
const CHUNK_ROWS = { keyed: 2000, keyless: 50_000 };
const FETCH_ROWS = 100;
/** Beyond so many, a table's differences are found again each time that they are needed. */
const KEPT_DIFFERENCES = 20_000;

/** `old` and `wanted` are the hashes of the row in the target and in the source. */
export interface Difference {
  readonly id: string;
  readonly action: RowAction;
  readonly key: string;
  readonly old?: string;
  readonly wanted?: string;
}

export interface RowChange extends Difference {
  readonly columns: readonly FormatColumn[];
  readonly oldRow?: FormatRow;
  readonly wantedRow?: FormatRow;
}

export function staleError(table: string): AppError {
  return new AppError('rows-changed', `Rows of ${table} have changed since they were compared.`, {
    hint: 'Compare again.',
  });
}

/** Rows by their key and, since rows without a key can be equal, by which repeat they are. */
function numbered(hashes: readonly [string, string][]): Map<string, { key: string; hash: string; repeat: number }> {
  const repeats = new Map<string, number>();
  return new Map(
    hashes.map(([key, hash]) => {
      const repeat = (repeats.get(key) ?? 0) + 1;
      repeats.set(key, repeat);
      return [`${repeat}${key}`, { key, hash, repeat }];
    }),
  );
}

/** The chosen differences between two tables. Only chunks whose checksums differ are looked into. */
export class TableComparison {
  readonly counts: Record<RowAction, number> = { insert: 0, update: 0, delete: 0 };
  same = 0;
  chunks = 0;
  differentChunks = 0;
  readonly #choice: TableChoice | undefined;
  readonly #isChosen: (difference: Difference) => boolean;
  readonly #differing: { range: KeyRange; actions: Set<RowAction>; kept?: Difference[] }[] = [];
  #sum = 0n;

  constructor(
    readonly pair: TablePair,
    actions?: readonly RowAction[],
    choice?: TableChoice,
  ) {
    this.#choice = choice;
    const [only, except] = [choice?.only && new Set(choice.only), new Set(choice?.except)];
    this.#isChosen = ({ id, action }) =>
      (actions?.includes(action) ?? true) && (only?.has(id) ?? true) && !except.has(id);
  }

  get name(): string {
    return this.pair.table.name;
  }

  /** Stands for all the differences, chosen or not. */
  get digest(): string {
    return this.#sum.toString(36);
  }

  async scan(onRows: (rows: number) => void): Promise<void> {
    let found = 0;
    for await (const { range, rows, equal } of this.#chunks()) {
      this.chunks++;
      this.same += rows;
      onRows(rows);
      if (equal) continue;
      this.differentChunks++;
      const all = await this.#differencesIn(range);
      for (const { old = '0', wanted } of all) {
        this.#sum += BigInt(`0x${old}`) + 3n * BigInt(`0x${wanted ?? 0}`);
        if (wanted) this.same--;
      }
      const chosen = all.filter(this.#isChosen);
      for (const { action } of chosen) this.counts[action]++;
      found += chosen.length;
      const actions = new Set(chosen.map(({ action }) => action));
      this.#differing.push({ range, actions, kept: found <= KEPT_DIFFERENCES ? chosen : undefined });
    }
    const { digest = this.digest, only } = this.#choice ?? {};
    if (digest !== this.digest || found < new Set(only).size) throw staleError(this.name);
  }

  /** A few at a time. */
  async *differences(...wanted: RowAction[]): AsyncGenerator<Difference[]> {
    for (const { range, actions, kept } of this.#differing) {
      if (!wanted.some((action) => actions.has(action))) continue;
      const chosen = kept ?? (await this.#differencesIn(range)).filter(this.#isChosen);
      const some = chosen.filter(({ action }) => wanted.includes(action));
      for (let at = 0; at < some.length; at += FETCH_ROWS) yield some.slice(at, at + FETCH_ROWS);
    }
  }

  /** The same, with their rows. */
  async *changes(...actions: RowAction[]): AsyncGenerator<RowChange> {
    for await (const some of this.differences(...actions)) {
      const read = (side: 'from' | 'to', hash: 'old' | 'wanted') => {
        const keys = some.filter((difference) => difference[hash]).map(({ key }) => key);
        return keys.length > 0 ? this.pair[side].rows(keys) : undefined;
      };
      const [old, wanted] = await Promise.all([read('from', 'old'), read('to', 'wanted')]);
      for (const difference of some) {
        const oldRow = difference.old ? old?.rows.get(difference.key) : undefined;
        const wantedRow = difference.wanted ? wanted?.rows.get(difference.key) : undefined;
        // No snapshot covers a MyISAM table.
        if ((difference.old && !oldRow) || (difference.wanted && !wantedRow)) throw staleError(this.name);
        yield { ...difference, columns: (wantedRow ? wanted : old)?.columns ?? [], oldRow, wantedRow };
      }
    }
  }

  async *#chunks(): AsyncGenerator<{ range: KeyRange; rows: number; equal: boolean }> {
    const { from, to, key } = this.pair;
    const size = CHUNK_ROWS[key.length > 0 ? 'keyed' : 'keyless'];
    let after: FormatRow | undefined;
    let leader = to;
    for (let hasSwitched = false; ; ) {
      const range = { after, last: await leader.boundary(after, size) };
      const [old, wanted] = await Promise.all([from.checksum(range), to.checksum(range)]);
      // Where the other side is far denser, it sets the boundary, so that no chunk outgrows memory.
      hasSwitched = !hasSwitched && Math.max(old.count, wanted.count) > size * 2;
      if (hasSwitched) {
        leader = leader === to ? from : to;
        continue;
      }
      yield { range, rows: wanted.count, equal: old.count === wanted.count && old.sum === wanted.sum };
      if (!range.last) return;
      after = range.last;
    }
  }

  async #differencesIn(range: KeyRange): Promise<Difference[]> {
    const { from, to } = this.pair;
    const [before, after] = await Promise.all([from.hashes(range).then(numbered), to.hashes(range).then(numbered)]);
    return [...new Map([...before, ...after])].flatMap(([place, { key, repeat }]): Difference | [] => {
      const [old, wanted] = [before.get(place)?.hash, after.get(place)?.hash];
      if (old === wanted) return [];
      const action = !old ? 'insert' : wanted ? 'update' : 'delete';
      return { id: [old, wanted, repeat].join(':'), action, key, old, wanted };
    });
  }
}

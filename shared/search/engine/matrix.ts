import { conditionsOf, isScored, needsGaps, type Plan } from '../plan/plan';
import { allOf, type Needle } from '../plan/predicate';
import type { Entry } from '../schema';
import { countWords, type WordMatrix } from '../words/word-matrix';
import type { EntryTable } from './entry-table';
import { candidates, compileMatcher } from './match';
import { closenessOf, MAX_GAP, scanField, smallestGaps } from './proximity';
import { isToken } from './word-index';

/** All that ranking needs to know of the matching rows. They stand in the order that breaks ties. */
export interface Matrix {
  /** Row `n` has the id `ids[rows[n]]`, so that a snapshot's ids need not be copied for each query. */
  ids: string[];
  rows: Uint32Array;
  /** One column for each weighted field. */
  counts: Uint32Array[];
  /** Σ 1/gap². Absent while there is nothing to be close to. */
  closeness?: Float64Array;
  /** One column for each multiplier field, NaN where the row is skipped. */
  values: Float64Array[];
  /** In place of those three, under BM25 and FULLTEXT. */
  words?: WordMatrix;
}

export function idAt({ ids, rows }: Matrix, row: number): string {
  return ids[rows[row] ?? -1] ?? '';
}

export function gather<Column extends Uint32Array | Float64Array>(
  from: ArrayLike<number>,
  rows: Uint32Array,
  into: Column,
): Column {
  for (let at = 0; at < rows.length; at++) into[at] = from[rows[at] as number] as number;
  return into;
}

/** Each needle's occurrences in one field, from the index where it can say and else from the text. */
function countField(table: EntryTable, slots: number[], needles: Needle[], rows: Uint32Array): Uint32Array[] {
  const perNeedle = needles.map(() => new Uint32Array(table.entries.length));
  for (const slot of slots) {
    const index = table.index(slot);
    const unread: { needle: Needle; counts: Uint32Array; possible?: Int32Array }[] = [];
    needles.forEach((needle, at) => {
      const counts = perNeedle[at] as Uint32Array;
      if (index && isToken(needle)) index.addCounts(needle, counts);
      else unread.push({ needle, counts, possible: candidates(table, slot, needle) });
    });
    if (unread.length === 0) continue;
    const sought = unread.map(({ needle }) => needle);
    for (const row of rows) {
      if (unread.every(({ possible }) => possible?.[row] === 0)) continue;
      for (const { starts } of scanField(table.entries[row] as Entry, [slot], sought)) {
        unread.forEach(({ counts }, at) => {
          counts[row] = (counts[row] as number) + (starts[at]?.length ?? 0);
        });
      }
    }
  }
  return perNeedle;
}

function matchingRows(table: EntryTable, plan: Plan, now: number, hasWords?: (row: number) => boolean): Uint32Array {
  const matches = compileMatcher(table, allOf(conditionsOf(plan).map(({ predicate }) => predicate)), now);
  // Testing in stored order, and only then picking in sorted order, reads memory front to back.
  const matched = new Uint8Array(table.entries.length);
  let total = 0;
  for (let row = 0; row < matched.length; row++) {
    if (hasWords?.(row) === false || !matches(row, 0)) continue;
    matched[row] = 1;
    total++;
  }
  const rows = new Uint32Array(total);
  const ordered = table.ordered(plan.order);
  for (let at = 0, filled = 0; filled < total; at++) {
    if (matched[ordered[at] as number] === 1) rows[filled++] = ordered[at] as number;
  }
  return rows;
}

/** One field's Σ 1/gap² for every row, or NaN where the text must be read. Undefined where the index cannot help. */
function indexedCloseness(table: EntryTable, slots: number[], needles: Needle[]): Float64Array | undefined {
  if (!slots.every((slot) => table.index(slot)) || !needles.every((needle) => needle.whole && isToken(needle)))
    return undefined;
  const sums = new Float64Array(table.entries.length);
  const gaps = new Uint32Array(sums.length);
  for (const [at, first] of needles.entries()) {
    for (const second of needles.slice(at + 1)) {
      gaps.fill(MAX_GAP + 1);
      for (const slot of slots) table.index(slot)?.lowerGaps(first.text, second.text, gaps);
      addCloseness(gaps, sums);
    }
  }
  return sums;
}

function addCloseness(gaps: Uint32Array, sums: Float64Array): void {
  for (let row = 0; row < gaps.length; row++) {
    const gap = gaps[row] as number;
    if (gap <= MAX_GAP) sums[row] = gap === 0 ? Number.NaN : (sums[row] as number) + 1 / (gap * gap);
  }
}

function addFieldCloseness(
  table: EntryTable,
  slots: number[],
  needles: Needle[],
  perNeedle: Uint32Array[],
  { rows, closeness }: Matrix,
): void {
  const known = indexedCloseness(table, slots, needles);
  for (let at = 0; closeness && at < rows.length; at++) {
    const row = rows[at] as number;
    let sum = known ? (known[row] as number) : Number.NaN;
    if (Number.isNaN(sum)) {
      const hasPair = perNeedle.filter((counts) => counts[row] !== 0).length > 1;
      sum = hasPair ? closenessOf(smallestGaps(scanField(table.entries[row] as Entry, slots, needles), needles)) : 0;
    }
    closeness[at] = (closeness[at] as number) + sum;
  }
}

function totalsOf(perNeedle: Uint32Array[], rows: Uint32Array): Uint32Array {
  const totals = new Uint32Array(rows.length);
  for (const counts of perNeedle) {
    for (let at = 0; at < rows.length; at++)
      totals[at] = (totals[at] as number) + (counts[rows[at] as number] as number);
  }
  return totals;
}

export function buildMatrix(table: EntryTable, plan: Plan, now: number): Matrix {
  const counted = plan.wording && countWords(table, plan.wording);
  const rows = matchingRows(table, plan, now, counted?.matches);
  const matrix: Matrix = { ids: table.ids, rows, counts: [], values: [] };
  if (counted) return { ...matrix, words: counted.words };
  if (!isScored(plan)) return matrix;
  if (needsGaps(plan)) matrix.closeness = new Float64Array(rows.length);
  for (const { slots } of plan.tuning.fields) {
    const perNeedle = countField(table, slots, plan.counted, rows);
    matrix.counts.push(totalsOf(perNeedle, rows));
    if (matrix.closeness) addFieldCloseness(table, slots, plan.counted, perNeedle, matrix);
  }
  matrix.values = plan.tuning.multipliers.map(({ slots }) =>
    gather(table.numbers(slots[0] ?? 0), rows, new Float64Array(rows.length)),
  );
  return matrix;
}

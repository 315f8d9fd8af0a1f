import { conditionsOf, isScored, needsGaps, type Plan } from '../plan/plan';
import { allOf, type Needle } from '../plan/predicate';
import type { Entry } from '../schema';
import type { EntryTable } from './entry-table';
import { candidates, compileMatcher } from './match';
import { closenessOf, scanField, smallestGaps } from './proximity';
import { WordIndex } from './word-index';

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
    const unread: { needle: Needle; counts: Uint32Array; possible?: Uint32Array }[] = [];
    needles.forEach((needle, at) => {
      const counts = perNeedle[at] as Uint32Array;
      if (index && WordIndex.counts(needle)) index.addCounts(needle, counts);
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

function matchingRows(table: EntryTable, plan: Plan, now: number): Uint32Array {
  const matches = compileMatcher(table, allOf(conditionsOf(plan).map(({ predicate }) => predicate)), now);
  // Testing in stored order, and only then picking in sorted order, reads memory front to back.
  const matched = new Uint8Array(table.entries.length);
  let total = 0;
  for (let row = 0; row < matched.length; row++) {
    if (!matches(row, 0)) continue;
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

export function buildMatrix(table: EntryTable, plan: Plan, now: number): Matrix {
  const rows = matchingRows(table, plan, now);
  const matrix: Matrix = { ids: table.ids, rows, counts: [], values: [] };
  if (!isScored(plan)) return matrix;
  const closeness = needsGaps(plan) ? new Float64Array(rows.length) : undefined;
  for (const { slots } of plan.tuning.fields) {
    const perNeedle = countField(table, slots, plan.counted, rows);
    const totals = new Uint32Array(rows.length);
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at] as number;
      let total = 0;
      let termsFound = 0;
      for (const counts of perNeedle) {
        total += counts[row] as number;
        if (counts[row] !== 0) termsFound++;
      }
      totals[at] = total;
      if (!closeness || termsFound < 2) continue;
      const gaps = smallestGaps(scanField(table.entries[row] as Entry, slots, plan.counted), plan.counted);
      closeness[at] = (closeness[at] as number) + closenessOf(gaps);
    }
    matrix.counts.push(totals);
  }
  matrix.values = plan.tuning.multipliers.map(({ slots }) =>
    gather(table.numbers(slots[0] ?? 0), rows, new Float64Array(rows.length)),
  );
  return { ...matrix, closeness };
}

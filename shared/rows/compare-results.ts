import { type Cell, columnLabels, isOmitted, type ResultColumn } from './cell';

export interface Rows {
  columns: readonly ResultColumn[];
  rows: readonly Cell[][];
}

/** Cells are in the order of the shared columns. A row that only one side has lacks the other. */
export interface RowDifference {
  before?: Cell[];
  after?: Cell[];
}

export interface ResultComparison {
  differences: RowDifference[];
  same: number;
  /** Rows that count as the same, but for a value that was too large to fetch and has the same size. */
  unsure: number;
}

/** The labels of the columns that both results have. */
export function sharedColumns(before: Rows, after: Rows): string[] {
  const others = columnLabels(after.columns);
  return columnLabels(before.columns).filter((label) => others.includes(label));
}

function cellsOf({ columns, rows }: Rows, labels: readonly string[]): Cell[][] {
  const own = columnLabels(columns);
  const places = labels.map((label) => own.indexOf(label));
  return rows.map((row) => places.map((place) => row[place] ?? null));
}

/** The first column, if it tells every row from the others on both sides. */
export function likelyKey(before: Rows, after: Rows): string[] {
  const first = sharedColumns(before, after).slice(0, 1);
  const isUnique = (side: Rows): boolean => new Set(cellsOf(side, first).flat()).size === side.rows.length;
  return isUnique(before) && isUnique(after) ? first : [];
}

/** Takes from `candidates` a partner for each of `rows`, each at most once. */
function pairUp(
  rows: Cell[][],
  candidates: Cell[][],
  nameOf: (row: Cell[]) => string,
): { pairs: [Cell[], Cell[] | undefined][]; left: Cell[][] } {
  const waiting = new Map<string, Cell[][]>();
  for (const row of candidates.toReversed()) {
    const name = nameOf(row);
    if (!waiting.get(name)?.push(row)) waiting.set(name, [row]);
  }
  const pairs = rows.map((row): [Cell[], Cell[] | undefined] => [row, waiting.get(nameOf(row))?.pop()]);
  const taken = new Set(pairs.map(([, partner]) => partner));
  return { pairs, left: candidates.filter((row) => !taken.has(row)) };
}

/** Compares exact text, in any order of rows and counting repeats. Rows that differ are paired by `key`, if any. */
export function compareResults(before: Rows, after: Rows, key: readonly string[]): ResultComparison {
  const labels = sharedColumns(before, after);
  const equal = pairUp(cellsOf(before, labels), cellsOf(after, labels), (row) => JSON.stringify(row));
  const same = equal.pairs.filter(([, partner]) => partner).map(([row]) => row);
  const rest = equal.pairs.filter(([, partner]) => !partner).map(([row]) => row);
  const places = key.map((label) => labels.indexOf(label));
  const keyOf = (row: Cell[]): string => JSON.stringify(places.length > 0 ? places.map((place) => row[place]) : row);
  const { pairs, left } = pairUp(rest, equal.left, keyOf);
  return {
    differences: [
      ...pairs.map(([row, partner]) => ({ before: row, after: partner })),
      ...left.map((row) => ({ after: row })),
    ],
    same: same.length,
    unsure: same.filter((row) => row.some(isOmitted)).length,
  };
}

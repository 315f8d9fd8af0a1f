import { isNumeric, isOmitted } from './cell';
import { addDecimals, averageOf, type Decimal, formatDecimal, parseDecimal, unitsAt } from './decimals';
import { type CellRange, indexesFrom, type Sheet } from './sheet';

export function isInRange({ top, left, bottom, right }: CellRange, row: number, column: number): boolean {
  return row >= top && row <= bottom && column >= left && column <= right;
}

const inOrder = (indexes: number[]): number[] => [...new Set(indexes)].sort((a, b) => a - b);

export function rowsOf(ranges: readonly CellRange[]): number[] {
  return inOrder(ranges.flatMap(({ top, bottom }) => indexesFrom(top, bottom)));
}

export function columnsOf(ranges: readonly CellRange[]): number[] {
  return inOrder(ranges.flatMap(({ left, right }) => indexesFrom(left, right)));
}

/** Visits each cell once, also where ranges overlap. */
export function forEachCell(ranges: readonly CellRange[], visit: (row: number, column: number) => void): void {
  for (const [index, { top, left, bottom, right }] of ranges.entries()) {
    const earlier = ranges.slice(0, index);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        if (!earlier.some((range) => isInRange(range, row, column))) visit(row, column);
      }
    }
  }
}

/** The same cells without those of `cut`. */
export function withoutRange(ranges: readonly CellRange[], cut: CellRange): CellRange[] {
  return ranges.flatMap((range) => {
    const [top, bottom] = [Math.max(range.top, cut.top), Math.min(range.bottom, cut.bottom)];
    if (top > bottom || cut.left > range.right || cut.right < range.left) return [range];
    return [
      { ...range, bottom: top - 1 },
      { ...range, top, bottom, right: cut.left - 1 },
      { ...range, top, bottom, left: cut.right + 1 },
      { ...range, top: bottom + 1 },
    ].filter((piece) => piece.top <= piece.bottom && piece.left <= piece.right);
  });
}

export interface Summary {
  /** The cells that hold a value, as COUNT has it. */
  count: number;
  /** Of the cells in numeric columns, if any. */
  numbers?: { count: number; sum: string; mean: string; sumIsExact: boolean; meanIsExact: boolean };
}

function meanOf(sum: Decimal, count: bigint): { mean: string; isExact: boolean } {
  let { units, scale } = averageOf(sum, count);
  const isExact = unitsAt(sum, scale) % count === 0n;
  for (; isExact && scale > sum.scale && units % 10n === 0n; scale--) units /= 10n;
  return { mean: formatDecimal({ units, scale }), isExact };
}

/** Adds the digits that are shown, so that no BIGINT or DECIMAL passes through a double. */
export function summarise(sheet: Sheet, ranges: readonly CellRange[]): Summary {
  let [count, numbers, sumIsExact] = [0, 0, true];
  let sum: Decimal = { units: 0n, scale: 0 };
  forEachCell(ranges, (row, column) => {
    const value = sheet.value(row, column);
    if (typeof value === 'string' || isOmitted(value)) count++;
    const { kind = 'text', rounded } = sheet.columns[column] ?? {};
    const number = typeof value === 'string' && isNumeric(kind) && parseDecimal(value);
    if (!number) return;
    numbers++;
    sum = addDecimals(sum, number);
    if (rounded) sumIsExact = false;
  });
  if (numbers === 0) return { count };
  const { mean, isExact } = meanOf(sum, BigInt(numbers));
  return {
    count,
    numbers: { count: numbers, sum: formatDecimal(sum), mean, sumIsExact, meanIsExact: isExact && sumIsExact },
  };
}

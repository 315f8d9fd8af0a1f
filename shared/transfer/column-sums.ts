import type { SourceCell } from './source-row';

const POWERS = Array.from({ length: 32 }, (_, power) => 10 ** power);
/** Nested subtotals reach back over this many others. */
const MOST_MARKS = 64;

/** Spaces, apostrophes, brackets, signs and currency symbols, which an amount may have around its digits. */
function isOrnament(code: number): boolean {
  if (code < 128) return code === 32 || (code >= 36 && code <= 41) || code === 43;
  return (code >= 0xa0 && code <= 0xa5) || (code >= 0x2009 && code <= 0x20bf);
}

/**
 * Running sums of every column. The decimal mark is not known yet, so each column has two: at `2 * column` with a
 * point, and after it with a comma.
 */
export class ColumnSums {
  /** The row that was last read. NaN where a cell is no amount. */
  readonly #amounts: Float64Array;
  readonly #sums: Float64Array;
  /** The sums at the start, and at each total since. */
  readonly #marks: { rows: number; sums: Float64Array }[];
  rows = 0;

  constructor(width: number) {
    this.#amounts = new Float64Array(width * 2);
    this.#sums = new Float64Array(width * 2);
    this.#marks = [{ rows: 0, sums: this.#sums.slice() }];
  }

  /** Takes in a cell of the next row, and says whether it is an amount. */
  read(column: number, cell: SourceCell): boolean {
    const text = typeof cell === 'string' ? cell : (cell?.text ?? '');
    let digits = 0;
    let count = 0;
    let point = -1;
    let comma = -1;
    let sign = 1;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= 48 && code <= 57) {
        digits = digits * 10 + code - 48;
        count++;
      } else if (code === 46) point = count;
      else if (code === 44) comma = count;
      else if (count === 0 && (code === 45 || code === 40 || code === 0x2212)) sign = -1;
      else if (!isOrnament(code)) {
        count = 0;
        break;
      }
    }
    if (count === 0 || count >= POWERS.length) {
      this.#amounts[column * 2] = this.#amounts[column * 2 + 1] = Number.NaN;
      return false;
    }
    const value = sign * digits;
    this.#amounts[column * 2] = point < 0 ? value : value / (POWERS[count - point] as number);
    this.#amounts[column * 2 + 1] = comma < 0 ? value : value / (POWERS[count - comma] as number);
    return true;
  }

  isAmount(column: number): boolean {
    return !Number.isNaN(this.#amounts[column * 2]);
  }

  /** Counts the row that was read as data. */
  add(): void {
    const amounts = this.#amounts;
    const sums = this.#sums;
    for (let at = 0; at < sums.length; at++) sums[at] = (sums[at] as number) + ((amounts[at] as number) || 0);
    this.rows++;
  }

  /** Starts a new group of rows. */
  mark(): void {
    if (this.#marks.push({ rows: this.rows, sums: this.#sums.slice() }) > MOST_MARKS) this.#marks.splice(1, 1);
  }

  /** The run of rows above that the row which was read sums best, and the share of its amounts that agree. */
  match(tolerance: number, times = 1): { rows: number; share: number } {
    let best = { rows: 0, share: 0 };
    for (const mark of this.#marks) {
      const agrees = (at: number): boolean => {
        const amount = (this.#amounts[at] as number) * times;
        const sum = (this.#sums[at] as number) - (mark.sums[at] as number);
        return Math.abs(sum - amount) <= Math.abs(amount) * tolerance;
      };
      let [amounts, agreeing] = [0, 0];
      for (let at = 0; at < this.#sums.length; at += 2) {
        if (!this.#amounts[at]) continue;
        amounts++;
        if (agrees(at) || agrees(at + 1)) agreeing++;
      }
      if (agreeing > best.share * amounts) best = { rows: this.rows - mark.rows, share: agreeing / amounts };
    }
    return best;
  }
}

import { AppError } from '../base/error';
import { ColumnSums } from './column-sums';
import { isBlank } from './header';
import { cellText, excerpt, type SourceRow } from './source-row';

const SUBTOTAL =
  'sub[- ]?totals?|grand totals?|sous-total|total général|subtotale|subtotaal|zwischensumme|gesamtsumme|gesamtergebnis|小計|小计|総計|总计|總計|소계|총계';
const TOTAL = `${SUBTOTAL}|totals?|sum|summe|gesamt|insgesamt|ergebnis|totale|totaal|totalt|summa|suma|razem|celkem|toplam|yhteensä|итого|всего|合計|合计|합계`;
const LABEL = new RegExp(`^(?:${TOTAL})\\s*[:：]?$`, 'i');
const SUBTOTAL_LABEL = new RegExp(`^(?:${SUBTOTAL})(?![a-z])`, 'i');
/** "Total North" and "North Total", but also "Total Recall". */
const PHRASE = new RegExp(`^(?:${TOTAL})[\\s:(]|\\s(?:${TOTAL}):?$`, 'i');
const REMARK =
  /^(?:(?:sources?|notes?|quelle|generated|printed|exported)\s*:|(?:generated|printed|exported) (?:on|by|at)\b|end of report|©)/i;
const LONGEST_LABEL = 80;
const MOST_REMARKS = 20;
/** The parts of a total that has a label may have been rounded. */
const ROUNDING = 0.002;
const FLOAT_NOISE = 1e-10;

function filledTexts({ cells }: SourceRow): string[] {
  return cells.flatMap((cell) => cellText(cell) || []);
}

function totalQuestion(row: SourceRow): AppError {
  const shown = excerpt(filledTexts(row).join(', '));
  return new AppError('total-row', `The row on line ${row.line}, ${shown}, looks like a total.`, {
    line: row.line,
    hint: 'Leave out the totals and subtotals (--totals skip), or import them with the rest (--totals keep).',
  });
}

/**
 * Finds the rows of a report that sum other rows. A word alone proves little, as Total is also a company, so the
 * numbers must add up or the row must end the table.
 */
export class TotalsFilter {
  readonly #width: number;
  readonly #skip: boolean;
  readonly #note: (note: string, line: number) => void;
  readonly #sums: ColumnSums;
  /** For each column, how many rows of data had a value, and how many one that starts with a digit. */
  readonly #filled: Uint32Array;
  readonly #numeric: Uint32Array;
  #previous: SourceRow | undefined;
  #foundTotal = false;
  /** A row that started with the word was data, so the word is a value here. */
  #labelIsData = false;
  /** It is a total if nothing but remarks follows. */
  #doubtful: SourceRow | undefined;
  /** The rows since a total, while all of them look like remarks. */
  #remarks: SourceRow[] | undefined;
  /** A first row that is labelled as a total, which may sum the rows below it. */
  #leading: SourceRow | undefined;

  /** Without `skip`, a total is a question. */
  constructor(width: number, skip: boolean, note: (note: string, line: number) => void) {
    this.#width = width;
    this.#skip = skip;
    this.#note = note;
    this.#sums = new ColumnSums(width);
    this.#filled = new Uint32Array(width);
    this.#numeric = new Uint32Array(width);
  }

  /** The rows that are known by now to be data. */
  push(rows: readonly SourceRow[]): SourceRow[] {
    const data: SourceRow[] = [];
    for (const row of rows) {
      const label = this.#read(row);
      if (this.#remarks) {
        if (this.#isRemark(row, label) && this.#remarks.length < MOST_REMARKS) {
          this.#remarks.push(row);
          continue;
        }
        const isTotal = this.#doubtful && this.#isTotal(row, label);
        if (isTotal) this.#leaveOut(this.#doubtful as SourceRow);
        this.#release(data, isTotal ? undefined : this.#doubtful);
        this.#read(row);
      }
      if (this.#isTotal(row, label)) {
        this.#leaveOut(row);
        this.#remarks = [];
      } else if (!this.#labelIsData && label && LABEL.test(label) && filledTexts(row)[0] === label) {
        this.#doubtful = row;
        this.#remarks = [];
      } else {
        if (label && SUBTOTAL_LABEL.test(label) && !this.#labelIsData) this.#noteUnproven(row);
        this.#count(row);
        data.push(row);
      }
    }
    return data;
  }

  end(): void {
    if (this.#doubtful) this.#leaveOut(this.#doubtful);
    for (const { line } of this.#remarks ?? []) this.#note('left out as a remark below the total.', line);
    const last = this.#remarks ? undefined : this.#previous;
    const [remark, ...others] = last ? filledTexts(last) : [];
    if (last && this.#width > 1 && others.length === 0 && REMARK.test(remark ?? ''))
      this.#note('this looks like a remark, and was read as data (--footer-rows leaves it out).', last.line);
    if (this.#leading && this.#sums.rows > 2) {
      this.#read(this.#leading);
      // It was added in itself, so it is half of the sum.
      if (this.#sums.match(ROUNDING, 2).share >= 0.5)
        this.#note(
          'this is the total of the rows below, and was read as data (--first-line passes it).',
          this.#leading.line,
        );
    }
  }

  /** A lone text, or a detail such as `Source:` with its value. */
  #isRemark(row: SourceRow, label: string): boolean {
    if (this.#width < 2 || label === '' || LABEL.test(label)) return false;
    const { length } = filledTexts(row);
    return length === 1 || (length === 2 && REMARK.test(label));
  }

  #release(data: SourceRow[], doubtful: SourceRow | undefined): void {
    if (doubtful) {
      this.#labelIsData = true;
      if (this.#sums.rows === 0) this.#leading = doubtful;
      else if (SUBTOTAL_LABEL.test(filledTexts(doubtful)[0] ?? '')) this.#noteUnproven(doubtful);
      this.#read(doubtful);
      this.#count(doubtful);
      data.push(doubtful);
    }
    data.push(...(this.#remarks ?? []));
    this.#doubtful = this.#remarks = undefined;
  }

  #noteUnproven({ line }: SourceRow): void {
    this.#note('this is labelled as a total but is not the sum of the rows above, so it was read as data.', line);
  }

  #leaveOut(row: SourceRow): void {
    if (!this.#skip) throw totalQuestion(row);
    this.#note('left out as a total.', row.line);
    this.#foundTotal = true;
    this.#sums.mark();
  }

  /** Reads the row's amounts. Its label is the text before them that names a total, or else the first. */
  #read({ cells }: SourceRow): string {
    let label = '';
    let beforeAmounts = true;
    for (let column = 0; column < this.#width; column++) {
      const cell = cells[column];
      if (this.#sums.read(column, cell)) beforeAmounts = false;
      else if (beforeAmounts && typeof cell === 'string' && (!label || LABEL.test(cell))) label = cell;
    }
    return label;
  }

  #count(row: SourceRow): void {
    const { cells } = row;
    for (let column = 0; column < this.#width; column++) {
      const cell = cells[column];
      if (!cell) continue;
      (this.#filled[column] as number)++;
      if (typeof cell !== 'string' || cell.charCodeAt(0) <= 57) (this.#numeric[column] as number)++;
    }
    this.#sums.add();
    this.#previous = row;
  }

  #isTotal(row: SourceRow, label: string): boolean {
    const above = this.#sums.rows;
    if (above === 0) return false;
    if (row.sumsAbove) return true;
    const { cells } = row;
    const exact = label !== '' && LABEL.test(label);
    const named = exact || (label !== '' && label.length < LONGEST_LABEL && PHRASE.test(label));
    let key = 0;
    while (key < this.#width && this.#filled[key] !== above) key++;
    const keyless = key < this.#width && isBlank(cells[key]);
    if (!named && !keyless && label === '') return false;

    let gap = false;
    for (let column = key; column < this.#width; column++) gap ||= this.#filled[column] === above && !cells[column];
    const displaced = this.#numeric[key] === above && label !== '' && cells[key] === label && label.charCodeAt(0) > 57;
    if (!named && !gap && !displaced) return false;
    const { rows, share } = this.#sums.match(named ? ROUNDING : FLOAT_NOISE);
    if (!named) {
      const texts = cells.filter((cell, column) => !isBlank(cell) && !this.#sums.isAmount(column)).length;
      const fewest = this.#foundTotal && keyless ? 1 : keyless || displaced ? 2 : 3;
      return texts <= 1 && rows >= fewest && (keyless && texts === 0 ? share >= 0.5 : share === 1);
    }
    if (exact && (keyless || displaced) && (gap || share > 0)) return true;
    const namesGroup = this.#previous?.cells.some((cell) => typeof cell === 'string' && cell && label.includes(cell));
    const supported = gap || displaced || this.#foundTotal || namesGroup || SUBTOTAL_LABEL.test(label);
    return supported ? share > 0 : share >= 0.5 && rows > 1;
  }
}

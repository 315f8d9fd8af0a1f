import { AmbiguousValue, BadValue, type Converter, type ImportValue } from '@shared/transfer/convert-cell';
import { excerpt, type SourceRow } from '@shared/transfer/source-row';
import { LoadText } from './load-text';

export interface ConvertedRow {
  source: SourceRow;
  values: ImportValue[];
}

interface Target {
  position: number;
  column: string;
  convert: Converter;
}

/** How the fields of a row become the values of columns. */
export interface RowPlan {
  targets: Target[];
  /** The server numbers the rows itself. */
  generatesIds: boolean;
  /** A rejected row is to be written out as it was read. Otherwise only its line is kept, which spares the collector. */
  keepsCells: boolean;
}

const MOST_ROWS = 32_767;
const MOST_KEPT_ROWS = 2047;
const ENOUGH_BYTES = 2 * 1024 * 1024;
const MOST_BYTES = 8 * 1024 * 1024;

/** An ambiguous value, with the position of the field that holds it. */
export class AmbiguousField extends Error {
  constructor(
    readonly ambiguous: AmbiguousValue,
    readonly position: number,
  ) {
    super(ambiguous.message);
  }
}

/** Converted rows on their way to the server. */
export class RowBatch {
  readonly #plan: RowPlan;
  readonly columns: readonly string[];
  readonly #text = new LoadText();
  readonly #lines: number[] = [];
  readonly #sources: SourceRow[] = [];
  /** The rows that LOAD DATA's text cannot spell, by their position. */
  readonly #spelledInSql = new Map<number, ImportValue[]>();
  #sqlBytes = 0;

  constructor(plan: RowPlan) {
    this.#plan = plan;
    this.columns = plan.targets.map(({ column }) => column);
  }

  get length(): number {
    return this.#lines.length;
  }

  get full(): boolean {
    const bytes = this.#text.length + this.#sqlBytes;
    const mostRows = this.#plan.keepsCells || this.#sqlBytes > 0 ? MOST_KEPT_ROWS : MOST_ROWS;
    return bytes >= MOST_BYTES || (this.#leavesNoGap && (bytes >= ENOUGH_BYTES || this.length >= mostRows));
  }

  /** LOAD DATA reserves AUTO_INCREMENT values in runs of 1, 2, 4 and so on, and drops those it does not use. */
  get #leavesNoGap(): boolean {
    return (this.length & (this.length + 1)) === 0;
  }

  /** Returns the reason when the row is refused. */
  add(row: SourceRow): string | undefined {
    if (row.problem) return row.problem;
    const { targets, keepsCells } = this.#plan;
    const text = this.#text;
    const start = text.length;
    let sqlBytes = 0;
    let index = 0;
    try {
      for (; index < targets.length; index++) {
        const { position, convert } = targets[index] as Target;
        const value = convert(row.cells[position]);
        if (value === null || typeof value === 'string') text.add(value);
        else sqlBytes += value.sql.length;
      }
    } catch (error) {
      text.length = start;
      const { position, column } = targets[index] as Target;
      if (error instanceof BadValue) return `For the column ${excerpt(column)}, ${error.message}.`;
      throw error instanceof AmbiguousValue ? new AmbiguousField(error, position) : error;
    }
    if (sqlBytes === 0) text.endRow();
    else {
      this.#sqlBytes += sqlBytes + text.length - start;
      text.length = start;
      this.#spelledInSql.set(
        this.length,
        targets.map(({ position, convert }) => convert(row.cells[position])),
      );
    }
    this.#lines.push(row.line);
    if (keepsCells) this.#sources.push(row);
    return undefined;
  }

  /** The rows in LOAD DATA's format. None when some value needs more than text. */
  get text(): Buffer | undefined {
    return this.#sqlBytes === 0 ? this.#text.bytes() : undefined;
  }

  get suitsLoadData(): boolean {
    return this.#leavesNoGap || !this.#plan.generatesIds;
  }

  *rows(): Generator<ConvertedRow> {
    const texts = this.#text.rows();
    for (const [index, line] of this.#lines.entries()) {
      const values = this.#spelledInSql.get(index) ?? texts.next().value ?? [];
      yield { source: this.#sources[index] ?? { line, cells: [] }, values };
    }
  }
}

import { AmbiguousValue, BadValue, type Converter, type ImportValue } from '@shared/transfer/convert-cell';
import { excerpt, type SourceRow } from '@shared/transfer/source-row';

export interface ConvertedRow {
  source: SourceRow;
  values: ImportValue[];
}

/** How the fields of a row become the values of columns. */
export interface RowPlan {
  targets: { position: number; column: string; convert: Converter }[];
  /** The server numbers some rows itself. */
  generatesIds: boolean;
}

/** LOAD DATA reserves AUTO_INCREMENT values in runs of 1, 2, 4 and so on, so this many rows leave no gap. */
const BATCH_ROWS = 4095;
const BATCH_CHARACTERS = 4 * 1024 * 1024;
const NEEDS_ESCAPE = /[\\\t\n\r\0]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r', '\0': '\\0' };

/** An ambiguous value, with the position of the field that holds it. */
export class AmbiguousField extends Error {
  constructor(
    readonly ambiguous: AmbiguousValue,
    readonly position: number,
  ) {
    super(ambiguous.message);
  }
}

/** Converted rows on their way to the server, already in LOAD DATA's text where that can hold them. */
export class RowBatch {
  readonly columns: readonly string[];
  private readonly sources: SourceRow[] = [];
  private text = '';
  private size = 0;
  private loadable = true;

  constructor(private readonly plan: RowPlan) {
    this.columns = plan.targets.map(({ column }) => column);
  }

  get length(): number {
    return this.sources.length;
  }

  get full(): boolean {
    return this.sources.length >= BATCH_ROWS || this.size >= BATCH_CHARACTERS;
  }

  /** Returns the reason when the row is refused. */
  add(row: SourceRow): string | undefined {
    if (row.problem) return row.problem;
    const { targets } = this.plan;
    let line = '';
    let index = 0;
    try {
      for (; index < targets.length; index++) {
        const { position, convert } = targets[index] as RowPlan['targets'][number];
        const value = convert(row.cells[position]);
        if (index > 0) line += '\t';
        if (value === null) line += '\\N';
        else if (typeof value !== 'string') {
          this.loadable = false;
          this.size += value.sql.length;
        } else
          line += NEEDS_ESCAPE.test(value)
            ? value.replace(/[\\\t\n\r\0]/g, (found) => ESCAPES[found] as string)
            : value;
      }
    } catch (error) {
      const { position = 0, column = '' } = targets[index] ?? {};
      if (error instanceof BadValue) return `For the column ${excerpt(column)}, ${error.message}.`;
      throw error instanceof AmbiguousValue ? new AmbiguousField(error, position) : error;
    }
    this.text += `${line}\n`;
    this.size += line.length;
    this.sources.push(row);
    return undefined;
  }

  /** None when the rows must go as INSERTs. */
  loadContent(): Buffer | undefined {
    const leavesGap = this.plan.generatesIds && this.sources.length !== BATCH_ROWS;
    return this.loadable && !leavesGap ? Buffer.from(this.text) : undefined;
  }

  /** Converted again, since most batches never need their values one by one. */
  *rows(): Generator<ConvertedRow> {
    for (const source of this.sources) {
      yield { source, values: this.plan.targets.map(({ position, convert }) => convert(source.cells[position])) };
    }
  }
}

import { type Cell, isOmitted, type ResultColumn } from './cell';
import type { EditTarget } from './edit-target';
import {
  type Assignment,
  type CellEdit,
  type EditValue,
  type Insert,
  keyText,
  type RowEdits,
  type RowName,
  USE_DEFAULT,
} from './edits';

export type ShownValue = Cell | EditValue;

/** Rows and columns from `top` and `left` to `bottom` and `right`, all included. */
export interface CellRange {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export function indexesFrom(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, step) => first + step);
}

function valueIn(assignments: readonly Assignment[] | undefined, column: string | undefined): EditValue | undefined {
  return assignments?.find((assignment) => assignment.column === column)?.value;
}

/** A result as the user sees it: new rows first, then the server's with the staged changes laid over them. */
export class Sheet {
  readonly columns: readonly ResultColumn[];
  readonly target: EditTarget | undefined;
  readonly rowCount: number;
  readonly #rows: readonly Cell[][];
  readonly #edits: RowEdits | undefined;
  readonly #inserts: readonly Insert[];
  readonly #updates: Map<string, Assignment[]>;
  readonly #deleted: Set<string>;

  constructor(columns: readonly ResultColumn[], rows: readonly Cell[][], target?: EditTarget, edits?: RowEdits) {
    this.columns = columns;
    this.target = target;
    this.#rows = rows;
    this.#edits = edits;
    this.#inserts = edits?.inserts ?? [];
    this.#updates = new Map(edits?.updates.map(({ key, values }) => [keyText(key), values]));
    this.#deleted = new Set(edits?.deletes.map(keyText));
    this.rowCount = this.#inserts.length + rows.length;
  }

  get newRows(): number {
    return this.#inserts.length;
  }

  /** The same cells as `earlier`, perhaps with more rows after them. */
  continues(earlier: Sheet): boolean {
    return this.#rows === earlier.#rows && this.#edits === earlier.#edits && this.target === earlier.target;
  }

  rowName(row: number): RowName {
    return row < this.newRows ? row : this.#key(row);
  }

  rowState(row: number): 'stored' | 'new' | 'deleted' {
    if (row < this.newRows) return 'new';
    return this.#deleted.size > 0 && this.#deleted.has(keyText(this.#key(row))) ? 'deleted' : 'stored';
  }

  /** What the user has entered for this cell, if anything. */
  staged(row: number, column: number): EditValue | undefined {
    return valueIn(this.#assignments(row), this.target?.columns[column]?.name);
  }

  value(row: number, column: number): ShownValue {
    const staged = this.staged(row, column);
    if (staged !== undefined) return staged;
    if (row >= this.newRows) return this.#stored(row, column);
    const copied = valueIn(this.#inserts[row]?.copyOf?.shown, this.target?.columns[column]?.name);
    return copied === undefined ? USE_DEFAULT : copied;
  }

  isWritable(column: number): boolean {
    return this.target?.columns[column]?.generated === false;
  }

  canEdit(row: number, column: number): boolean {
    return this.isWritable(column) && row < this.rowCount && this.rowState(row) !== 'deleted';
  }

  edit(row: number, column: number, value: EditValue): CellEdit {
    const unchanged = row >= this.newRows && value === this.#stored(row, column);
    return { row: this.rowName(row), column: this.target?.columns[column]?.name ?? '', value, unchanged };
  }

  /** A new row like this one, with the next AUTO_INCREMENT value. */
  duplicate(row: number): Insert {
    const counter = this.target?.facts.columns.find(({ autoIncrement }) => autoIncrement)?.name;
    const values = (this.#assignments(row) ?? []).filter(({ column }) => column !== counter);
    if (counter !== undefined) values.push({ column: counter, value: USE_DEFAULT });
    if (row < this.newRows) return { ...this.#inserts[row], values };
    const shown = (this.target?.columns ?? []).flatMap((column, index) => {
      const value = this.#stored(row, index);
      return column && !column.generated && !isOmitted(value) ? [{ column: column.name, value }] : [];
    });
    return { values, copyOf: { key: this.#key(row), shown } };
  }

  #assignments(row: number): Assignment[] | undefined {
    if (row < this.newRows) return this.#inserts[row]?.values;
    return this.#updates.size > 0 ? this.#updates.get(keyText(this.#key(row))) : undefined;
  }

  #stored(row: number, column: number): Cell {
    return this.#rows[row - this.newRows]?.[column] ?? null;
  }

  #key(row: number): string[] {
    return this.target?.keyIndexes.map((column) => String(this.#stored(row, column))) ?? [];
  }
}

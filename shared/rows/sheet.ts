import { readBinary, writeBinary } from './binary-forms';
import { type Cell, isOmitted, type ResultColumn } from './cell';
import { type EditTarget, identityOf } from './edit-target';
import {
  type Assignment,
  type CellEdit,
  type EditValue,
  editsOf,
  type Insert,
  keyText,
  type RowEdits,
  type RowName,
  USE_DEFAULT,
} from './edits';
import { type NamedRow, nameOfRow } from './row-names';
import type { ColumnFacts } from './table-facts';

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

/** One table of the result, with what is staged for it. */
interface Part {
  target: EditTarget;
  updates: Map<string, Assignment[]>;
  deleted: Set<string>;
}

function partOf(target: EditTarget, edits: RowEdits | undefined): Part {
  const own = edits && editsOf(edits, identityOf(target));
  return {
    target,
    updates: new Map(own?.updates.map(({ key, values }) => [keyText(key), values])),
    deleted: new Set(own?.deletes.map(keyText)),
  };
}

interface SheetOptions {
  joined?: readonly EditTarget[];
  /** The places in the result of the columns that are not hidden. */
  shown?: readonly number[];
}

/** A result as the user sees it: new rows first, then the server's with the staged changes laid over them. */
export class Sheet {
  readonly columns: readonly ResultColumn[];
  /** For each column, its place in the result. */
  readonly places: readonly number[];
  readonly target: EditTarget | undefined;
  readonly rowCount: number;
  readonly #all: readonly ResultColumn[];
  readonly #rows: readonly Cell[][];
  readonly #edits: RowEdits | undefined;
  readonly #inserts: readonly Insert[];
  readonly #main: Part | undefined;
  readonly #partOfColumn: (Part | undefined)[];

  constructor(
    columns: readonly ResultColumn[],
    rows: readonly Cell[][],
    target?: EditTarget,
    edits?: RowEdits,
    { joined = [], shown = [...columns.keys()] }: SheetOptions = {},
  ) {
    const parts = target ? [target, ...joined].map((each) => partOf(each, edits)) : [];
    this.columns = shown.flatMap((place) => columns[place] ?? []);
    this.places = shown;
    this.target = target;
    this.#all = columns;
    this.#rows = rows;
    this.#edits = edits;
    this.#inserts = edits?.inserts ?? [];
    this.#main = parts[0];
    this.#partOfColumn = shown.map((place) => parts.find((part) => part.target.columns[place]));
    this.rowCount = this.#inserts.length + rows.length;
  }

  get newRows(): number {
    return this.#inserts.length;
  }

  /** The same cells as `earlier`, perhaps with more rows after them. */
  continues(earlier: Sheet): boolean {
    const sameColumns = this.#all === earlier.#all && this.places === earlier.places;
    return (
      sameColumns && this.#rows === earlier.#rows && this.#edits === earlier.#edits && this.target === earlier.target
    );
  }

  /** The table's column that an edit would be written to. */
  factsOf(column: number): ColumnFacts | undefined {
    return this.#partOfColumn[column]?.target.columns[this.places[column] ?? -1];
  }

  /** Undefined for a row that no statement could find. */
  rowName(row: number): RowName | undefined {
    return row < this.newRows ? row : this.#name(row, this.#main)?.key;
  }

  rowState(row: number): 'stored' | 'new' | 'deleted' {
    if (row < this.newRows) return 'new';
    return this.#isDeleted(row, this.#main) ? 'deleted' : 'stored';
  }

  /** What the user has entered for this cell, if anything. */
  staged(row: number, column: number): EditValue | undefined {
    return this.#edits && valueIn(this.#assignments(row, this.#partOfColumn[column]), this.factsOf(column)?.name);
  }

  value(row: number, column: number): ShownValue {
    const staged = this.staged(row, column);
    if (staged !== undefined) return staged;
    if (row >= this.newRows) return this.#stored(row, this.places[column]);
    if (this.#partOfColumn[column] !== this.#main) return USE_DEFAULT;
    const copied = valueIn(this.#inserts[row]?.copyOf?.shown, this.factsOf(column)?.name);
    return copied === undefined ? USE_DEFAULT : copied;
  }

  /** What the server sent, whatever is staged. */
  stored(row: number, column: number): Cell {
    return this.#stored(row, this.places[column]);
  }

  /** The value as it is read and typed, which for a binary column may be text or a UUID. */
  text(row: number, column: number): string | null {
    const value = this.value(row, column);
    return typeof value === 'string' ? (readBinary(this.columns[column] ?? {}, value) ?? value) : null;
  }

  /** The value meant by typing over `text(row, column)`. */
  typed(row: number, column: number, text: string): EditValue {
    const look = this.columns[column];
    if (look?.kind === 'text') return text;
    // A BINARY(n) cannot be empty: the server would fill it with zero bytes.
    if (look?.paddedTo && text === '' && this.factsOf(column)?.nullable) return null;
    if (look?.form === 'text') {
      const value = this.value(row, column);
      const shownAsHex = typeof value === 'string' && readBinary(look, value) === undefined;
      return shownAsHex ? text : writeBinary(look, text);
    }
    if (text.trim() !== '') return writeBinary(look ?? {}, text);
    if (this.factsOf(column)?.nullable) return null;
    return row < this.newRows ? USE_DEFAULT : text;
  }

  isWritable(column: number): boolean {
    return this.factsOf(column)?.generated === false;
  }

  /** A new row belongs to the target alone. */
  isWritableInNewRows(column: number): boolean {
    return this.isWritable(column) && this.#partOfColumn[column] === this.#main;
  }

  canEdit(row: number, column: number): boolean {
    if (row < this.newRows) return this.isWritableInNewRows(column);
    const part = this.#partOfColumn[column];
    const isGone = this.#isDeleted(row, part) || this.#isDeleted(row, this.#main);
    return this.isWritable(column) && this.#name(row, part) !== undefined && !isGone;
  }

  edit(row: number, column: number, value: EditValue): CellEdit {
    const assignment = { column: this.factsOf(column)?.name ?? '', value };
    if (row < this.newRows) return { ...assignment, row, unchanged: false };
    const part = this.#partOfColumn[column];
    const table = part && part !== this.#main ? identityOf(part.target) : undefined;
    const unchanged = value === this.#stored(row, this.places[column]);
    return { ...assignment, row: this.#name(row, part)?.key ?? [], table, unchanged };
  }

  /** The row in which a cell of `earlier` can be edited here. Both sheets have the same columns. */
  rowOf(earlier: Sheet, row: number, column: number): number | undefined {
    const nameIn = (sheet: Sheet, at: number): string => JSON.stringify(sheet.edit(at, column, null).row);
    const name = nameIn(earlier, row);
    const isIt = (at: number): boolean => at < this.rowCount && nameIn(this, at) === name && this.canEdit(at, column);
    return isIt(row) ? row : indexesFrom(0, this.rowCount - 1).find(isIt);
  }

  /** The edits that take back what is staged in this row's cells. */
  takeBack(row: number): CellEdit[] {
    return [...this.columns.keys()]
      .filter((column) => this.staged(row, column) !== undefined)
      .map((column) => ({ ...this.edit(row, column, null), unchanged: true }));
  }

  /** A new row like this one, with the next AUTO_INCREMENT value. */
  duplicate(row: number): Insert {
    const counter = this.target?.facts.columns.find(({ autoIncrement }) => autoIncrement)?.name;
    const values = (this.#assignments(row, this.#main) ?? []).filter(({ column }) => column !== counter);
    if (counter !== undefined) values.push({ column: counter, value: USE_DEFAULT });
    if (row < this.newRows) return { ...this.#inserts[row], values };
    const shown = (this.target?.columns ?? []).flatMap((column, place) => {
      const value = this.#stored(row, place);
      return column && !column.generated && !isOmitted(value) ? [{ column: column.name, value }] : [];
    });
    return { values, copyOf: { key: this.#name(row, this.#main)?.key ?? [], shown } };
  }

  #isDeleted(row: number, part: Part | undefined): boolean {
    return part !== undefined && part.deleted.size > 0 && part.deleted.has(this.#name(row, part)?.text ?? '');
  }

  #assignments(row: number, part: Part | undefined): Assignment[] | undefined {
    if (row < this.newRows) return part === this.#main ? this.#inserts[row]?.values : undefined;
    return part?.updates.size ? part.updates.get(this.#name(row, part)?.text ?? '') : undefined;
  }

  #stored(row: number, place = -1): Cell {
    return this.#rows[row - this.newRows]?.[place] ?? null;
  }

  #name(row: number, part: Part | undefined): NamedRow | undefined {
    return part && nameOfRow(part.target, this.#rows, row - this.newRows);
  }
}

import { isInRange, withoutRange } from '@shared/rows/selection';
import type { CellRange } from '@shared/rows/sheet';

/** Column -1 is the row's number, which stands for the whole row. */
export interface CellPlace {
  row: number;
  column: number;
}

export interface Selection {
  /** The cell that the keyboard is on. */
  focus: CellPlace;
  /** Never empty. */
  ranges: CellRange[];
}

/** The selected cells: the range that is being drawn, and those that were kept beside it. */
export class GridSelection {
  cursor: CellPlace | undefined;
  ranges: CellRange[] = [];
  readonly #lastColumn: () => number;
  readonly #onChange: (selection: Selection | undefined) => void;
  #anchor: CellPlace | undefined;
  #kept: CellRange[] = [];

  constructor(lastColumn: () => number, onChange: (selection: Selection | undefined) => void) {
    this.#lastColumn = lastColumn;
    this.#onChange = onChange;
  }

  /** The lowest row that is selected or that the keyboard is on, or -1. */
  get lastRow(): number {
    return Math.max(this.cursor?.row ?? -1, ...this.ranges.map(({ bottom }) => bottom));
  }

  has({ row, column }: CellPlace): boolean {
    return this.ranges.some((range) => isInRange(range, row, column < 0 ? range.left : column));
  }

  clear(): void {
    this.#anchor = this.cursor = undefined;
    this.#kept = [];
    this.#set([]);
  }

  all(rowCount: number): void {
    this.#kept = [];
    if (rowCount > 0) this.#set([{ top: 0, left: 0, bottom: rowCount - 1, right: this.#lastColumn() }]);
  }

  moveTo(place: CellPlace, extending: boolean): void {
    this.cursor = place;
    if (!extending || !this.#anchor) [this.#anchor, this.#kept] = [place, []];
    this.reach(place);
  }

  /** Moves the keyboard within the selection, which stays. */
  pointAt(place: CellPlace): void {
    this.cursor = place;
    this.#set(this.ranges);
  }

  reach(place: CellPlace): void {
    this.#set([...this.#kept, this.#between(this.#anchor ?? place, place)]);
  }

  /** Adds a cell or a row, or takes it out again. Says whether it was added. */
  toggle(place: CellPlace): boolean {
    const touched = this.#between(place, place);
    const wasSelected = this.ranges.some(
      (range) => isInRange(range, place.row, touched.left) && isInRange(range, place.row, touched.right),
    );
    this.#anchor = this.cursor = place;
    this.#kept = withoutRange(this.ranges, touched);
    this.#set(wasSelected ? this.#kept : [...this.#kept, touched]);
    return !wasSelected;
  }

  #between(a: CellPlace, b: CellPlace): CellRange {
    const wholeRows = a.column < 0 || b.column < 0;
    return {
      top: Math.min(a.row, b.row),
      bottom: Math.max(a.row, b.row),
      left: wholeRows ? 0 : Math.min(a.column, b.column),
      right: wholeRows ? this.#lastColumn() : Math.max(a.column, b.column),
    };
  }

  #set(ranges: CellRange[]): void {
    this.ranges = ranges;
    const { row = 0, column = 0 } = this.cursor ?? {};
    this.#onChange(ranges.length > 0 ? { focus: { row, column: Math.max(0, column) }, ranges } : undefined);
  }
}

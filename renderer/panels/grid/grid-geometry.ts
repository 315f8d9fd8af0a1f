import { indexesFrom } from '@shared/rows/sheet';
import type { CellPlace } from './grid-selection';

/** The column of the rows' numbers, and the row of the headings. */
export const ROW_NUMBERS = -1;
export const HEADINGS = -1;

/** Drawn beyond each edge, since the browser scrolls before it tells the page. */
const SPARE_ROWS = 2;
const SPARE_WIDTH = 150;
/** Frozen columns that would leave less than this to the others scroll with them. */
const LEAST_UNFROZEN = 100;
/** Chromium lays out 33 million device pixels at most. Taller rows share this height, and so scroll faster. */
const TALLEST = 8_000_000;

export interface Scroll {
  left: number;
  top: number;
}

export interface GridMeasures {
  rowHeight: number;
  rowCount: number;
  /** That of the row numbers comes first. */
  widths: readonly number[];
  frozenColumns: number;
  /** The room for rows, below the headings. */
  room: { width: number; height: number };
}

/** Where rows and columns lie, and which of them are in sight. */
export class GridGeometry {
  readonly width: number;
  readonly height: number;
  /** The whole rows that fit. */
  readonly pageRows: number;
  readonly #measures: GridMeasures;
  readonly #edges = [0];
  readonly #lastFrozen: number;
  /** How far the rows move for each pixel of scrolling. */
  readonly #pace: number;

  constructor(measures: GridMeasures) {
    const { rowHeight, rowCount, widths, frozenColumns, room } = measures;
    this.#measures = measures;
    for (const width of widths) this.#edges.push((this.#edges.at(-1) ?? 0) + width);
    this.width = this.#edges.at(-1) ?? 0;
    this.height = Math.min(rowCount * rowHeight, TALLEST);
    this.pageRows = Math.max(1, Math.floor(room.height / rowHeight));
    this.#pace = this.height < TALLEST ? 1 : (rowCount * rowHeight - room.height) / (TALLEST - room.height);
    const fitting = indexesFrom(0, frozenColumns - 1).filter(
      (column) => this.leftOf(column + 1) <= room.width - LEAST_UNFROZEN,
    );
    this.#lastFrozen = fitting.at(-1) ?? ROW_NUMBERS;
  }

  leftOf(column: number): number {
    return this.#edges[column + 1] ?? this.width;
  }

  widthOf(column: number): number {
    return this.#measures.widths[column + 1] ?? 0;
  }

  topOf(row: number, { top }: Scroll): number {
    return row * this.#measures.rowHeight - Math.round(top * (this.#pace - 1));
  }

  isFrozen(column: number): boolean {
    return column <= this.#lastFrozen;
  }

  /** The first cell that no edge and no frozen column cuts. */
  firstInSight({ left, top }: Scroll): CellPlace {
    const { rowHeight, rowCount, widths } = this.#measures;
    const column = this.#edges.findIndex((edge) => edge >= left + this.leftOf(this.#lastFrozen + 1)) - 1;
    return {
      row: Math.min(Math.ceil((top * this.#pace) / rowHeight), rowCount - 1),
      column: Math.min(left > 0 && column >= 0 ? column : 0, widths.length - 2),
    };
  }

  /** The cell nearest to a point, which is measured from the top left of the room for rows. */
  placeAt(x: number, y: number, { left, top }: Scroll): CellPlace {
    const { rowHeight, rowCount, widths, room } = this.#measures;
    const across = Math.min(x, room.width - 1) + (x < this.leftOf(this.#lastFrozen + 1) ? 0 : left);
    const down = Math.max(0, Math.min(y, room.height - 1)) + top * this.#pace;
    const column = this.#edges.findLastIndex((edge) => edge <= across) - 1;
    return {
      row: Math.min(Math.floor(down / rowHeight), rowCount - 1),
      column: Math.max(ROW_NUMBERS, Math.min(column, widths.length - 2)),
    };
  }

  /** Equally many wherever the grid is scrolled to, so that scrolling makes no elements. */
  rowsToDraw({ top }: Scroll): number[] {
    const { rowHeight, rowCount } = this.#measures;
    const count = Math.min(rowCount, this.pageRows + 2 + SPARE_ROWS * 2);
    const first = Math.max(0, Math.min(Math.floor((top * this.#pace) / rowHeight) - SPARE_ROWS, rowCount - count));
    return indexesFrom(first, first + count - 1);
  }

  columnsToDraw({ left }: Scroll): number[] {
    const { widths, room } = this.#measures;
    const isNear = (column: number): boolean =>
      this.leftOf(column + 1) > left - SPARE_WIDTH && this.leftOf(column) < left + room.width + SPARE_WIDTH;
    return indexesFrom(ROW_NUMBERS, widths.length - 2).filter((column) => this.isFrozen(column) || isNear(column));
  }

  shows(place: CellPlace, scroll: Scroll): boolean {
    const { left, top } = this.revealing(place, scroll);
    return Math.abs(left - scroll.left) < 1 && Math.abs(top - scroll.top) < 1;
  }

  /** The least scrolling that shows a cell, or as much as fits from its start. */
  revealing({ row, column }: CellPlace, { left, top }: Scroll): Scroll {
    const { rowHeight, room } = this.#measures;
    const within = (now: number, least: number, most: number): number => Math.min(Math.max(now, least), most);
    const start = this.leftOf(column) - this.leftOf(this.#lastFrozen + 1);
    const lowest = Math.ceil(((row + 1) * rowHeight - room.height) / this.#pace);
    return {
      left: this.isFrozen(column) ? left : within(left, this.leftOf(column + 1) - room.width, start),
      top: row === HEADINGS ? top : within(top, lowest, Math.floor((row * rowHeight) / this.#pace)),
    };
  }
}

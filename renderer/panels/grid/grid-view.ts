import classes from './data-grid.module.css';
import { GridCell } from './grid-cell';
import { GridGeometry, HEADINGS, type Scroll } from './grid-geometry';
import { type GridSource, lookAt } from './grid-looks';
import type { CellPlace } from './grid-selection';
import { Recycler } from './recycler';

interface Row {
  element: HTMLElement;
  cells: Recycler<GridCell>;
  top?: number;
}

let grids = 0;

function box(className = '', ...children: Node[]): HTMLElement {
  const element = Object.assign(document.createElement('div'), { className });
  element.append(...children);
  return element;
}

function makeRow(className: string | undefined, makeCell: () => GridCell): Row {
  const element = Object.assign(box(className), { role: 'row' });
  return { element, cells: new Recycler(element, makeCell) };
}

export function placeOf(target: EventTarget | null): CellPlace | undefined {
  const cell = target instanceof Element ? target.closest('[aria-colindex]') : null;
  if (!cell) return undefined;
  return { row: Number(cell.parentElement?.ariaRowIndex) - 2, column: Number(cell.ariaColIndex) - 2 };
}

export function isColumnEdge(target: EventTarget | null): boolean {
  return target instanceof Element && target.className === classes.edge;
}

/**
 * Draws the cells that are in sight. Scrolling writes new text into the same elements, because a screen of new
 * ones takes most of a frame to build and another to collect.
 */
export class GridView {
  readonly #element: HTMLElement;
  readonly #source: GridSource;
  readonly #rowHeight: number;
  readonly #id = `grid-${++grids}`;
  readonly #headings = makeRow(
    classes.headings,
    () => new GridCell('columnheader', (text) => [box(classes.name, text), box(classes.edge)]),
  );
  readonly #body = Object.assign(box(classes.body), { role: 'rowgroup' });
  readonly #rows = new Recycler(this.#body, () => makeRow(classes.row, () => new GridCell('gridcell')));
  readonly #observer = new ResizeObserver(() => this.#measure());
  #widths: readonly number[];
  #room = { width: 0, height: 0 };
  #scroll: Scroll = { left: 0, top: 0 };
  #geometry: GridGeometry;
  #columns = '';

  constructor(element: HTMLElement, source: GridSource, rowHeight: number, widths: readonly number[]) {
    this.#element = element;
    this.#source = source;
    this.#rowHeight = rowHeight;
    this.#widths = widths;
    this.#geometry = this.#plan();
    this.#headings.element.ariaRowIndex = '1';
    element.style.setProperty('--row-height', `${rowHeight}px`);
    element.append(this.#headings.element, this.#body);
    this.#observer.observe(element);
    this.#measure();
  }

  get geometry(): GridGeometry {
    return this.#geometry;
  }

  get firstInSight(): CellPlace {
    return this.#geometry.firstInSight(this.#scroll);
  }

  /** The part of the window in which rows are seen. */
  get rowsBox(): DOMRect {
    const { left, top } = this.#element.getBoundingClientRect();
    return new DOMRect(left, top + this.#headings.element.offsetHeight, this.#room.width, this.#room.height);
  }

  placeAt(x: number, y: number): CellPlace {
    return this.#geometry.placeAt(x, y, this.#scroll);
  }

  scrollBy(right: number, down: number): void {
    this.#element.scrollBy(right, down);
    this.followScroll();
  }

  cellAt({ row, column }: CellPlace): HTMLElement | undefined {
    return (row === HEADINGS ? this.#headings : this.#rows.get(row))?.cells.get(column)?.element;
  }

  /** That of the row numbers comes first. */
  setWidths(widths: readonly number[]): void {
    this.#widths = widths;
    this.layOut();
  }

  setWidth(column: number, width: number): void {
    this.setWidths(this.#widths.with(column + 1, width));
  }

  /** After the rows or columns have changed in number or size. */
  layOut(): void {
    const { rowCount, columns } = this.#source.sheet;
    this.#geometry = this.#plan();
    const { width, height } = this.#geometry;
    Object.assign(this.#element, { ariaRowCount: rowCount + 1, ariaColCount: columns.length + 1 });
    Object.assign(this.#body.style, { width: `${width}px`, height: `${height}px` });
    this.#headings.element.style.width = `${width}px`;
    this.redraw();
  }

  redraw(): void {
    this.#draw(true);
    const { active } = this.#source;
    if (active && this.cellAt(active)) this.#element.setAttribute('aria-activedescendant', this.#idOf(active));
    else this.#element.removeAttribute('aria-activedescendant');
  }

  followScroll(): void {
    this.#scroll = { left: this.#element.scrollLeft, top: this.#element.scrollTop };
    this.#draw(false);
  }

  reveal(place: CellPlace): void {
    const { scrollLeft: left, scrollTop: top } = this.#element;
    this.#element.scrollTo(this.#geometry.revealing(place, { left, top }));
    this.followScroll();
  }

  destroy(): void {
    this.#observer.disconnect();
    this.#element.replaceChildren();
  }

  #idOf({ row, column }: CellPlace): string {
    return `${this.#id}:${row}:${column}`;
  }

  #plan(): GridGeometry {
    const { sheet, notes } = this.#source;
    return new GridGeometry({
      rowHeight: this.#rowHeight,
      rowCount: sheet.rowCount,
      widths: this.#widths,
      frozenColumns: notes.columns.findLastIndex(({ frozen }) => frozen) + 1,
      room: this.#room,
    });
  }

  /** A grid in a hidden tab has no size, and keeps the one that it had. */
  #measure(): void {
    const { clientWidth: width, clientHeight, scrollLeft: left, scrollTop: top } = this.#element;
    const { active } = this.#source;
    const wasInSight = active && this.#room.width > 0 && this.#geometry.shows(active, this.#scroll);
    if (width > 0) {
      this.#room = { width, height: Math.max(0, clientHeight - this.#headings.element.offsetHeight) };
      this.#scroll = { left, top };
    }
    this.layOut();
    // The first edit opens a bar below the grid, which must not cover the next one.
    if (wasInSight && width > 0) this.reveal(active);
  }

  #draw(everything: boolean): void {
    const [geometry, scroll, source] = [this.#geometry, this.#scroll, this.#source];
    const rows = new Set(geometry.rowsToDraw(scroll));
    const columns = new Set(geometry.columnsToDraw(scroll));
    // The active cell stays when it is out of sight, since it may hold the editor.
    const { active } = source;
    if (active && active.column < source.sheet.columns.length) columns.add(active.column);
    if (active && active.row !== HEADINGS && active.row < source.sheet.rowCount) rows.add(active.row);
    const activeId = active ? this.#idOf(active) : '';
    const columnsBefore = this.#columns;
    this.#columns = [...columns].join();

    const drawCells = ({ cells }: Row, row: number, all: boolean): void => {
      if (!all && this.#columns === columnsBefore) return;
      cells.show(columns, (cell, column, isNew) => {
        if (everything || isNew) cell.place(column, geometry);
        if (all || isNew) cell.show(lookAt(source, { row, column }, geometry.widthOf(column), activeId));
      });
    };
    drawCells(this.#headings, HEADINGS, everything);
    this.#rows.show(rows, (item, row, isNew) => {
      const top = geometry.topOf(row, scroll);
      if (top !== item.top) item.element.style.top = `${top}px`;
      item.top = top;
      if (isNew) item.element.ariaRowIndex = String(row + 2);
      drawCells(item, row, everything || isNew);
    });
  }
}

import type { Sort } from '@shared/rows/paging';
import type { Sheet } from '@shared/rows/sheet';
import {
  CellStyleModule,
  ColumnApiModule,
  createGrid,
  type GridApi,
  InfiniteRowModelModule,
  RenderApiModule,
  ScrollApiModule,
  SelectEditorModule,
  TextEditorModule,
  TooltipModule,
} from 'ag-grid-community';
import { isEditedInPlace } from './cell-look';
import { ColumnFitter } from './column-fitter';
import type { ColumnNotes } from './column-notes';
import { type GridSource, gridColumns, ROW_NUMBERS } from './grid-columns';
import { type CellPlace, GridSelection, type Selection } from './grid-selection';
import { gridLook } from './grid-theme';

const MODULES = [
  CellStyleModule,
  ColumnApiModule,
  InfiniteRowModelModule,
  RenderApiModule,
  ScrollApiModule,
  SelectEditorModule,
  TextEditorModule,
  TooltipModule,
];

const BLOCK_ROWS = 500;
/** More rows are asked for this far before the last one. */
const LOOK_AHEAD_ROWS = 200;

type Point = { clientX: number; clientY: number };

export interface GridListeners {
  onSelect(selection: Selection | undefined): void;
  onEdit(place: CellPlace, text: string): void;
  /** Enter or a double click on a cell that is not edited in place. */
  onOpen(place: CellPlace): void;
  onFollow(): void;
  onMenu(at: Point): void;
  onHeadingMenu(at: Point, column: number): void;
  onResize(column: number, width: number): void;
  onSort(sort: Sort[]): void;
  onNearEnd(): void;
}

/** AG Grid over a `Sheet`, with the range selection that its free edition lacks. */
export class GridController implements GridSource {
  sheet: Sheet;
  notes: ColumnNotes;
  readonly selection: GridSelection;
  readonly #fitter: ColumnFitter;
  readonly #element: HTMLElement;
  readonly #api: GridApi;
  readonly #listeners: () => GridListeners;
  /** `onEdit` as it was when the cell's editor opened, since another row may stand in that place when it closes. */
  #stage: GridListeners['onEdit'] | undefined;
  #extending = false;
  #dragging = false;

  constructor(
    element: HTMLElement,
    { sheet, notes, fontSize }: { sheet: Sheet; notes: ColumnNotes; fontSize: number },
    listeners: () => GridListeners,
  ) {
    const look = gridLook(fontSize);
    this.sheet = sheet;
    this.notes = notes;
    this.selection = new GridSelection(
      () => this.sheet.columns.length - 1,
      (selection) => {
        this.#api.refreshCells();
        listeners().onSelect(selection);
      },
    );
    this.#fitter = new ColumnFitter(element, fontSize, this, () => this.#api);
    this.#element = element;
    this.#listeners = listeners;
    element.addEventListener('keydown', (event) => this.#onKey(event), { capture: true });
    element.addEventListener('pointerdown', (event) => this.#onPress(event), { capture: true });
    element.addEventListener('mousedown', (event) => this.#keepsSelection(event) && event.preventDefault());
    // The grid's own events come late, and a command must never act on the selection before the one on show.
    element.addEventListener('focusin', (event) => this.#onFocus(event));
    element.addEventListener('mouseover', (event) => this.#onDrag(event));
    element.addEventListener('dblclick', (event) => this.#onDoubleClick(event));
    element.addEventListener('contextmenu', (event) => this.#onMenu(event));
    this.#api = createGrid(
      element,
      {
        ...look,
        rowBuffer: 2,
        rowModelType: 'infinite',
        cacheBlockSize: BLOCK_ROWS,
        maxBlocksInCache: 4,
        infiniteInitialRowCount: Math.max(1, sheet.rowCount),
        // Cells are read from the sheet by position, so a row needs no data of its own.
        datasource: {
          getRows: ({ successCallback }) => successCallback(Array(BLOCK_ROWS).fill(sheet), this.sheet.rowCount),
        },
        columnDefs: gridColumns(this, this.#fitter.widths()),
        defaultColDef: {
          sortable: false,
          suppressMovable: true,
          cellDataType: false,
          minWidth: 36,
          suppressAutoSize: true,
          // Unlike the grid's events, this is called at once. The sheet holds the values, so the grid stores none.
          valueSetter: ({ node, column, newValue }) => {
            if (typeof newValue === 'string')
              this.#stage?.({ row: node?.rowIndex ?? 0, column: Number(column.getColId()) }, newValue);
            return false;
          },
        },
        suppressClickEdit: true,
        animateRows: false,
        suppressRowHoverHighlight: true,
        suppressScrollOnNewData: true,
        suppressOverlays: ['noRows', 'loading', 'noMatchingRows'],
        stopEditingWhenCellsLoseFocus: true,
        tooltipShowDelay: 400,
        onSortChanged: ({ source }) => source === 'uiColumnSorted' && listeners().onSort(this.#sort()),
        onColumnResized: ({ source, finished, column }) => {
          if (source !== 'uiColumnResized') return;
          this.#fitter.postpone();
          if (finished && column) listeners().onResize(Number(column.getColId()), column.getActualWidth());
        },
        onBodyScroll: ({ direction, top }) => {
          this.#fitter.postpone();
          if (direction === 'vertical' && top / look.rowHeight > this.sheet.rowCount - LOOK_AHEAD_ROWS)
            listeners().onNearEnd();
        },
      },
      { modules: MODULES },
    );
  }

  /** The keyboard is on a cell, and not in its editor. */
  get hasFocus(): boolean {
    return (
      this.#element.contains(document.activeElement) &&
      this.#placeOf(document.activeElement) !== undefined &&
      !this.#editing
    );
  }

  get #editing(): boolean {
    return this.#api.getEditingCells().length > 0;
  }

  show(sheet: Sheet, notes: ColumnNotes): void {
    const before = { sheet: this.sheet, notes: this.notes };
    this.sheet = sheet;
    this.notes = notes;
    if (notes !== before.notes) this.#api.setGridOption('columnDefs', gridColumns(this, this.#fitter.widths()));
    if (sheet === before.sheet) return;
    if (sheet.rowCount !== before.sheet.rowCount) this.#api.setRowCount(sheet.rowCount, true);
    // Staged rows come first, so the selection would stand on other rows once their number changes.
    const moved = sheet.newRows !== before.sheet.newRows || sheet.places.join() !== before.sheet.places.join();
    const { cursor } = this.selection;
    if (cursor && (moved || this.selection.ranges.some(({ bottom }) => bottom >= sheet.rowCount)))
      this.#reselect(cursor);
    if (sheet.rowCount - sheet.newRows !== before.sheet.rowCount - before.sheet.newRows) this.#fitter.fitSoon();
    if (!sheet.continues(before.sheet)) this.#api.refreshCells({ force: true });
  }

  /** For other rows in the same columns. */
  rewind(): void {
    this.#api.stopEditing();
    this.#clearSelection();
    if (this.sheet.rowCount > 0) this.#api.ensureIndexVisible(0);
    this.#fitter.fit();
  }

  fullWidth(column: number): number | undefined {
    return this.#fitter.fullWidth(column);
  }

  focus({ row, column }: CellPlace): void {
    this.#extending = false;
    this.#api.ensureIndexVisible(row);
    if (column >= 0) this.#api.ensureColumnVisible(String(column));
    this.#api.setFocusedCell(row, column < 0 ? ROW_NUMBERS : String(column));
    this.#moveTo({ row, column });
  }

  destroy(): void {
    this.#api.stopEditing();
    this.#fitter.destroy();
    this.#api.destroy();
  }

  #noteRows(): void {
    this.#stage = this.#listeners().onEdit;
  }

  #clearSelection(): void {
    this.#api.clearFocusedCell();
    this.selection.clear();
  }

  #reselect(cursor: CellPlace): void {
    if (cursor.row < this.sheet.rowCount && cursor.column < this.sheet.columns.length)
      this.selection.moveTo(cursor, false);
    else this.#clearSelection();
  }

  #sort(): Sort[] {
    return this.#api
      .getColumnState()
      .filter(({ sort }) => sort)
      .sort((a, b) => (a.sortIndex ?? 0) - (b.sortIndex ?? 0))
      .map(({ colId, sort }) => ({
        column: this.notes.columns[Number(colId)]?.label ?? '',
        descending: sort === 'desc',
      }));
  }

  #placeOf(target: EventTarget | null): CellPlace | undefined {
    const cell = target instanceof Element ? target.closest('.ag-cell') : null;
    const [row, id] = [cell?.closest('.ag-row')?.getAttribute('row-index'), cell?.getAttribute('col-id')];
    return row && id ? { row: Number(row), column: id === ROW_NUMBERS ? -1 : Number(id) } : undefined;
  }

  #moveTo(place: CellPlace): void {
    if (place.row < this.sheet.rowCount) this.selection.moveTo(place, this.#extending);
  }

  /** Focus that only returns, from a menu or a dialog, leaves the range as it is. */
  #onFocus({ target }: FocusEvent): void {
    const place = this.#placeOf(target);
    const { cursor } = this.selection;
    if (place && (place.row !== cursor?.row || place.column !== cursor.column)) this.#moveTo(place);
  }

  /** A right click inside the selection is about all of it. */
  #keepsSelection({ target, button }: MouseEvent): boolean {
    const place = this.#placeOf(target);
    return button === 2 && place !== undefined && this.selection.has(place) && this.hasFocus;
  }

  #onPress(event: PointerEvent): void {
    const place = this.#placeOf(event.target);
    const primary = event.button === 0;
    this.#extending = event.shiftKey;
    this.#dragging = place !== undefined && primary && !this.#editing;
    if (!place) return;
    // On a Mac, Ctrl and a click open the menu.
    const withModifier = primary && (/Mac/.test(navigator.platform) ? event.metaKey : event.ctrlKey);
    const isLink = this.notes.columns[place.column]?.marks.includes('foreign');
    const follows = withModifier && isLink && this.selection.ranges.length < 2;
    if (this.#keepsSelection(event)) event.stopPropagation();
    else if (withModifier && !follows) this.#dragging = this.selection.toggle(place) && this.#dragging;
    else this.#moveTo(place);
    if (follows) setTimeout(() => this.#listeners().onFollow());
  }

  #onDrag(event: MouseEvent): void {
    this.#dragging &&= event.buttons === 1;
    const place = this.#dragging && this.#placeOf(event.target);
    if (place) this.selection.reach(place);
  }

  #onMenu(event: MouseEvent): void {
    const cell = event.target as Element;
    const heading = Number(cell.closest('.ag-header-cell')?.getAttribute('col-id') ?? Number.NaN);
    if ((!this.#placeOf(cell) && Number.isNaN(heading)) || this.#editing) return;
    event.preventDefault();
    const { left, bottom } = cell.getBoundingClientRect();
    const at =
      event.button === 2 ? { clientX: event.clientX, clientY: event.clientY } : { clientX: left, clientY: bottom };
    setTimeout(() =>
      Number.isNaN(heading) ? this.#listeners().onMenu(at) : this.#listeners().onHeadingMenu(at, heading),
    );
  }

  #openUnlessEditable(): boolean {
    const place = this.selection.cursor;
    if (!place || place.column < 0 || isEditedInPlace(this.sheet, place.row, place.column)) return false;
    this.#listeners().onOpen(place);
    return true;
  }

  /** Editing starts as if by Enter, since only that opens an ENUM's list. */
  #onDoubleClick({ target }: MouseEvent): void {
    const place = this.#placeOf(target);
    if (!place || place.column < 0 || this.#editing || this.#openUnlessEditable()) return;
    this.#noteRows();
    this.#api.startEditingCell({ rowIndex: place.row, colKey: String(place.column), key: 'Enter' });
  }

  #onKey(event: KeyboardEvent): void {
    this.#extending = event.shiftKey && /^(?:Arrow|Page|Home|End)/.test(event.key);
    if (!this.#editing) this.#noteRows();
    // Tab closes one cell's editor and opens the next.
    else if (event.key === 'Tab') setTimeout(() => this.#noteRows());
    if (!this.hasFocus) return;
    const selectsAll = event.key === 'a' && (event.ctrlKey || event.metaKey);
    if (selectsAll) this.selection.all(this.sheet.rowCount);
    // The grid would empty the cell on Delete, and walk through every cell on Tab.
    const ours =
      selectsAll ||
      event.key === 'Delete' ||
      ((event.key === 'Enter' || event.key === 'F2') && this.#openUnlessEditable());
    if (ours) event.preventDefault();
    if (ours || event.key === 'Tab') event.stopPropagation();
  }
}

import type { Sort } from '@shared/rows/paging';
import type { CellRange, Sheet } from '@shared/rows/sheet';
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
  themeQuartz,
} from 'ag-grid-community';
import { isEditedInPlace } from './cell-look';
import { type ColumnNotes, type GridSource, gridColumns, ROW_NUMBERS } from './grid-columns';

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

const THEME = themeQuartz.withParams({
  accentColor: 'var(--accent)',
  backgroundColor: 'var(--mantine-color-body)',
  foregroundColor: 'var(--mantine-color-text)',
  borderColor: 'var(--border)',
  browserColorScheme: 'inherit',
  headerBackgroundColor: 'var(--panel)',
  fontFamily: 'var(--mantine-font-family-monospace)',
  headerFontFamily: 'var(--mantine-font-family)',
  fontSize: 12,
  dataFontSize: 12,
  headerFontSize: 12,
  headerFontWeight: 600,
  iconSize: 14,
  spacing: 4,
  cellHorizontalPadding: 8,
  columnBorder: true,
  headerColumnBorder: true,
  headerColumnResizeHandleColor: 'transparent',
  wrapperBorder: false,
  wrapperBorderRadius: 0,
  borderRadius: 2,
});

const ROW_HEIGHT = 24;
const BLOCK_ROWS = 500;
/** More rows are asked for this far before the last one. */
const LOOK_AHEAD_ROWS = 200;

export interface CellPlace {
  row: number;
  column: number;
}

export interface Selection {
  /** The cell that the keyboard is on. */
  focus: CellPlace;
  range: CellRange;
}

export interface GridListeners {
  onSelect(selection: Selection | undefined): void;
  onEdit(place: CellPlace, text: string): void;
  /** Enter or a double click on a cell that is not edited in place. */
  onOpen(place: CellPlace): void;
  onFollow(): void;
  onMenu(at: { clientX: number; clientY: number }): void;
  onSort(sort: Sort[]): void;
  onNearEnd(): void;
}

/** AG Grid over a `Sheet`, with the range selection that its free edition lacks. */
export class GridController implements GridSource {
  sheet: Sheet;
  range: CellRange | undefined;
  readonly #element: HTMLElement;
  readonly #api: GridApi;
  readonly #listeners: () => GridListeners;
  #anchor: CellPlace | undefined;
  #cursor: CellPlace | undefined;
  #extending = false;
  #dragging = false;

  constructor(element: HTMLElement, sheet: Sheet, notes: ColumnNotes, listeners: () => GridListeners) {
    this.sheet = sheet;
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
        theme: THEME,
        rowHeight: ROW_HEIGHT,
        headerHeight: 28,
        rowBuffer: 4,
        rowModelType: 'infinite',
        cacheBlockSize: BLOCK_ROWS,
        maxBlocksInCache: 4,
        infiniteInitialRowCount: Math.max(1, sheet.rowCount),
        // Cells are read from the sheet by position, so a row needs no data of its own.
        datasource: {
          getRows: ({ successCallback }) => successCallback(Array(BLOCK_ROWS).fill(sheet), this.sheet.rowCount),
        },
        columnDefs: gridColumns(this, notes),
        defaultColDef: { sortable: false, suppressMovable: true, cellDataType: false, minWidth: 36 },
        readOnlyEdit: true,
        suppressClickEdit: true,
        animateRows: false,
        suppressRowHoverHighlight: true,
        suppressScrollOnNewData: true,
        suppressOverlays: ['noRows', 'loading', 'noMatchingRows'],
        stopEditingWhenCellsLoseFocus: true,
        tooltipShowDelay: 400,
        onCellEditRequest: ({ rowIndex, column, newValue }) => {
          if (typeof newValue === 'string')
            listeners().onEdit({ row: rowIndex ?? 0, column: Number(column.getColId()) }, newValue);
        },
        onSortChanged: ({ source }) => source === 'uiColumnSorted' && listeners().onSort(this.#sort()),
        onBodyScroll: ({ direction, top }) => {
          if (direction === 'vertical' && top / ROW_HEIGHT > this.sheet.rowCount - LOOK_AHEAD_ROWS)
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

  show(sheet: Sheet): void {
    const before = this.sheet;
    this.sheet = sheet;
    if (sheet === before) return;
    if (sheet.rowCount !== before.rowCount) {
      this.#api.setRowCount(sheet.rowCount, true);
      if (this.range && this.range.bottom >= sheet.rowCount) this.clearSelection();
    }
    if (!sheet.continues(before)) this.#api.refreshCells({ force: true });
  }

  describe(notes: ColumnNotes): void {
    const [, ...columns] = gridColumns(this, notes);
    const [numbers] = this.#api.getColumnDefs() ?? [];
    this.#api.setGridOption('columnDefs', numbers ? [numbers, ...columns] : columns);
  }

  /** For other rows in the same columns. */
  rewind(): void {
    this.#api.stopEditing(true);
    this.clearSelection();
    if (this.sheet.rowCount > 0) this.#api.ensureIndexVisible(0);
  }

  clearSelection(): void {
    this.#api.clearFocusedCell();
    this.#anchor = this.#cursor = undefined;
    this.#select(undefined);
  }

  focus({ row, column }: CellPlace): void {
    this.#extending = false;
    this.#api.ensureIndexVisible(row);
    if (column >= 0) this.#api.ensureColumnVisible(String(column));
    this.#api.setFocusedCell(row, column < 0 ? ROW_NUMBERS : String(column));
    this.#moveTo({ row, column });
  }

  selectAll(): void {
    const { rowCount, columns } = this.sheet;
    const range = { top: 0, left: 0, bottom: rowCount - 1, right: columns.length - 1 };
    if (rowCount > 0)
      this.#select({ focus: { row: this.#cursor?.row ?? 0, column: Math.max(0, this.#cursor?.column ?? 0) }, range });
  }

  destroy(): void {
    this.#api.destroy();
  }

  #sort(): Sort[] {
    return this.#api
      .getColumnState()
      .filter(({ sort }) => sort)
      .sort((a, b) => (a.sortIndex ?? 0) - (b.sortIndex ?? 0))
      .map(({ colId, sort }) => ({
        column: this.sheet.columns[Number(colId)]?.name ?? '',
        descending: sort === 'desc',
      }));
  }

  /** Column -1 is the row's number, which stands for the whole row. */
  #placeOf(target: EventTarget | null): CellPlace | undefined {
    const cell = target instanceof Element ? target.closest('.ag-cell') : null;
    const [row, id] = [cell?.closest('.ag-row')?.getAttribute('row-index'), cell?.getAttribute('col-id')];
    return row && id ? { row: Number(row), column: id === ROW_NUMBERS ? -1 : Number(id) } : undefined;
  }

  #select(selection: Selection | undefined): void {
    this.range = selection?.range;
    this.#api.refreshCells();
    this.#listeners().onSelect(selection);
  }

  #reach(place: CellPlace): void {
    const anchor = this.#anchor ?? place;
    const wholeRows = anchor.column < 0 || place.column < 0;
    const range = {
      top: Math.min(anchor.row, place.row),
      bottom: Math.max(anchor.row, place.row),
      left: wholeRows ? 0 : Math.min(anchor.column, place.column),
      right: wholeRows ? this.sheet.columns.length - 1 : Math.max(anchor.column, place.column),
    };
    const { row, column } = this.#cursor ?? place;
    this.#select({ focus: { row, column: Math.max(0, column) }, range });
  }

  #moveTo(place: CellPlace): void {
    if (place.row >= this.sheet.rowCount) return;
    this.#cursor = place;
    if (!this.#extending || !this.#anchor) this.#anchor = place;
    this.#reach(place);
  }

  /** Focus that only returns, from a menu or a dialog, leaves the range as it is. */
  #onFocus({ target }: FocusEvent): void {
    const place = this.#placeOf(target);
    if (place && (place.row !== this.#cursor?.row || place.column !== this.#cursor.column)) this.#moveTo(place);
  }

  #isSelected({ row, column }: CellPlace): boolean {
    const { range } = this;
    return (
      range !== undefined &&
      row >= range.top &&
      row <= range.bottom &&
      (column < 0 || (column >= range.left && column <= range.right))
    );
  }

  /** A right click inside the selection is about all of it. */
  #keepsSelection({ target, button }: MouseEvent): boolean {
    const place = this.#placeOf(target);
    return button === 2 && place !== undefined && this.#isSelected(place) && this.hasFocus;
  }

  #onPress(event: PointerEvent): void {
    const place = this.#placeOf(event.target);
    const primary = event.button === 0;
    this.#extending = event.shiftKey;
    this.#dragging = place !== undefined && primary && !this.#editing;
    if (!place) return;
    if (this.#keepsSelection(event)) event.stopPropagation();
    else this.#moveTo(place);
    // On a Mac, Ctrl and a click open the menu.
    const follows = primary && (/Mac/.test(navigator.platform) ? event.metaKey : event.ctrlKey);
    if (follows) setTimeout(() => this.#listeners().onFollow());
  }

  #onDrag(event: MouseEvent): void {
    this.#dragging &&= event.buttons === 1;
    const place = this.#dragging && this.#placeOf(event.target);
    if (place) this.#reach(place);
  }

  #onMenu(event: MouseEvent): void {
    const cell = this.#placeOf(event.target) && (event.target as Element);
    if (!cell || this.#editing) return;
    event.preventDefault();
    const { left, bottom } = cell.getBoundingClientRect();
    const at =
      event.button === 2 ? { clientX: event.clientX, clientY: event.clientY } : { clientX: left, clientY: bottom };
    setTimeout(() => this.#listeners().onMenu(at));
  }

  #openUnlessEditable(): boolean {
    const place = this.#cursor;
    if (!place || place.column < 0 || isEditedInPlace(this.sheet, place.row, place.column)) return false;
    this.#listeners().onOpen(place);
    return true;
  }

  /** Editing starts as if by Enter, since only that opens an ENUM's list. */
  #onDoubleClick({ target }: MouseEvent): void {
    const place = this.#placeOf(target);
    if (!place || place.column < 0 || this.#editing || this.#openUnlessEditable()) return;
    this.#api.startEditingCell({ rowIndex: place.row, colKey: String(place.column), key: 'Enter' });
  }

  #onKey(event: KeyboardEvent): void {
    this.#extending = event.shiftKey && /^(?:Arrow|Page|Home|End)/.test(event.key);
    if (!this.hasFocus) return;
    const selectsAll = event.key === 'a' && (event.ctrlKey || event.metaKey);
    if (selectsAll) this.selectAll();
    // The grid would empty the cell on Delete, and walk through every cell on Tab.
    const ours =
      selectsAll ||
      event.key === 'Delete' ||
      ((event.key === 'Enter' || event.key === 'F2') && this.#openUnlessEditable());
    if (ours) event.preventDefault();
    if (ours || event.key === 'Tab') event.stopPropagation();
  }
}

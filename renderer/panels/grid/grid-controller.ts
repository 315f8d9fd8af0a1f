import { isMac, matchesShortcut } from '@renderer/base/shortcuts';
import type { Sheet } from '@shared/rows/sheet';
import { CellEditor } from './cell-editor';
import { isEditedInPlace, nextEditedInPlace } from './cell-look';
import { ColumnFitter } from './column-fitter';
import type { ColumnNotes } from './column-notes';
import { Ruler } from './column-widths';
import { dragSelection } from './drag-selection';
import { HEADINGS, ROW_NUMBERS } from './grid-geometry';
import { GridHeadings, type HeadingListeners } from './grid-headings';
import { isTyping, placeAfterKey } from './grid-keys';
import type { GridSource } from './grid-looks';
import { type CellPlace, GridSelection, type Selection } from './grid-selection';
import { GridView, placeOf } from './grid-view';

/** More rows are asked for this far before the last one. */
const LOOK_AHEAD_ROWS = 200;

type Point = { clientX: number; clientY: number };

export interface GridListeners extends HeadingListeners {
  onSelect(selection: Selection | undefined): void;
  onEdit(place: CellPlace, text: string): void;
  /** Enter or a double click on a cell that is not edited in place. */
  onOpen(place: CellPlace): void;
  onFollow(): void;
  onMenu(at: Point): void;
  onHeadingMenu(at: Point, column: number): void;
  onNearEnd(): void;
}

/** What the keyboard and the pointer do in a grid. The focus stays on the grid itself, since its cells are reused. */
export class GridController implements GridSource {
  sheet: Sheet;
  notes: ColumnNotes;
  readonly selection: GridSelection;
  readonly ruler: Ruler;
  readonly #element: HTMLElement;
  readonly #listeners: () => GridListeners;
  readonly #fitter: ColumnFitter;
  readonly #view: GridView;
  readonly #headings: GridHeadings;
  readonly #listening = new AbortController();
  #editor: CellEditor | undefined;
  /** The column whose heading the keyboard is on. */
  #heading: number | undefined;

  constructor(
    element: HTMLElement,
    { sheet, notes, fontSize }: { sheet: Sheet; notes: ColumnNotes; fontSize: number },
    listeners: () => GridListeners,
  ) {
    this.sheet = sheet;
    this.notes = notes;
    this.selection = new GridSelection(
      () => this.sheet.columns.length - 1,
      (selection) => {
        this.#view.redraw();
        listeners().onSelect(selection);
      },
    );
    this.ruler = new Ruler(element, fontSize);
    this.#element = element;
    this.#listeners = listeners;
    this.#fitter = new ColumnFitter(element, this, (widths) => this.#view.setWidths(widths));
    this.#view = new GridView(element, this, fontSize * 2, this.#fitter.widths());
    this.#headings = new GridHeadings(this, this.#view, this.#fitter, listeners);
    const { signal } = this.#listening;
    this.#headings.listen(element, signal);
    element.addEventListener('scroll', () => this.#onScroll(), { signal });
    element.addEventListener('keydown', (event) => this.#onKey(event), { signal });
    element.addEventListener('pointerdown', (event) => this.#onPress(event), { signal });
    element.addEventListener('mousedown', (event) => this.#keepEditorOnScrollbar(event), { signal });
    element.addEventListener('dblclick', (event) => this.#onDoubleClick(event), { signal });
    element.addEventListener('contextmenu', (event) => this.#onMenu(event), { signal });
  }

  get active(): CellPlace | undefined {
    return this.#heading === undefined ? this.selection.cursor : { row: HEADINGS, column: this.#heading };
  }

  /** The keyboard is in the grid, and not in a cell's editor. */
  get hasFocus(): boolean {
    return document.activeElement === this.#element;
  }

  show(sheet: Sheet, notes: ColumnNotes): void {
    const before = { sheet: this.sheet, notes: this.notes };
    if (sheet === before.sheet && notes === before.notes) return;
    // Staged rows come first, so the selection would stand on other rows once their number changes.
    const moved = sheet.newRows !== before.sheet.newRows || sheet.places.join() !== before.sheet.places.join();
    const edited = this.#editor && this.selection.cursor;
    const row = edited && !moved ? sheet.rowOf(before.sheet, edited.row, edited.column) : undefined;
    // With no cell selected, the rest of what is being typed cannot land in another row.
    if (edited && row === undefined) this.#letGo();
    this.sheet = sheet;
    this.notes = notes;
    if (this.#heading !== undefined) this.#heading = Math.min(this.#heading, sheet.columns.length - 1);
    const layOut = (): void =>
      notes === before.notes ? this.#view.layOut() : this.#view.setWidths(this.#fitter.widths());
    if (edited && row !== undefined && row !== edited.row) {
      this.#editor?.moveTo(() => {
        layOut();
        this.#goTo({ ...edited, row }, false);
        return this.#view.cellAt({ ...edited, row });
      });
    } else layOut();
    if (moved || this.selection.lastRow >= sheet.rowCount) this.#reselect();
    if (sheet.rowCount - sheet.newRows !== before.sheet.rowCount - before.sheet.newRows) this.#fitter.fitSoon();
  }

  /** For other rows in the same columns. A cell that is being edited and is among them stays in sight. */
  rewind(): void {
    if (this.#editor) return;
    this.selection.clear();
    this.#view.reveal({ row: 0, column: ROW_NUMBERS });
    this.#fitter.fit();
  }

  fullWidth(column: number): number | undefined {
    return this.#fitter.fullWidth(column);
  }

  focus(place: CellPlace): void {
    this.#editor?.finish();
    this.#element.focus({ preventScroll: true });
    this.#goTo(place, false);
  }

  destroy(): void {
    this.#letGo();
    this.#listening.abort();
    this.#fitter.destroy();
    this.#view.destroy();
  }

  #letGo(): void {
    this.#editor?.finish();
    this.selection.clear();
  }

  #reselect(): void {
    const { cursor } = this.selection;
    if (!cursor) return;
    if (cursor.row < this.sheet.rowCount && cursor.column < this.sheet.columns.length)
      this.selection.moveTo(cursor, false);
    else this.selection.clear();
  }

  #moveTo(place: CellPlace, extending: boolean): void {
    if (place.row >= this.sheet.rowCount) return;
    this.#heading = place.row === HEADINGS ? place.column : undefined;
    if (place.row === HEADINGS) this.#view.redraw();
    else this.selection.moveTo(place, extending);
  }

  #goTo(place: CellPlace, extending: boolean): void {
    this.#moveTo(place, extending);
    this.#view.reveal(place);
  }

  #edit(place: CellPlace, caretAtEnd = false): void {
    this.#goTo(place, false);
    const cell = this.#view.cellAt(place);
    // As it is now, since another row may stand in this place when the editor closes.
    const { onEdit } = this.#listeners();
    this.#editor =
      cell &&
      new CellEditor(cell, this.sheet, place, caretAtEnd, {
        onChange: (text) => onEdit(place, text),
        onClose: () => {
          if (this.#editor?.holds(document.activeElement)) this.#element.focus({ preventScroll: true });
          this.#editor = undefined;
        },
      });
  }

  #open(place: CellPlace, caretAtEnd = false): void {
    if (isEditedInPlace(this.sheet, place.row, place.column)) this.#edit(place, caretAtEnd);
    else if (place.column >= 0) this.#listeners().onOpen(place);
  }

  #onScroll(): void {
    const { row: before } = this.#view.firstInSight;
    this.#view.followScroll();
    this.#editor?.followCell();
    this.#fitter.postpone();
    const { row } = this.#view.firstInSight;
    if (row !== before) this.#askForMore();
  }

  #askForMore(): void {
    if (this.#view.firstInSight.row > this.sheet.rowCount - LOOK_AHEAD_ROWS) this.#listeners().onNearEnd();
  }

  #onPress(event: PointerEvent): void {
    const place = placeOf(event.target);
    const primary = event.button === 0;
    if (!place || this.#editor?.holds(event.target)) return;
    this.#editor?.finish();
    if (place.row === HEADINGS) return;
    // On a Mac, Ctrl and a click open the menu, which is about all of the selection.
    const opensMenu = event.button === 2 || (isMac && event.ctrlKey);
    const withModifier = primary && (isMac ? event.metaKey : event.ctrlKey);
    const isLink = this.notes.columns[place.column]?.marks.includes('foreign');
    const follows = withModifier && isLink && this.selection.ranges.length < 2;
    this.#heading = undefined;
    let drags = primary && !opensMenu;
    if (opensMenu && this.selection.has(place)) this.selection.pointAt(place);
    else if (withModifier && !follows) drags = this.selection.toggle(place);
    else this.#moveTo(place, event.shiftKey);
    if (follows) setTimeout(() => this.#listeners().onFollow());
    else if (drags) dragSelection(event, place, this.#view, this.selection, this.#listening.signal);
  }

  #keepEditorOnScrollbar(event: MouseEvent): void {
    if (!this.#editor || event.target !== this.#element) return;
    if (event.offsetX >= this.#element.clientWidth || event.offsetY >= this.#element.clientHeight)
      event.preventDefault();
  }

  #onDoubleClick({ target }: MouseEvent): void {
    const place = placeOf(target);
    if (place && place.row !== HEADINGS && !this.#editor) this.#open(place);
  }

  #onMenu(event: MouseEvent): void {
    const byKey = event.target === this.#element && event.button !== 2;
    const place = byKey ? this.active : placeOf(event.target);
    if (!place || this.#editor || (place.row === HEADINGS && place.column < 0)) return;
    event.preventDefault();
    if (byKey) this.#view.reveal(place);
    const box = byKey && this.#view.cellAt(place)?.getBoundingClientRect();
    const at = box ? { clientX: box.left, clientY: box.bottom } : { clientX: event.clientX, clientY: event.clientY };
    setTimeout(() =>
      place.row === HEADINGS ? this.#listeners().onHeadingMenu(at, place.column) : this.#listeners().onMenu(at),
    );
  }

  #onKey(event: KeyboardEvent): void {
    if (!(this.#editor ? this.#pressInEditor(event, this.#editor) : this.#pressInGrid(event))) return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** Says whether the key is used up. */
  #pressInEditor({ key, shiftKey, isComposing }: KeyboardEvent, editor: CellEditor): boolean {
    if (isComposing || !['Escape', 'Enter', 'Tab'].includes(key)) return false;
    if (key === 'Escape') editor.cancel();
    else editor.finish();
    const { cursor } = this.selection;
    const next = key === 'Tab' && cursor && nextEditedInPlace(this.sheet, cursor, shiftKey ? -1 : 1);
    if (next) this.#edit(next);
    return true;
  }

  /** Says whether the key is used up. One that types is not: it goes on to the editor that it opened. */
  #pressInGrid(event: KeyboardEvent): boolean {
    const { key, ctrlKey, metaKey, shiftKey } = event;
    const { active, sheet } = this;
    const from = active ?? this.#view.firstInSight;
    const { pageRows } = this.#view.geometry;
    const to = placeAfterKey(event, from, { rowCount: sheet.rowCount, columnCount: sheet.columns.length, pageRows });
    if (to) {
      const startsHere = !active && key.startsWith('Arrow') && !ctrlKey && !metaKey;
      this.#goTo(startsHere ? from : to, shiftKey);
      if (to.row > from.row) this.#askForMore();
    } else if (matchesShortcut(event, 'mod+A')) {
      if (!this.selection.cursor) this.#moveTo(this.#view.firstInSight, false);
      this.selection.all(sheet.rowCount);
    } else if (!active) return false;
    else if (active.row === HEADINGS) return this.#headings.pressKey(event, active.column);
    else if (key === 'Enter' || key === 'F2') this.#open(active, key === 'F2');
    else {
      if (isTyping(event, isMac) && isEditedInPlace(sheet, active.row, active.column)) this.#edit(active);
      return key === ' ';
    }
    return true;
  }
}

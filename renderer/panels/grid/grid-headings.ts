import { type Sort, sortedBy } from '@shared/rows/paging';
import type { ColumnFitter } from './column-fitter';
import { HEADINGS } from './grid-geometry';
import type { GridSource } from './grid-looks';
import { type GridView, isColumnEdge, placeOf } from './grid-view';

const LEAST_WIDTH = 36;
const KEY_STEP = 12;

export interface HeadingListeners {
  onResize(column: number, width: number): void;
  onSort(sort: Sort[]): void;
}

function headingAt({ target }: Event): number | undefined {
  const place = placeOf(target);
  return place?.row === HEADINGS && place.column >= 0 ? place.column : undefined;
}

/** Sorting and sizing columns by their headings. */
export class GridHeadings {
  readonly #source: GridSource;
  readonly #view: GridView;
  readonly #fitter: ColumnFitter;
  readonly #listeners: () => HeadingListeners;

  constructor(source: GridSource, view: GridView, fitter: ColumnFitter, listeners: () => HeadingListeners) {
    this.#source = source;
    this.#view = view;
    this.#fitter = fitter;
    this.#listeners = listeners;
  }

  listen(element: HTMLElement, signal: AbortSignal): void {
    const on = <Type extends 'click' | 'dblclick' | 'pointerdown'>(
      type: Type,
      onEdge: boolean,
      act: (column: number, event: HTMLElementEventMap[Type]) => void,
    ): void => {
      const listener = (event: HTMLElementEventMap[Type]): void => {
        const column = headingAt(event);
        if (column !== undefined && event.button === 0 && isColumnEdge(event.target) === onEdge) act(column, event);
      };
      element.addEventListener(type, listener, { signal });
    };
    on('click', false, (column, { shiftKey }) => this.#sort(column, shiftKey));
    on('dblclick', true, (column) => this.#resize(column, this.#fitter.fullWidth(column) ?? 0));
    on('pointerdown', true, (column, press) => this.#dragEdge(column, press));
  }

  /** Says whether the key means something on a heading. */
  pressKey({ key, altKey, shiftKey }: KeyboardEvent, column: number): boolean {
    const widens = altKey && { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[key];
    if (column < 0) return false;
    if (widens) this.#resize(column, this.#view.geometry.widthOf(column) + widens);
    else if (key === 'Enter' || key === ' ') this.#sort(column, shiftKey);
    else return false;
    return true;
  }

  #sort(column: number, adding: boolean): void {
    const { columns, sort } = this.#source.notes;
    this.#listeners().onSort(sortedBy(sort, columns[column]?.label ?? '', adding));
  }

  #resize(column: number, width: number): void {
    this.#listeners().onResize(column, Math.max(LEAST_WIDTH, Math.round(width)));
  }

  #dragEdge(column: number, press: PointerEvent): void {
    const edge = press.target as HTMLElement;
    const listening = new AbortController();
    const { signal } = listening;
    const before = this.#view.geometry.widthOf(column);
    let width = before;
    const move = ({ clientX }: PointerEvent): void => {
      width = Math.max(LEAST_WIDTH, Math.round(before + clientX - press.clientX));
      this.#fitter.postpone();
      this.#view.setWidth(column, width);
    };
    const end = (): void => {
      listening.abort();
      if (width !== before) this.#resize(column, width);
    };
    edge.setPointerCapture(press.pointerId);
    window.addEventListener('pointermove', move, { signal });
    for (const type of ['pointerup', 'pointercancel']) window.addEventListener(type, end, { signal });
  }
}

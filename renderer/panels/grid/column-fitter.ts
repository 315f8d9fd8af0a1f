import type { Ruler } from './column-widths';
import type { GridSource } from './grid-looks';

const SCROLLBAR = 18;
const SETTLE_MS = 250;

/** Keeps the columns that the user has not sized as wide as their values and the window allow. */
export class ColumnFitter {
  readonly #element: HTMLElement;
  readonly #source: GridSource;
  readonly #apply: (widths: number[]) => void;
  readonly #ruler: Ruler;
  readonly #observer = new ResizeObserver(() => this.#room !== this.#element.offsetWidth && this.fitSoon());
  #room = 0;
  #timer: number | undefined;

  constructor(element: HTMLElement, source: GridSource, apply: (widths: number[]) => void) {
    this.#element = element;
    this.#source = source;
    this.#apply = apply;
    this.#ruler = source.ruler;
    this.#observer.observe(element);
  }

  /** That of the row numbers comes first. */
  widths(): number[] {
    const { sheet, notes } = this.#source;
    this.#room = this.#element.offsetWidth;
    const numbers = this.#ruler.characters(sheet.rowCount < 200 ? 3 : 6);
    const taken = notes.columns.reduce((total, { width = 0 }) => total + width, numbers + SCROLLBAR);
    const wanted = notes.columns.map((note, column) => (note.width ? 0 : this.#ruler.wanted(sheet, column, note)));
    const shared = this.#ruler.share(wanted, this.#room - taken);
    return [numbers, ...shared.map((width, column) => notes.columns[column]?.width ?? width)];
  }

  /** For the longest value of all the rows, as far as the window is wide. */
  fullWidth(column: number): number | undefined {
    const { sheet, notes } = this.#source;
    const note = notes.columns[column];
    const most = Math.max(this.#ruler.characters(20), this.#element.offsetWidth - this.#ruler.characters(10));
    return note && Math.min(most, this.#ruler.wanted(sheet, column, note, Number.MAX_SAFE_INTEGER));
  }

  fit(): void {
    this.#stopWaiting();
    if (this.#element.offsetWidth > 0) this.#apply(this.widths());
  }

  fitSoon(): void {
    this.#stopWaiting();
    this.#timer = window.setTimeout(() => this.fit(), SETTLE_MS);
  }

  /** Columns do not move under a user who is scrolling. */
  postpone(): void {
    if (this.#timer !== undefined) this.fitSoon();
  }

  destroy(): void {
    this.#stopWaiting();
    this.#observer.disconnect();
  }

  #stopWaiting(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}

import type { Sheet } from '@shared/rows/sheet';
import { cellText } from './cell-look';
import type { ColumnNote } from './column-notes';

const PADDING = 20;
/** These are all equally wide in the grid's font. */
const ASCII = /^[ -~]*$/;
/** About this many values are looked at for all columns together. */
const SAMPLED_CELLS = 20_000;
/** The first rows are measured whatever their length, since some scripts are twice as wide. */
const MEASURED_ROWS = 12;
/** In characters: what a long column gets even when there is no room to spare. */
const FAIR_SHARE = 42;

/** Measures text as the grid draws it, without touching the page. */
export class Ruler {
  readonly #canvas = new OffscreenCanvas(1, 1).getContext('2d');
  readonly #fontSize: number;
  readonly #character: number;

  constructor(element: HTMLElement, fontSize: number) {
    const family = getComputedStyle(element).getPropertyValue('--mantine-font-family-monospace');
    if (this.#canvas) this.#canvas.font = `${fontSize}px ${family}`;
    this.#fontSize = fontSize;
    // The font may still be loading, and its stand-in be narrower.
    this.#character = Math.max(this.#canvas?.measureText('0').width ?? 0, fontSize * 0.6);
  }

  characters(count: number): number {
    return Math.ceil(count * this.#character) + PADDING;
  }

  surelyFits(text: string, width: number): boolean {
    return this.characters(text.length) <= width && ASCII.test(text);
  }

  /** Wide enough for the heading and for the longest value among rows from all over the sheet. */
  wanted(sheet: Sheet, column: number, { marks }: ColumnNote, sampledCells = SAMPLED_CELLS): number {
    const look = sheet.columns[column] ?? { name: '', kind: 'text' };
    const step = Math.ceil((sheet.rowCount * sheet.columns.length) / sampledCells);
    let [longest, length] = [0, -1];
    for (let row = sheet.rowCount - 1; row >= 0; row -= step) {
      const value = sheet.value(row, column);
      if (typeof value === 'string' && value.length > length) [longest, length] = [row, value.length];
    }
    const rows = sheet.rowCount > 0 ? [longest, ...Array(Math.min(sheet.rowCount, MEASURED_ROWS)).keys()] : [];
    const heading = this.characters(look.name.length + 2) + marks.length * this.#fontSize * 1.6;
    const least = this.characters(look.kind === 'temporal' ? 10 : 7);
    return Math.ceil(
      Math.max(heading, least, ...rows.map((row) => this.#text(cellText(look, sheet.value(row, column))))),
    );
  }

  /** Each column gets what it wants while there is room, and the longest ones share what is left. */
  share(wanted: readonly number[], room: number): number[] {
    let [left, cap] = [room, Number.POSITIVE_INFINITY];
    for (const [index, width] of wanted.toSorted((a, b) => a - b).entries()) {
      const even = Math.floor(left / (wanted.length - index));
      if (width > even) {
        cap = Math.max(even, this.characters(FAIR_SHARE));
        break;
      }
      left -= width;
    }
    return wanted.map((width) => Math.min(width, cap));
  }

  #text(text: string): number {
    if (ASCII.test(text) || !this.#canvas) return this.characters(text.length);
    return this.#canvas.measureText(text).width + PADDING;
  }
}

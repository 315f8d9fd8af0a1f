import { HEADINGS, ROW_NUMBERS } from './grid-geometry';
import type { CellPlace } from './grid-selection';

type Key = Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

export interface GridExtent {
  rowCount: number;
  columnCount: number;
  pageRows: number;
}

/** Where a key takes the keyboard, as in a spreadsheet. Only a plain arrow leads out to a heading or a row's number. */
export function placeAfterKey(
  { key, ctrlKey, metaKey, altKey, shiftKey }: Key,
  { row, column }: CellPlace,
  { rowCount, columnCount, pageRows }: GridExtent,
): CellPlace | undefined {
  const far = ctrlKey || metaKey;
  const all = Number.POSITIVE_INFINITY;
  const step = far ? all : 1;
  const moves: Record<string, [down: number, right: number]> = {
    ArrowUp: [-step, 0],
    ArrowDown: [step, 0],
    ArrowLeft: [0, -step],
    ArrowRight: [0, step],
    PageUp: [-pageRows, 0],
    PageDown: [pageRows, 0],
    Home: [far ? -all : 0, -all],
    End: [far ? all : 0, all],
  };
  const move = moves[key];
  if (!move || altKey) return undefined;
  const leaves = key.startsWith('Arrow') && !far && !shiftKey;
  const moved = (from: number, by: number, outside: number, count: number): number =>
    by === 0 ? from : Math.min(Math.max(from + by, leaves ? outside : 0), count - 1);
  return { row: moved(row, move[0], HEADINGS, rowCount), column: moved(column, move[1], ROW_NUMBERS, columnCount) };
}

/** Whether a key would change a text field. AltGr arrives as Ctrl and Alt together, and a Mac types with Option. */
export function isTyping({ key, ctrlKey, metaKey, altKey }: Key, onMac: boolean): boolean {
  const isText = ([...key].length === 1 && key !== ' ') || ['Backspace', 'Dead', 'Process'].includes(key);
  return isText && !metaKey && (onMac ? !ctrlKey : ctrlKey === altKey);
}

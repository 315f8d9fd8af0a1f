import { formatBytes } from '@shared/base/format';
import { type CellKind, isOmitted, valueProblem } from '@shared/rows/cell';
import { geometryText } from '@shared/rows/geometry';
import type { Sheet, ShownValue } from '@shared/rows/sheet';

/** More than any column can show; laying out the rest would slow scrolling. */
const SHOWN_LENGTH = 300;
const INLINE_LENGTH = 500;
const CHARACTER_WIDTH = 7.3;
const SAMPLE_ROWS = 100;

/** One line of text for a value. A word that stands for a value is styled apart by `isPlaceholder`. */
export function cellText(kind: CellKind, value: ShownValue): string {
  if (value === null) return 'NULL';
  if (isOmitted(value)) return `${formatBytes(value.omittedBytes)}, not fetched`;
  if (typeof value !== 'string') return 'DEFAULT';
  if (value === '') return 'empty';
  const text = (kind === 'geometry' && value.length < 20_000 && value.startsWith('0x') && geometryText(value)) || value;
  const line = text
    .slice(0, SHOWN_LENGTH)
    .replace(/\r\n|[\r\n]/g, '↵')
    .replaceAll('\t', '⇥')
    .replaceAll('\0', '␀');
  return text.length > SHOWN_LENGTH ? `${line}…` : line;
}

export function isPlaceholder(value: ShownValue): boolean {
  return typeof value !== 'string' || value === '';
}

/** A one-line field would drop line breaks without a word, so such values go to the viewer. */
export function fitsOnALine(kind: CellKind, value: ShownValue): boolean {
  if (kind === 'json' || kind === 'geometry' || isOmitted(value)) return false;
  return typeof value !== 'string' || (value.length <= INLINE_LENGTH && !/[\r\n]/.test(value));
}

export function isEditedInPlace(sheet: Sheet, row: number, column: number): boolean {
  return sheet.canEdit(row, column) && fitsOnALine(sheet.columns[column]?.kind ?? 'text', sheet.value(row, column));
}

/** What a staged value should have been, when it does not fit its column. */
export function stagedProblem(sheet: Sheet, row: number, column: number): string | undefined {
  const staged = sheet.staged(row, column);
  return typeof staged === 'string' ? valueProblem(sheet.columns[column]?.kind ?? 'text', staged) : undefined;
}

export function textWidth(characters: number): number {
  return Math.ceil(characters * CHARACTER_WIDTH) + 20;
}

/** From the name and the first rows, without touching the page. */
export function columnWidth(sheet: Sheet, column: number): number {
  const { name = '', kind = 'text' } = sheet.columns[column] ?? {};
  let longest = Math.max(name.length + 2, kind === 'temporal' ? 10 : 7);
  for (let row = 0; row < Math.min(sheet.rowCount, SAMPLE_ROWS); row++) {
    longest = Math.max(longest, cellText(kind, sheet.value(row, column)).length);
  }
  return textWidth(Math.min(longest, sheet.columns.length > 2 ? 42 : 90));
}

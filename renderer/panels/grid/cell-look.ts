import { formatBytes } from '@shared/base/format';
import { readBinary } from '@shared/rows/binary-forms';
import { isOmitted, type ResultColumn, valueProblem } from '@shared/rows/cell';
import { isExpression } from '@shared/rows/edits';
import { geometryText } from '@shared/rows/geometry';
import { guessedValueProblem } from '@shared/rows/guessed-values';
import type { Sheet, ShownValue } from '@shared/rows/sheet';
import type { CellPlace } from './grid-selection';

/** More than any column can show; laying out the rest would slow scrolling. */
const SHOWN_LENGTH = 300;
const INLINE_LENGTH = 500;
/** Enough hex for that many characters of four bytes each. */
const SHOWN_DIGITS = (SHOWN_LENGTH + 1) * 8;

/** One line of text for a value. A word that stands for a value is styled apart by `isPlaceholder`. */
export function cellText(column: ResultColumn, value: ShownValue): string {
  if (value === null) return 'NULL';
  if (isOmitted(value)) return `${formatBytes(value.omittedBytes)}, not fetched`;
  if (typeof value !== 'string') return isExpression(value) ? `= ${value.expression}` : 'DEFAULT';
  const isShape = column.kind === 'geometry' && value.length < 20_000 && value.startsWith('0x');
  const text = (isShape ? geometryText(value) : readBinary(column, value, SHOWN_DIGITS)) ?? value;
  if (text === '') return 'empty';
  const line = text
    .slice(0, SHOWN_LENGTH)
    .replace(/\r\n|[\r\n]/g, '↵')
    .replaceAll('\t', '⇥')
    .replaceAll('\0', '␀');
  return text.length > SHOWN_LENGTH ? `${line}…` : line;
}

/** Bytes that are not what the rest of their column is shown as count too, so that they are not taken for text. */
export function isPlaceholder(column: ResultColumn, value: ShownValue): boolean {
  if (typeof value !== 'string') return !isExpression(value);
  return column.form && column.form !== 'hex' ? !readBinary(column, value, SHOWN_DIGITS) : value === '';
}

/** A one-line field would drop line breaks without a word, so such values go to the viewer. */
export function fitsOnALine(column: ResultColumn, value: ShownValue): boolean {
  if (column.kind === 'json' || column.kind === 'geometry' || isOmitted(value)) return false;
  if (typeof value !== 'string') return true;
  const text = (value.length < SHOWN_DIGITS && readBinary(column, value)) || value;
  return text.length <= INLINE_LENGTH && !/[\r\n]/.test(text);
}

export function isEditedInPlace(sheet: Sheet, row: number, column: number): boolean {
  const look = sheet.columns[column];
  return look !== undefined && sheet.canEdit(row, column) && fitsOnALine(look, sheet.value(row, column));
}

/** The nearest such cell in reading order, looking no further than the next row. */
export function nextEditedInPlace(sheet: Sheet, { row, column }: CellPlace, step: 1 | -1): CellPlace | undefined {
  const width = sheet.columns.length;
  const from = row * width + column;
  for (let at = from + step; at >= 0 && at < sheet.rowCount * width && Math.abs(at - from) <= width; at += step) {
    const place = { row: Math.floor(at / width), column: at % width };
    if (isEditedInPlace(sheet, place.row, place.column)) return place;
  }
  return undefined;
}

/** What a staged value should have been, when it does not fit its column. */
export function stagedProblem(sheet: Sheet, row: number, column: number): string | undefined {
  const staged = sheet.staged(row, column);
  if (typeof staged !== 'string') return undefined;
  const facts = sheet.factsOf(column);
  return valueProblem(sheet.columns[column]?.kind ?? 'text', staged) ?? (facts && guessedValueProblem(facts, staged));
}

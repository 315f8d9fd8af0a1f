import { AppError } from '../base/error';
import { readMoment } from './dates';
import { PLAIN_NUMBER } from './numbers';
import { distinctNames } from './row-formats';
import { cellText, excerpt, type SourceCell, type SourceRow } from './source-row';

/** How many rows at the top of a file are searched for its header. */
export const HEADER_SAMPLE_ROWS = 60;

export function isBlank(cell: SourceCell): boolean {
  return cell === null || cell === undefined || cell === '';
}

/** Makes `Unit Price`, `unit_price` and `unitPrice` the same. */
export function nameKey(name: string): string {
  const folded = name.normalize('NFKC').toLowerCase();
  return folded.replace(/[^\p{L}\p{N}]/gu, '') || folded;
}

function filledCount({ cells }: SourceRow): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

function matchCount({ cells }: SourceRow, known: ReadonlySet<string>): number {
  return cells.filter((cell) => typeof cell === 'string' && known.has(nameKey(cell))).length;
}

function looksLikeData(cell: SourceCell): boolean {
  const text = cellText(cell) ?? '';
  return PLAIN_NUMBER.test(text) || readMoment(text, 'dmy') !== undefined || readMoment(text, 'mdy') !== undefined;
}

/** A title, export details or a row of group names: sparser than the table below it. */
function isTitle(rows: readonly SourceRow[], index: number): boolean {
  const [row, ...below] = rows.slice(index);
  const [next] = below;
  if (!row || !next) return false;
  const filled = filledCount(row);
  const widths = below.map(filledCount).sort((a, b) => a - b);
  const width = widths[Math.floor(widths.length * 0.75)] ?? 0;
  if (filled >= width) return false;
  const setApart = next.line > row.line + 1 || /^\s*#\s/.test(cellText(row.cells[0]) ?? '');
  return filled * 2 <= width || (setApart && !next.cells.some(looksLikeData));
}

/** The position of the header among the first non-empty rows. `columns` are the target table's, if it exists. */
export function findHeader(rows: readonly SourceRow[], columns: readonly string[]): number {
  let index = 0;
  while (isTitle(rows, index)) index++;
  const known = new Set(columns.map(nameKey));
  const matches = rows.map((row) => matchCount(row, known));
  const best = Math.max(0, ...matches);
  if (best > 1 && best > (matches[index] ?? 0)) return matches.indexOf(best);

  const header = rows[index];
  const data = header?.cells.filter(looksLikeData) ?? [];
  if (header && !matches[index] && (looksLikeData(header.cells[0]) || data.length * 2 > filledCount(header))) {
    const value = excerpt(cellText(data[0]) ?? '');
    throw new AppError('unclear-header', `Line ${header.line} holds ${value}, which looks like data, not a name.`, {
      line: header.line,
      hint: `Say that the file has no header (--header-line 0), or that this is it (--header-line ${header.line}).`,
    });
  }
  return index;
}

/** A distinct, non-empty name for each cell of a header. */
export function fieldNames(cells: readonly SourceCell[]): string[] {
  return distinctNames(
    cells.map((cell, index) => cellText(cell)?.trim().replace(/\s+/g, ' ') || `column_${index + 1}`),
  );
}

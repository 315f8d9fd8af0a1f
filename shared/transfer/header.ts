import { AppError } from '../base/error';
import { readMoment } from './dates';
import { PLAIN_NUMBER } from './numbers';
import { distinctNames } from './row-formats';
import { cellText, excerpt, type SourceCell, type SourceRow } from './source-row';

/** How many rows at the top of a file are searched for its header. */
export const HEADER_SAMPLE_ROWS = 60;

const MOST_TITLE_ROWS = 30;
const MOST_HEADER_ROWS = 4;
/** A number in any regional spelling, or an amount of money. */
const FIGURE = /^[-+(\p{Sc} ]*\d[\d.,' \u00a0]*[)%\p{Sc}]?$/u;
const NO_VALUE = /^(?:#?n\/?a|n\.a\.|nan|null|none|nil|unknown|missing|tb[acd]|pending)$/i;
const DETAIL = /:$|: \S|\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|^page \d/i;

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

/** The columns in which nearly all of these rows have a number or a date. */
function typedColumns(rows: readonly SourceRow[], width: number): number[] {
  return Array.from({ length: width }, (_, column) => column).filter((column) => {
    const values = rows.map(({ cells }) => cells[column]).filter((cell) => !isBlank(cell));
    const typed = values.filter((cell) => FIGURE.test(cellText(cell) ?? '') || looksLikeData(cell));
    return typed.length > 0 && typed.length >= values.length * 0.8;
  });
}

function isName(cell: SourceCell): boolean {
  return typeof cell === 'string' && /\p{L}/u.test(cell) && !NO_VALUE.test(cell) && !looksLikeData(cell);
}

/** Only words, and some of them stand above numbers or dates. */
function namesTypedColumns(rows: readonly SourceRow[], index: number): boolean {
  const { cells = [] } = rows[index] ?? {};
  if (!cells.every((cell) => isBlank(cell) || isName(cell))) return false;
  const typed = typedColumns(rows.slice(index + 1), cells.length);
  return typed.filter((column) => isName(cells[column])).length * 2 >= Math.max(typed.length, 1);
}

/** Details of a report, such as `Account:` or `Printed 2024-01-31`, where a header would have names. */
function hasDetails({ cells, merges }: SourceRow): boolean {
  const spread = merges?.some(({ first, last }) => last > first) ?? false;
  // A form's names may all end with a colon.
  if (cells.length > 1 && cells.every((cell) => cellText(cell)?.endsWith(':'))) return false;
  return spread || cells.some((cell) => typeof cell === 'string' && DETAIL.test(cell));
}

/** Passes a block of titles that is nearly as wide as the table, which `isTitle` cannot tell from a header. */
function belowTitleBlock(rows: readonly SourceRow[], start: number): number {
  for (let index = start + 1; index < Math.min(rows.length - 1, start + MOST_TITLE_ROWS); index++) {
    const [before, row, next] = rows.slice(index - 1, index + 2) as [SourceRow, SourceRow, SourceRow];
    const filled = filledCount(row);
    const isWidest = rows.slice(index + 1).every((below) => filledCount(below) <= filled + 1);
    if (filled < 2 || !isWidest || filled < filledCount(next) - 1) continue;
    if (!row.cells.every((cell) => isBlank(cell) || isName(cell)) || endsWithColon(row)) continue;
    const above = rows.slice(start, index);
    const narrower = above.every((title) => filledCount(title) < filled);
    if (narrower && above.every(hasDetails) && filled >= filledCount(next)) return index;
    if (!namesTypedColumns(rows, index)) continue;
    // A header that lacks a name is narrower too, but the row below it would not be all names.
    const allNamed = typedColumns(rows.slice(index + 1), row.cells.length).every((at) => isName(row.cells[at]));
    const setApart = above.length > 1 && row.line > before.line + 1 && next.line === row.line + 1;
    const details = above.every((title) => filledCount(title) < filled || hasDetails(title));
    if (allNamed && (details || (setApart && !namesTypedColumns(rows.slice(0, index), start)))) return index;
  }
  return start;
}

function endsWithColon({ cells }: SourceRow): boolean {
  return cells.some(
    (cell, at) => typeof cell === 'string' && cell.endsWith(':') && !cellText(cells[at + 1])?.endsWith(':'),
  );
}

/** Whether a row holds group names without which the names in the next are incomplete or repeat. */
function groupsNextRow(rows: readonly SourceRow[], index: number): boolean {
  const [upper, lower] = [rows[index], rows[index + 1]];
  if (!upper || !lower || lower.line !== upper.line + 1 || endsWithColon(upper)) return false;
  const names = lower.cells.flatMap((cell) => cellText(cell) || []);
  const width = lower.cells.findLastIndex((cell) => !isBlank(cell)) + 1;
  const spans = upper.merges?.filter(({ first, last }) => last > first) ?? [];
  if (spans.some(({ first, last }) => first === 0 && last >= width - 1)) return false;
  if (spans.length > 0 && upper.merges?.some(({ lastLine }) => lastLine >= lower.line)) return true;
  if (filledCount(upper) < 2 && !isBlank(upper.cells[0])) return false;
  const completes = upper.cells.some((cell, at) => !isBlank(cell) && isBlank(lower.cells[at]));
  if (!completes && new Set(names).size === names.length) return false;
  if (spans.length > 0) return spans.every(({ first, last }) => !lower.cells.slice(first, last + 1).some(isBlank));
  const hasGroup = lower.cells.some((cell, at) => at > 0 && !isBlank(cell) && isBlank(upper.cells[at]));
  return hasGroup && namesTypedColumns(rows, index + 1);
}

/** How many rows the header that starts at `index` has. */
export function headerHeight(rows: readonly SourceRow[], index: number): number {
  let height = 1;
  while (height < MOST_HEADER_ROWS && groupsNextRow(rows, index + height - 1)) height++;
  return height;
}

/** One name for each column from several rows: `Sales` over `Q1` and `Q2` gives `Sales Q1` and `Sales Q2`. */
export function joinHeader(rows: readonly SourceRow[]): SourceCell[] {
  if (rows.length === 1) return (rows[0] as SourceRow).cells;
  const parts = Array.from({ length: Math.max(...rows.map(({ cells }) => cells.length)) }, () => new Set<string>());
  for (const [level, { cells, merges }] of rows.entries()) {
    let group = '';
    for (const [column, names] of parts.entries()) {
      const hasBelow = (at: number): boolean => !isBlank(rows[level + 1]?.cells[at]);
      // Text has no merged cells, so there a group reaches to the next one.
      const continues = merges
        ? merges.some(({ first, last }) => first < column && column <= last)
        : hasBelow(column) && hasBelow(column - 1);
      group = cellText(cells[column])?.trim() || (continues ? group : '');
      if (group) names.add(group);
    }
  }
  return parts.map((names) => [...names].join(' '));
}

/** The position of the header among the first non-empty rows. `columns` are the target table's, if it exists. */
export function findHeader(rows: readonly SourceRow[], columns: readonly string[]): number {
  let index = 0;
  while (isTitle(rows, index) && !groupsNextRow(rows, index)) index++;
  if (!groupsNextRow(rows, index)) {
    const below = belowTitleBlock(rows, index);
    index = below > index && groupsNextRow(rows, below - 1) ? below - 1 : below;
  }
  const known = new Set(columns.map(nameKey));
  const matches = rows.map((row) => matchCount(row, known));
  const best = Math.max(0, ...matches);
  const joined = rows[index] ? joinHeader(rows.slice(index, index + headerHeight(rows, index))) : [];
  if (best > 1 && best > matchCount({ line: 0, cells: joined }, known)) return matches.indexOf(best);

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

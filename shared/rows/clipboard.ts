import { AppError } from '../base/error';
import { CsvReader } from '../transfer/csv-reader';
import { unguardFormula } from '../transfer/formula-guard';
import { type FormatKind, formatRows, type RowFormat } from '../transfer/row-formats';
import { writeBinary } from './binary-forms';
import { type CellKind, isOmitted, type ResultColumn } from './cell';
import { type CellEdit, isExpression, type RowEdits, withCells } from './edits';
import { columnsOf, rowsOf } from './selection';
import { type CellRange, indexesFrom, type Sheet } from './sheet';

/** More would be slow to stage and to review; importing a file is the way. */
const MAX_PASTED_CELLS = 50_000;

const FORMAT_KINDS: Record<CellKind, FormatKind> = {
  text: 'text',
  integer: 'integer',
  decimal: 'decimal',
  float: 'float',
  double: 'float',
  temporal: 'date',
  json: 'json',
  bits: 'integer',
  binary: 'binary',
  geometry: 'binary',
};

export function formatKindOf(kind: CellKind): FormatKind {
  return FORMAT_KINDS[kind];
}

/** Files and other programs take a BIT as the number that it is. */
export function portableValue(kind: CellKind, value: string | null): string | null {
  return kind === 'bits' && value !== null && /^[01]+$/.test(value) ? BigInt(`0b${value}`).toString() : value;
}

/** A binary cell goes with its bytes and with what it was shown as, since it may be pasted into either kind of column. */
export type CopiedCell = string | null | { hex: string; text: string };

/** Separate ranges give the cells where their rows and columns cross. */
export function rangeValues(sheet: Sheet, ranges: readonly CellRange[]): CopiedCell[][] {
  const columns = columnsOf(ranges);
  return rowsOf(ranges).map((row) =>
    columns.map((column) => {
      const value = sheet.value(row, column);
      if (isOmitted(value)) {
        throw new AppError('value-too-large', 'The selection holds a value that was too large to fetch.', {
          hint: 'Export the rows instead, or leave that column out.',
        });
      }
      if (isExpression(value)) {
        throw new AppError(
          'no-value-yet',
          `The selection holds ${value.expression}, which has no value until it is saved.`,
        );
      }
      if (typeof value !== 'string') return null;
      return sheet.columns[column]?.kind === 'binary' ? { hex: value, text: sheet.text(row, column) ?? value } : value;
    }),
  );
}

/** `cells` is what Ctrl+C gives: tab-separated without names, and one cell as its bare text. */
export function formatRange(
  sheet: Sheet,
  range: CellRange | readonly CellRange[],
  format: RowFormat | 'cells',
): string {
  const ranges = [range].flat();
  const indexes = columnsOf(ranges);
  const isReadable = ({ form = 'hex' }: ResultColumn): boolean => form !== 'hex' && format !== 'insert';
  const chosen = indexes
    .flatMap((index) => sheet.columns[index] ?? [])
    .map((column): ResultColumn => (isReadable(column) ? { ...column, kind: 'text' } : column));
  const rows = rangeValues(sheet, ranges).map((row) =>
    row.map((value, index) => {
      const kind = chosen[index]?.kind ?? 'text';
      if (typeof value === 'object' && value) return kind === 'text' ? value.text : value.hex;
      return portableValue(kind, value);
    }),
  );
  if (format === 'cells' && rows.length === 1 && chosen.length === 1) return rows[0]?.[0] ?? '';
  const columns = chosen.map(({ name, kind, origin }) => ({
    name: format === 'insert' ? (origin?.column ?? name) : name,
    kind: formatKindOf(kind),
  }));
  if (format === 'cells') return formatRows('tsv', columns, rows, { header: false }).replace(/\n$/, '');
  const table = chosen.find(({ origin }) => origin)?.origin?.table;
  if (format !== 'insert') return formatRows(format, columns, rows);
  // The server refuses a value for a generated column.
  const isKept = (_: unknown, index: number): boolean => !sheet.factsOf(indexes[index] ?? -1)?.generated;
  return formatRows(
    format,
    columns.filter(isKept),
    rows.map((row) => row.filter(isKept)),
    { table },
  );
}

/** What was on the clipboard. `exact` cells came from a grid of ours and need no interpreting. */
export interface Pasted {
  rows: CopiedCell[][];
  exact: boolean;
}

/** Reads a spreadsheet's tab-separated text. Text with a stray quotation mark is taken as it stands. */
export function parsePasted(text: string): Pasted {
  const read = (quotes: boolean): string[][] => {
    const reader = new CsvReader('\t', quotes);
    return [...reader.push(text), ...reader.end()].map(({ cells }) => cells.map(unguardFormula));
  };
  if (!/[\t\r\n]/.test(text)) return { rows: [[text]], exact: false };
  try {
    return { rows: read(true), exact: false };
  } catch {
    return { rows: read(false), exact: false };
  }
}

/** A spreadsheet has no NULL. An empty cell means it wherever the empty string could not be stored. */
function interpret(column: ResultColumn | undefined, cell: CopiedCell, exact: boolean): string | null {
  if (cell === null) return null;
  const kind = column?.kind ?? 'text';
  if (typeof cell === 'object') return kind === 'binary' || kind === 'geometry' ? cell.hex : cell.text;
  if (!exact && cell === '' && column?.paddedTo) return null;
  const text = writeBinary(column ?? {}, cell);
  if (exact || kind === 'text') return text;
  if (text === '' || text === 'NULL' || text === '\\N') return null;
  return kind === 'bits' && /^\d+$/.test(text) ? BigInt(text).toString(2) : text;
}

function refuse(message: string, hint: string): never {
  throw new AppError('bad-paste', `${message} Nothing was pasted.`, { hint });
}

/** One value fills the selection; more start at its corner. A paste that begins in a new row adds rows as it needs. */
export function withPasted(edits: RowEdits, sheet: Sheet, range: CellRange, { rows, exact }: Pasted): RowEdits {
  const single = rows.length === 1 && rows[0]?.length === 1 ? rows[0][0] : undefined;
  const block =
    single === undefined
      ? rows
      : indexesFrom(range.top, range.bottom).map(() => indexesFrom(range.left, range.right).map(() => single));
  const width = block.reduce((most, row) => Math.max(most, row.length), 0);
  const adding = single === undefined ? range.top < sheet.newRows || sheet.rowCount === 0 : sheet.rowCount === 0;
  if (block.length * width > MAX_PASTED_CELLS)
    refuse('That is more than 50,000 cells.', 'Import it from a file instead.');
  if (range.left + width > sheet.columns.length) {
    refuse(`The clipboard has ${width} columns, which do not fit here.`, 'Start further to the left.');
  }
  if (!adding && range.top + block.length > sheet.rowCount) {
    refuse(
      `The clipboard has ${block.length} rows, which do not fit here.`,
      'To add rows, choose Add row and paste into it.',
    );
  }
  const cells = block.flatMap((values, down) =>
    values.flatMap((text, across): CellEdit[] => {
      const [row, column] = [range.top + down, range.left + across];
      if (!(adding ? sheet.isWritableInNewRows(column) : sheet.canEdit(row, column))) return [];
      const edit = sheet.edit(row, column, interpret(sheet.columns[column], text, exact));
      return [adding ? { ...edit, row, unchanged: false } : edit];
    }),
  );
  return withCells(edits, cells);
}

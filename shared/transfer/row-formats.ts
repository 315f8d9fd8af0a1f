import { quoteForAnyMode, quoteId } from '../sql/quote';
import { guardFormula } from './formula-guard';

export type FormatKind = 'integer' | 'decimal' | 'float' | 'text' | 'json' | 'date' | 'binary';

export interface FormatColumn {
  name: string;
  kind: FormatKind;
}

/** The server's exact text. Bytes are `0x` and hex digits; a BIT is an integer. */
export type FormatRow = readonly (string | null)[];

/** Text in three parts, so that rows can be written as they arrive. */
export interface RowFormatter {
  head: string;
  row(row: FormatRow): string;
  foot(): string;
}

export type RowFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'markdown' | 'insert';

export interface FormatOptions {
  /** CSV and TSV: write the column names first. The default is to. */
  header?: boolean;
  /** CSV and TSV: put an apostrophe before text that starts like a formula. The default is to. */
  guardFormulas?: boolean;
  separator?: string;
  lineEnd?: string;
  /** INSERT: the table's name. */
  table?: string;
}

const INSERT_CHARACTERS = 512 * 1024;
const INSERT_ROWS = 500;

export function isNumericKind(kind: FormatKind): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'float';
}

/** `SELECT 7 AS id, 8 AS id` gives `id` and `id_2`, where a format needs distinct names. */
export function distinctNames(names: readonly string[]): string[] {
  const written = new Set(names.map((name) => name.toLowerCase()));
  const taken = new Set<string>();
  return names.map((base) => {
    let name = base;
    const clashes = (key: string): boolean => taken.has(key) || (name !== base && written.has(key));
    for (let copy = 2; clashes(name.toLowerCase()); copy++) name = `${base}_${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** NULL is nothing at all. Quotes mark the empty string, and text that could be taken for NULL or trimmed. */
function separated(columns: readonly FormatColumn[], separator: string, options: FormatOptions): RowFormatter {
  const { header = true, guardFormulas = true, lineEnd = '\n' } = options;
  // Other separators are quoted too, so that no reader's guess can split a cell.
  const needsQuotes = separator === '\t' ? /^$|^\s|\s$|["\r\n\t]|^\\N$|^NULL$/ : /^$|^\s|\s$|["\r\n\t,;|]|^\\N$|^NULL$/;
  const text = (value: string): string => {
    const safe = guardFormulas ? guardFormula(value) : value;
    return needsQuotes.test(safe) || safe.includes(separator) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const numeric = columns.map(({ kind }) => isNumericKind(kind));
  return {
    head: header ? columns.map(({ name }) => text(name)).join(separator) + lineEnd : '',
    row: (row) => {
      // A row of nothing but NULLs would read back as an empty line.
      if (header && row.every((value) => value === null)) return row.map(() => '\\N').join(separator) + lineEnd;
      const cells = row.map((value, index) => (value === null ? '' : numeric[index] ? value : text(value)));
      return cells.join(separator) + lineEnd;
    },
    foot: () => '',
  };
}

function isJsonContainer(text: string): boolean {
  if (!/^[[{].*[\]}]$/.test(text)) return false;
  try {
    return JSON.parse(text) !== null;
  } catch {
    return false;
  }
}

/** Most JSON readers hold numbers as doubles, so what a double would change is written as a string. */
function jsonValue(value: string | null, kind: FormatKind): string {
  if (value === null) return 'null';
  const bare =
    (kind === 'integer' && Number.isSafeInteger(Number(value)) && !/^0\d/.test(value)) ||
    (kind === 'float' && !/^0\d/.test(value)) ||
    (kind === 'json' && isJsonContainer(value));
  return bare ? value : JSON.stringify(value);
}

function json(columns: readonly FormatColumn[], lines: boolean): RowFormatter {
  const keys = distinctNames(columns.map(({ name }) => name)).map((name) => JSON.stringify(name));
  const object = (row: FormatRow): string =>
    `{${columns.map(({ kind }, index) => `${keys[index]}:${jsonValue(row[index] ?? null, kind)}`).join(',')}}`;
  if (lines) return { head: '', row: (row) => `${object(row)}\n`, foot: () => '' };
  let count = 0;
  return {
    head: '[',
    row: (row) => `${count++ > 0 ? ',' : ''}\n  ${object(row)}`,
    foot: () => (count > 0 ? '\n]\n' : ']\n'),
  };
}

function markdown(columns: readonly FormatColumn[]): RowFormatter {
  const cell = (value: string | null): string =>
    value === null ? '*NULL*' : value.replace(/[\\`*|<>[\]&~]|\b_|_\b/g, '\\$&').replace(/\r\n|\r|\n/g, '<br>');
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  const rule = columns.map(({ kind }) => (isNumericKind(kind) ? '---:' : '---'));
  return {
    head: line(columns.map(({ name }) => cell(name))) + line(rule),
    row: (row) => line(row.map(cell)),
    foot: () => '',
  };
}

/** A literal that means the same in every sql_mode. */
export function sqlLiteral(value: string | null, kind: FormatKind): string {
  if (value === null) return 'NULL';
  if (kind === 'binary') return `X'${value.slice(2)}'`;
  if (kind === 'float' && value === '-0') return '-0e0';
  return isNumericKind(kind) ? value : quoteForAnyMode(value);
}

function inserts(columns: readonly FormatColumn[], table: string): RowFormatter {
  const names = distinctNames(columns.map(({ name }) => name)).map(quoteId);
  const opening = `INSERT INTO ${quoteId(table)} (${names.join(', ')}) VALUES\n`;
  let rows = 0;
  let length = 0;
  return {
    head: '',
    row: (row) => {
      const tuple = `  (${columns.map(({ kind }, index) => sqlLiteral(row[index] ?? null, kind)).join(', ')})`;
      const full = rows >= INSERT_ROWS || length + tuple.length > INSERT_CHARACTERS;
      const before = rows === 0 ? opening : full ? `;\n${opening}` : ',\n';
      if (full) rows = length = 0;
      rows++;
      length += tuple.length;
      return before + tuple;
    },
    foot: () => (rows > 0 ? ';\n' : ''),
  };
}

export function rowFormatter(
  format: RowFormat,
  columns: readonly FormatColumn[],
  options: FormatOptions = {},
): RowFormatter {
  switch (format) {
    case 'csv':
      return separated(columns, options.separator ?? ',', options);
    case 'tsv':
      return separated(columns, '\t', options);
    case 'json':
    case 'jsonl':
      return json(columns, format === 'jsonl');
    case 'markdown':
      return markdown(columns);
    case 'insert':
      return inserts(columns, options.table ?? 'result');
  }
}

/** All the rows as one text, for the clipboard. */
export function formatRows(
  format: RowFormat,
  columns: readonly FormatColumn[],
  rows: readonly FormatRow[],
  options: FormatOptions = {},
): string {
  const formatter = rowFormatter(format, columns, options);
  return formatter.head + rows.map((row) => formatter.row(row)).join('') + formatter.foot();
}

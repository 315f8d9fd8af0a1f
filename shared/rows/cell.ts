import { AppError } from '../base/error';
import { has } from '../sql/capabilities';
import type { Flavor } from '../sql/flavor';
import { SQL_NUMBER } from '../sql/parameters';
import { quoteString, type SqlMode } from '../sql/quote';
import { type BinaryLook, isHex } from './binary-forms';

export type CellKind =
  | 'text'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'double'
  | 'temporal'
  | 'json'
  /** Ones and zeros. */
  | 'bits'
  /** `0x` and hex digits. */
  | 'binary'
  /** As `binary`: the SRID, then WKB. */
  | 'geometry';

/** Exact text, SQL NULL, or only the size of a value that is too large to send to the window. */
export type Cell = string | null | { omittedBytes: number };

export interface ResultColumn extends BinaryLook {
  name: string;
  kind: CellKind;
  /** Absent for an expression. `alias` is what the query calls the table. */
  origin?: { database: string; table: string; column: string; alias?: string };
  /** A FLOAT in the server's own text, which has six digits and may not be the stored value. */
  rounded?: boolean;
}

export interface Dialect {
  readonly mode: SqlMode;
  readonly flavor: Flavor;
}

export function isNumeric(kind: CellKind): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'float' || kind === 'double';
}

export function isOmitted(cell: unknown): cell is { omittedBytes: number } {
  return typeof cell === 'object' && cell !== null && 'omittedBytes' in cell;
}

/** The columns' names, with a number after any that repeats. */
export function columnLabels(columns: readonly { name: string }[]): string[] {
  const taken = new Set<string>();
  return columns.map(({ name }) => {
    let label = name;
    for (let number = 2; taken.has(label); number++) label = `${name} (${number})`;
    taken.add(label);
    return label;
  });
}

const WELL_KNOWN_TEXT = /^(?:SRID=(\d+);)?\s*([A-Z]+\s*(?:\(.*\)|EMPTY))$/is;

/** Why `text` cannot be a value of this kind; undefined when it can. The server would round some of these in silence. */
export function valueProblem(kind: CellKind, text: string): string | undefined {
  if (kind === 'integer') return /^[-+]?\d+$/.test(text.trim()) ? undefined : 'a whole number';
  if (isNumeric(kind)) return SQL_NUMBER.test(text.trim()) ? undefined : 'a number such as 1234.5';
  if (kind === 'temporal' && /^\s*[a-z]/i.test(text)) return 'a date or a time, or choose “Set to an expression”';
  if (kind === 'bits') return /^[01]+$/.test(text) ? undefined : 'ones and zeros';
  if (kind === 'binary') return isHex(text) ? undefined : 'hex such as 0xFF00';
  if (kind === 'geometry') return isHex(text) || WELL_KNOWN_TEXT.test(text) ? undefined : 'text such as POINT(1 2)';
  return undefined;
}

/** `furtherProblem` is one that the column's exact type has with a text that suits its kind. */
export function assertValue(column: { name: string; kind: CellKind }, text: string, furtherProblem?: string): void {
  const wanted = valueProblem(column.kind, text) ?? furtherProblem;
  if (!wanted) return;
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  throw new AppError('bad-value', `“${shown}” does not fit ${column.name}.`, { hint: `Enter ${wanted}.` });
}

/** SQL that stores this value. */
export function cellLiteral(
  column: { name: string; kind: CellKind; srid?: number },
  text: string | null,
  dialect: Dialect,
): string {
  if (text === null) return 'NULL';
  assertValue(column, text);
  const { kind } = column;
  if (isNumeric(kind)) return text.trim();
  if (kind === 'bits') return `b'${text}'`;
  if ((kind === 'binary' || kind === 'geometry') && isHex(text)) return `X'${text.slice(2)}'`;
  if (kind !== 'geometry') return quoteString(text, dialect.mode);
  const [, srid = column.srid ?? 0, shape = ''] = WELL_KNOWN_TEXT.exec(text) ?? [];
  const order = has(dialect.flavor, 'axisOrder') ? ", 'axis-order=long-lat'" : '';
  return `ST_GeomFromText(${quoteString(shape, dialect.mode)}, ${srid}${order})`;
}

/** SQL that compares equal to this value once stored. The server compares a FLOAT as a double. */
export function comparableLiteral(column: { name: string; kind: CellKind }, text: string, dialect: Dialect): string {
  const literal = cellLiteral(column, text, dialect);
  const stored = Math.fround(Number(literal));
  return column.kind === 'float' && Number.isFinite(stored) ? stored.toExponential() : literal;
}

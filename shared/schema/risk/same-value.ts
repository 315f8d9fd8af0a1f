import { familyOf, hasCharset, isOfFamily } from '../model';
import { isNumberType } from '../plan';
import type { Stored } from './conversions';

// What it means for a value to read the same in two types. Nothing here predicts a conversion: the server has made it.

/** A column of a query, with its type. */
export interface Cell extends Stored {
  readonly sql: string;
}

function isBytes({ type }: Stored): boolean {
  return isOfFamily(type.name, 'binary', 'blob', 'spatial');
}

function bytesOf({ sql }: Cell): string {
  return `CAST(${sql} AS BINARY)`;
}

function textOf(cell: Cell): string {
  if (isBytes(cell)) return bytesOf(cell);
  return `CAST(CONVERT(${cell.sql}${cell.type.name === 'bit' ? ' + 0' : ''} USING utf8mb4) AS BINARY)`;
}

/** `1.50` is 1.5, and midnight is the day itself. */
function trimmed(text: string): string {
  const short = `IF(LOCATE('.', ${text}), TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM ${text})), ${text})`;
  return `TRIM(TRAILING ' 00:00:00' FROM ${short})`;
}

function sameNumber(a: Cell, b: Cell): string {
  const isFloat = ({ type }: Cell): boolean => familyOf(type.name) === 'float';
  const isAlike = a.type.name === b.type.name && a.type.scale === b.type.scale;
  if (isAlike || !(isFloat(a) || isFloat(b))) return `${a.sql} + 0 <=> ${b.sql} + 0`;
  // A float is taken as it is shown, because comparing with one would round the other side too.
  const shown = (cell: Cell): string => (isFloat(cell) ? `CONCAT(${cell.sql})` : `(${cell.sql} + 0)`);
  const exactly = (cell: Cell): string => `CAST(${shown(cell)} AS DECIMAL(65, 30))`;
  const roughly = `${shown(a)} + 0e0 <=> ${shown(b)} + 0e0`;
  return isFloat(a) && isFloat(b) ? roughly : `${roughly} AND ${exactly(a)} <=> ${exactly(b)}`;
}

function sameReading(a: Cell, b: Cell): string {
  const either = (test: (cell: Cell) => boolean): boolean => test(a) || test(b);
  const both = (test: (cell: Cell) => boolean): boolean => test(a) && test(b);
  const sameBytes = `${bytesOf(a)} <=> ${bytesOf(b)}`;
  if (both(({ type }) => isNumberType(type))) return sameNumber(a, b);
  if (both(({ type }) => /^(date|datetime|timestamp)$/.test(type.name))) return `${a.sql} <=> ${b.sql}`;
  if (both(isBytes) || (both(({ type }) => hasCharset(type.name)) && a.encoding.charset === b.encoding.charset))
    return sameBytes;
  const texts = [`${textOf(a)} <=> ${textOf(b)}`];
  if (either(isBytes) && !either(({ type }) => type.name === 'bit')) texts.push(sameBytes);
  if (either(({ type }) => isNumberType(type) || familyOf(type.name) === 'temporal')) {
    const unpadded = (cell: Cell): Cell =>
      cell.type.zerofill || cell.type.name === 'year' ? { ...cell, sql: `${cell.sql} + 0` } : cell;
    texts.push(`${trimmed(textOf(unpadded(a)))} <=> ${trimmed(textOf(unpadded(b)))}`);
  }
  return texts.join(' OR ');
}

/** SQL that is true, and never NULL, when the two cells hold one value. */
export function readsSame(a: Cell, b: Cell): string {
  return `((${a.sql} IS NULL) = (${b.sql} IS NULL) AND (${sameReading(a, b)}))`;
}

/** The start of a value, as text for a person. */
export function shownValue({ sql, type }: Pick<Cell, 'sql' | 'type'>): string {
  if (isOfFamily(type.name, 'text', 'json')) return `LEFT(${sql}, 500)`;
  if (isOfFamily(type.name, 'binary', 'blob', 'spatial')) return `HEX(LEFT(${sql}, 100))`;
  return type.name === 'bit' ? `${sql} + 0` : sql;
}

/** SQL that gives the literal with which another server gets exactly this value. */
export function literalOf(cell: Cell): string {
  const { sql, type, encoding } = cell;
  const hex = (lead: string): string => `CONCAT('${lead}x''', HEX(${bytesOf(cell)}), '''')`;
  let literal = `CONCAT('''', ${sql}, '''')`;
  if (isBytes(cell)) literal = hex('');
  else if (isOfFamily(type.name, 'enum', 'bit')) literal = `CONCAT(CAST(${sql} + 0 AS UNSIGNED))`;
  else if (isOfFamily(type.name, 'char', 'text', 'json')) literal = hex(`_${encoding.charset ?? 'utf8mb4'} `);
  else if (type.name === 'float') literal = `CONCAT(${sql} + 0e0)`;
  return `IFNULL(${literal}, 'NULL')`;
}

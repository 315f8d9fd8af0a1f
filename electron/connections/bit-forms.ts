import { isUtf8 } from 'node:buffer';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { type Token, tokenize, tokenValue } from '@shared/sql/lexer';
import type { SqlMode } from '@shared/sql/quote';
import iconv from 'iconv-lite';
import type { Column } from './protocol/replies';

// A BIT column arrives as bytes, but some expressions of one as decimal digits, and the description of the result
// does not always say which. Most cells can be read in only one way. For the rest, the statement decides.

const BIT = 16;
const BINARY_FLAG = 128;
const GIVE_DIGITS = /\b(?:COALESCE|IFNULL|GREATEST|LEAST|ANY_VALUE)\s*\(/i;

interface Reading {
  flavor: Flavor;
  mode: SqlMode;
}

/** The item of a select list that ends just before `end`. */
function itemBefore(tokens: readonly Token[], end: number): string {
  let start = end;
  for (let depth = 0; start > 0; start--) {
    const { text, upper } = tokens[start - 1] as Token;
    if (depth === 0 && (text === ',' || text === '(' || upper === 'SELECT')) break;
    depth += text === ')' ? 1 : text === '(' ? -1 : 0;
  }
  return tokens
    .slice(start, end)
    .map(({ text }) => text)
    .join(' ');
}

/** What the statement says of the column. An expression without an alias is its own name. */
function expressionOf({ name, orgName }: Column, sql: string, reading: Reading): string {
  const tokens = tokenize(sql, reading);
  const names = [name.toLowerCase(), orgName.toLowerCase()];
  const items = tokens.flatMap((token, at) =>
    names.includes(tokenValue(token, reading.mode).toLowerCase()) && /^(?:AS|END|\))$/i.test(tokens[at - 1]?.text ?? '')
      ? [itemBefore(tokens, at)]
      : [],
  );
  return items.join(', ') || name;
}

function comesAsDigits(column: Column, sql: string, reading: Reading): boolean {
  if (has(reading.flavor, 'flaggedBitExpressions')) {
    if (!(column.flags & BINARY_FLAG)) return false;
    return !/\bUNION\s+ALL\b/i.test(sql) && !/\bOVER\b/i.test(expressionOf(column, sql, reading));
  }
  const isFromWorkTable = column.orgName !== '' && column.table === '';
  const isFromView = column.orgTable !== '';
  return !isFromWorkTable && (isFromView || GIVE_DIGITS.test(expressionOf(column, sql, reading)));
}

/** Says of each BIT expression among the columns of `sql` how it is expected to arrive. */
export function markBitForms(columns: readonly Column[], sql: string | Uint8Array, reading: Reading): void {
  for (const column of columns) {
    if (column.type !== BIT || (column.database && column.orgTable)) continue;
    const text = typeof sql === 'string' ? sql : Buffer.from(sql).toString();
    column.bitForm = comesAsDigits(column, text, reading) ? 'digits' : 'bytes';
  }
}

/** On their way through IF, CASE or a subquery, MySQL takes the bytes for latin1 and converts them to UTF-8. */
function unconverted(cell: Buffer): Buffer {
  const byteOf = (character: string): number =>
    character <= '\xff' ? character.charCodeAt(0) : (iconv.encode(character, 'cp1252')[0] as number);
  return Buffer.from([...cell.toString()].map(byteOf));
}

export function bitValue({ bitForm, length }: Column, buffer: Buffer, start: number, end: number): bigint {
  const numberOf = (bytes: Buffer): bigint => BigInt(`0x0${bytes.toString('hex')}`);
  const cell = buffer.subarray(start, end);
  if (!bitForm) return numberOf(cell);
  const fits = cell.length <= Math.ceil(length / 8) && numberOf(cell) >> BigInt(length) === 0n;
  const text = cell.toString('latin1');
  if (/^(?:0|[1-9]\d*)$/.test(text)) return bitForm === 'bytes' && fits ? numberOf(cell) : BigInt(text);
  return numberOf(!fits && isUtf8(cell) ? unconverted(cell) : cell);
}

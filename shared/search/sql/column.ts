import { quoteId } from '../../sql/quote';
import type { Slot, ValueType } from '../schema';
import type { SqlValue } from './source';

/** A column of a table or view, as information_schema describes it. */
export interface ColumnInfo {
  name: string;
  dataType: string;
  charset: string | null;
  primary: boolean;
}

/** Each table's or view's columns, by its name. */
export type Columns = Map<string, ColumnInfo[]>;

const EXACT_NUMBER = /^(?:(?:tiny|small|medium|big)?int|decimal|year)$/;

export function findColumn(columns: Columns, table: string, name: string): ColumnInfo | undefined {
  return columns.get(table)?.find((column) => column.name.toLowerCase() === name.toLowerCase());
}

/** Undefined for what cannot be searched: bytes and shapes. */
export function naturalType({ dataType }: ColumnInfo): ValueType | undefined {
  if (EXACT_NUMBER.test(dataType) || /^(?:float|double|bit)$/.test(dataType)) return 'number';
  if (/^(?:date|datetime|timestamp)$/.test(dataType)) return 'date';
  return /^(?:(?:var)?char|\w*text|enum|set|json|time|uuid|inet[46])$/.test(dataType) ? 'text' : undefined;
}

export function columnValue(alias: string, column: ColumnInfo, type: ValueType = 'text'): SqlValue {
  const sql = `${alias}.${quoteId(column.name)}`;
  const { dataType } = column;
  if (type === 'date' && dataType === 'timestamp') return { sql: `FLOOR(UNIX_TIMESTAMP(${sql}))`, numeric: true };
  if (slotFor(column, type).wallClock) return { sql: `TIMESTAMPDIFF(SECOND, '1970-01-01', ${sql})`, numeric: true };
  if (dataType === 'bit') return { sql: `(${sql} + 0)`, numeric: true };
  if (EXACT_NUMBER.test(dataType)) return { sql, numeric: true };
  if (!naturalType(column)) return { sql: `CONVERT(HEX(${sql}) USING utf8mb4)` };
  // An ENUM would be sorted by its number, and a FLOAT compared by digits that it does not show.
  const isText = /char|text/.test(dataType);
  return {
    sql: column.charset === 'utf8mb4' && isText ? sql : `CONVERT(${sql} USING utf8mb4)`,
    ...(isText && alias === 'e' && { ownText: column.name }),
  };
}

export function slotFor(column: ColumnInfo, type: ValueType, list?: number): Slot {
  // A date declared on a number column is in Unix seconds; on any other it is read as a DATETIME.
  const wallClock = type === 'date' && column.dataType !== 'timestamp' && naturalType(column) !== 'number';
  return { type, list, wallClock };
}

import { type Column, familyOf, hasCharset, type Index, storedColumns, type Table } from '@shared/schema/model';
import { isNumeric } from '@shared/schema-edit/columns';
import { quoteForAnyMode, quoteId } from '@shared/sql/quote';
import type { Condition } from './conditions';
import type { Value } from './values';

/** Values by column name. */
export type Row = Map<string, Value>;

export function holdsBytes({ type }: Column): boolean {
  return ['binary', 'blob'].includes(familyOf(type.name));
}

/** Reads a column in the form that `Value` has. */
export function readSql(column: Column): string {
  const name = quoteId(column.name);
  return holdsBytes(column) ? `HEX(${name})` : column.type.name === 'bit' ? `${name} + 0` : name;
}

function literal(column: Column, value: Value = null): string {
  if (value === null) return 'NULL';
  const { name } = column.type;
  if (isNumeric(name) || name === 'bit' || name === 'year') return value;
  if (holdsBytes(column)) return `X'${value}'`;
  if (familyOf(name) !== 'spatial') return quoteForAnyMode(value);
  return `ST_GeomFromText(${quoteForAnyMode(value)}${column.srid === undefined ? '' : `, ${column.srid}`})`;
}

export function insertSql(table: Table, rows: readonly Row[]): string {
  const columns = storedColumns(table);
  const tuples = rows.map((row) => `(${columns.map((column) => literal(column, row.get(column.name))).join(', ')})`);
  const names = columns.map(({ name }) => quoteId(name)).join(', ');
  return `INSERT INTO ${quoteId(table.name)} (${names}) VALUES\n  ${tuples.join(',\n  ')}`;
}

/** The value as the column would hold it, so that it compares as it will once it is stored. */
function typed(table: Table, column: Column, value: Value | undefined): string {
  const text = literal(column, value);
  const { name } = column.type;
  if (['date', 'time', 'datetime', 'timestamp'].includes(name))
    return `CAST(${text} AS ${name === 'timestamp' ? 'datetime' : name})`;
  if (name === 'json') return `CAST(${text} AS JSON)`;
  if (!hasCharset(name)) return text;
  const { charset, collation } = column.charset || column.collation ? column : table.options;
  const converted = `CONVERT(${text} USING ${charset ?? collation?.split('_')[0] ?? 'utf8mb4'})`;
  return collation ? `${converted} COLLATE ${quoteId(collation)}` : converted;
}

function takenSql(table: Table, { parts }: Index): string {
  const matches = parts.map(({ column = '', length }) => {
    const side = (alias: string): string =>
      length ? `LEFT(${alias}.${quoteId(column)}, ${length})` : `${alias}.${quoteId(column)}`;
    return `${side('present')} = ${side('candidate')}`;
  });
  return `EXISTS (SELECT 1 FROM ${quoteId(table.name)} AS present WHERE ${matches.join(' AND ')})`;
}

/**
 * A query that gives, for each row in order, 1 for each condition that it fails and then for each key that is taken.
 * The value of each condition's equation follows.
 */
export function verdictSql(
  table: Table,
  rows: readonly Row[],
  conditions: readonly Condition[],
  keys: readonly Index[],
): string {
  const position = '`tablesmith position`';
  const columns = storedColumns(table);
  const selects = rows.map((row, at) => {
    const cells = columns.map(
      (column) => `${typed(table, column, row.get(column.name))}${at === 0 ? ` AS ${quoteId(column.name)}` : ''}`,
    );
    return `SELECT ${[`${at} AS ${position}`, ...cells].join(', ')}`;
  });
  const candidates = table.columns.reduce(
    (inner, { name, generated }) =>
      generated
        ? `SELECT candidate.*, (${generated.expression}) AS ${quoteId(name)} FROM (${inner}) AS candidate`
        : inner,
    selects.join(' UNION ALL '),
  );
  const verdicts = [
    ...conditions.map(({ expression }) => `(${expression}) IS FALSE`),
    ...keys.map((key) => takenSql(table, key)),
    ...conditions.map(({ equation }) => (equation ? `(${equation.expression})` : 'NULL')),
  ];
  return `SELECT ${verdicts.join(', ')} FROM (${candidates}) AS candidate ORDER BY ${position}`;
}

import { AppError, toErrorInfo } from '../base/error';
import { type Column, findNamed, primaryKeyOf, storedColumns, type Table } from '../schema/model';
import { parseColumn } from '../schema/parse';
import { quoteId } from '../sql/quote';
import { needsValue } from './convert-cell';
import { nameKey } from './header';
import type { Duplicates, FieldMapping, NewColumn } from './options';
import { excerpt } from './source-row';

/** Pairs fields with the columns of the same name; spacing and letter case count only to break a tie. */
export function matchFields(fields: readonly string[], table: Table): FieldMapping[] {
  const free = new Set(storedColumns(table));
  const matched = new Map<string, string>();
  for (const key of [(name: string): string => name.toLowerCase(), nameKey]) {
    const byKey = new Map([...free].map((column) => [key(column.name), column]));
    for (const field of fields) {
      const column = byKey.get(key(field));
      if (column && !matched.has(field) && free.delete(column)) matched.set(field, column.name);
    }
  }
  return fields.flatMap((field) => (matched.has(field) ? [{ field, column: matched.get(field) as string }] : []));
}

/** For a file with no header: the first field goes to the first column. */
export function matchByPosition(fields: readonly string[], table: Table): FieldMapping[] {
  const columns = table.columns.length === fields.length ? table.columns : storedColumns(table);
  const stored = new Set(storedColumns(table));
  return columns.flatMap((column, index) =>
    stored.has(column) && index < fields.length ? [{ field: fields[index] as string, column: column.name }] : [],
  );
}

export interface MappedColumn {
  /** The field's position in the file. */
  position: number;
  column: Column;
}

function mappingError(message: string): AppError {
  return new AppError('bad-mapping', message, { hint: 'Map the fields to columns (--map FIELD=COLUMN).' });
}

export function resolveMapping(
  mapping: readonly FieldMapping[],
  fields: readonly string[],
  table: Table,
): MappedColumn[] {
  const listed = fields.slice(0, 12).map(excerpt).join(', ');
  if (mapping.length === 0) throw mappingError(`None of the file's fields (${listed}) is a column of ${table.name}.`);
  const used = new Set<Column>();
  const mapped = mapping.map(({ field, column: name }) => {
    const position = fields.indexOf(field);
    const column = findNamed(storedColumns(table), name);
    if (position < 0) throw mappingError(`The file has no field ${excerpt(field)}. It has ${listed}.`);
    if (!column) throw mappingError(`${table.name} has no column ${excerpt(name)} that takes values.`);
    if (used.has(column)) throw mappingError(`Two fields go to the column ${excerpt(name)}.`);
    used.add(column);
    return { position, column };
  });
  const missing = table.columns.find((column) => needsValue(column) && !used.has(column));
  if (missing) throw mappingError(`The column ${excerpt(missing.name)} needs a value, and no field goes to it.`);
  return mapped;
}

function parsedColumn({ name, type, nullable, primaryKey }: NewColumn): Column {
  try {
    return parseColumn(`${quoteId(name)} ${type} ${nullable && !primaryKey ? 'NULL' : 'NOT NULL'}`);
  } catch (error) {
    throw new AppError(
      'bad-type',
      `${excerpt(type)} is not a type for ${excerpt(name)}. ${toErrorInfo(error).message}`,
      {
        hint: 'Write a type such as int, decimal(10,2) or varchar(255).',
      },
    );
  }
}

/** InnoDB, so that the import can be rolled back, and utf8mb4, so that any text fits. */
export function newTable(name: string, columns: readonly NewColumn[]): Table {
  const parts = columns.filter(({ primaryKey }) => primaryKey).map((column) => ({ column: column.name }));
  return {
    name,
    columns: columns.map(parsedColumn),
    indexes: parts.length > 0 ? [{ name: 'PRIMARY', kind: 'primary', parts }] : [],
    foreignKeys: [],
    checks: [],
    options: { engine: 'InnoDB', charset: 'utf8mb4' },
  };
}

/** An update never changes a row's identity, even where another unique key found the row. */
export function insertStatement(
  table: Table,
  columns: readonly string[],
  duplicates: Duplicates,
  rows: string,
): string {
  const into = `${quoteId(table.name)} (${columns.map(quoteId).join(', ')})`;
  const insert = `INSERT ${duplicates === 'skip' ? 'IGNORE ' : ''}INTO ${into}\nVALUES ${rows}`;
  if (duplicates !== 'update') return insert;
  const identity = new Set(primaryKeyOf(table)?.parts.map(({ column }) => column));
  identity.add(table.columns.find(({ autoIncrement }) => autoIncrement)?.name);
  const changed = columns.filter((name) => !identity.has(name)).map(quoteId);
  const first = quoteId(columns[0] ?? '');
  const assignments = changed.map((name) => `${name} = VALUES(${name})`).join(', ') || `${first} = ${first}`;
  return `${insert}\nON DUPLICATE KEY UPDATE ${assignments}`;
}

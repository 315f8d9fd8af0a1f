import { type Column, primaryKeyOf, sameName, type Table } from './schema';

/** The column that MySQL gives a table without a primary key, under `sql_generate_invisible_primary_key`. */
export function generatedKeyColumn(table: Table): Column | undefined {
  const [first] = table.columns;
  if (!first?.invisible || !first.autoIncrement || !sameName(first.name, 'my_row_id')) return undefined;
  const [part, ...others] = primaryKeyOf(table)?.parts ?? [];
  return others.length === 0 && sameName(part?.column ?? '', first.name) ? first : undefined;
}

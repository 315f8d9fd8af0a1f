import { type Column, primaryKeyOf, storedColumns, type Table, type Trigger } from '../schema/model';
import { quoteIdIfNeeded } from '../sql/vocabulary';

function sampleValue({ type }: Column): string {
  if (type.values?.[0] !== undefined) return '1';
  if (/^(date|time)/.test(type.name)) return 'NOW()';
  if (type.name === 'json') return "'{}'";
  return /char|text|binary|blob/.test(type.name) ? "'a'" : '1';
}

/** A statement on one row that fires the trigger, for the user to finish. */
export function firingStatement({ event }: Trigger, table: Table): string {
  const name = quoteIdIfNeeded(table.name);
  const columns = storedColumns(table).filter(({ autoIncrement }) => !autoIncrement);
  if (/DELETE/i.test(event)) return `DELETE FROM ${name}\nLIMIT 1`;
  if (/UPDATE/i.test(event)) {
    const inKey = primaryKeyOf(table)?.parts.map(({ column }) => column) ?? [];
    const changed = columns.find((column) => !inKey.includes(column.name)) ?? table.columns[0];
    const column = quoteIdIfNeeded(changed?.name ?? '');
    return `UPDATE ${name}\nSET ${column} = ${column}\nLIMIT 1`;
  }
  const required = columns.filter((column) => !column.nullable && column.default.kind === 'none');
  const given = required.length > 0 ? required : columns.slice(0, 1);
  const names = given.map((column) => quoteIdIfNeeded(column.name));
  return `INSERT INTO ${name} (${names.join(', ')})\nVALUES (${given.map(sampleValue).join(', ')})`;
}

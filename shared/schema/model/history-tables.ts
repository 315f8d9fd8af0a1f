import { generatedKeyColumn } from './generated-key';
import type { Schema, Table } from './schema';

/** The columns of each framework's history table, sorted. */
const UNMISTAKABLE = new Set([
  'batch class group id namespace time version',
  'migration migration_group migration_id migration_location migration_run_date',
]);
const KNOWN_WITH_THE_NAME = new Set([
  'version',
  'alias ondate version',
  'type version',
  'module version',
  'acquired_at id lock_name',
]);

function isHistoryTable(table: Table): boolean {
  const { name, columns } = table;
  if (columns.length > 8) return false;
  const generated = generatedKeyColumn(table);
  const shape = columns
    .filter((column) => column !== generated)
    .map((column) => column.name)
    .sort()
    .join(' ');
  if (UNMISTAKABLE.has(shape)) return true;
  return /(migrations?(_lock)?|schema_version)$/i.test(name) && KNOWN_WITH_THE_NAME.has(shape);
}

/** Where a framework records which migrations have run is no part of the schema that they build. */
export function withoutHistory(schema: Schema): Schema {
  return { ...schema, tables: schema.tables.filter((table) => !isHistoryTable(table)) };
}

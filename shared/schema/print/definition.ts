import { type Encoding, type ObjectName, objectKey, objectsOf, type Schema } from '../model';
import { printObject } from './object';
import { words } from './sql-options';
import { printTable } from './table';

/** Without a name it alters the current database, whatever that is called where it runs. */
export function printDatabaseDefaults({ charset, collation }: Encoding): string {
  return words('ALTER DATABASE', charset && `CHARACTER SET ${charset}`, collation && `COLLATE ${collation}`);
}

/** One part of a schema for a person to read beside another, with all that can make the two differ. */
export function printDefinition(schema: Schema, wanted: ObjectName): string | undefined {
  const options = { vendor: schema.vendor };
  if (wanted.kind === 'database') return printDatabaseDefaults(schema);
  const table = wanted.kind === 'table' ? schema.tables.find(({ name }) => name === wanted.name) : undefined;
  if (table) return printTable({ ...table, options: { ...table.options, autoIncrement: undefined } }, options);
  const object = objectsOf(schema).find((each) => objectKey(each) === objectKey(wanted));
  if (object?.sqlMode === undefined) return object && printObject(object, options);
  return `${printObject(object, options)}\n-- sql_mode: ${object.sqlMode.replaceAll(',', ', ') || 'none'}`;
}

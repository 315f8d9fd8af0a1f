import { sameTableName } from '../../sql/table-names';
import { withoutDatabase } from './names-in-sql';
import { type Column, objectsOf, type Schema, type Table, withObjects } from './schema';

/** The schema without mentions of the database that it was read from. */
export function withoutOwnName(schema: Schema, database: string): Schema {
  const isOwn = (name: string | undefined): boolean => name !== undefined && sameTableName(schema, name, database);
  const isTable = [...schema.tables, ...schema.views].some(({ name }) => isOwn(name));
  const inColumn = (column: Column): Column => {
    if (column.default.kind !== 'expression') return column;
    const sql = withoutDatabase(column.default.sql, database, undefined, false, schema);
    return sql === column.default.sql ? column : { ...column, default: { kind: 'expression', sql } };
  };
  const inTable = (table: Table): Table => {
    const untouched =
      table.columns.every((column) => inColumn(column) === column) &&
      table.foreignKeys.every((key) => !isOwn(key.referencedDatabase));
    if (untouched) return table;
    const foreignKeys = table.foreignKeys.map((key) => {
      const { referencedDatabase, ...local } = key;
      return isOwn(referencedDatabase) ? local : key;
    });
    return { ...table, columns: table.columns.map(inColumn), foreignKeys };
  };
  const objects = objectsOf(schema).map((object) => ({
    ...object,
    body: withoutDatabase(object.body, database, object.sqlMode, isTable, schema),
  }));
  return withObjects({ ...schema, tables: schema.tables.map(inTable) }, objects);
}

import { has } from '../../sql/capabilities';
import { quoteId } from '../../sql/quote';
import { storedTableName, tableNameKey } from '../../sql/table-names';
import type { Rename } from './changes';
import { mapColumnNames } from './names-in-sql';
import type { Column, ForeignKey, Index, PartitionScheme, Schema, Table } from './schema';

/** New names of columns, by their old names in lower case. */
export type ColumnRenames = ReadonlyMap<string, string>;

export function renamed(renames: ColumnRenames, name: string): string {
  return renames.get(name.toLowerCase()) ?? name;
}

/** A name to wait under while another table or column takes one's own. */
export function movedAside(name: string): string {
  return `${name.slice(0, 48)}_moved_aside`;
}

function inExpression(expression: string, renames: ColumnRenames): string {
  return mapColumnNames(expression, (name) => {
    const to = renames.get(name);
    return to === undefined ? undefined : quoteId(to);
  });
}

export function columnWithRenames(column: Column, renames: ColumnRenames): Column {
  if (renames.size === 0) return column;
  const { generated, check } = column;
  return {
    ...column,
    name: renamed(renames, column.name),
    ...(generated && { generated: { ...generated, expression: inExpression(generated.expression, renames) } }),
    ...(check && { check: inExpression(check, renames) }),
    ...(column.default.kind === 'expression' && {
      default: { kind: 'expression', sql: inExpression(column.default.sql, renames) },
    }),
  };
}

export function indexWithRenames(index: Index, renames: ColumnRenames): Index {
  if (renames.size === 0) return index;
  const parts = index.parts.map((part) =>
    part.column === undefined
      ? { ...part, expression: inExpression(part.expression ?? '', renames) }
      : { ...part, column: renamed(renames, part.column) },
  );
  return { ...index, parts };
}

function referenceWithRenames(key: ForeignKey, table: string, renames: ColumnRenames): ForeignKey {
  if (key.referencedTable !== table || key.referencedDatabase) return key;
  return { ...key, referencedColumns: key.referencedColumns.map((name) => renamed(renames, name)) };
}

/** Renames several columns at once, so that two may swap names. */
export function renameColumns(table: Table, renames: ColumnRenames): Table {
  if (renames.size === 0) return table;
  const inScheme = <Scheme extends PartitionScheme>(scheme: Scheme): Scheme => ({
    ...scheme,
    expression: inExpression(scheme.expression, renames),
  });
  const { partitioning, periods } = table;
  return {
    ...table,
    columns: table.columns.map((column) => columnWithRenames(column, renames)),
    indexes: table.indexes.map((index) => indexWithRenames(index, renames)),
    foreignKeys: table.foreignKeys.map((key) => ({
      ...referenceWithRenames(key, table.name, renames),
      columns: key.columns.map((name) => renamed(renames, name)),
    })),
    checks: table.checks.map((check) => ({ ...check, expression: inExpression(check.expression, renames) })),
    ...(partitioning && {
      partitioning: { ...inScheme(partitioning), ...(partitioning.sub && { sub: inScheme(partitioning.sub) }) },
    }),
    ...(periods && {
      periods: periods.map(({ name, start, end }) => ({
        name,
        start: renamed(renames, start),
        end: renamed(renames, end),
      })),
    }),
  };
}

/** Renames a column wherever its own table names it. */
export function renameColumn(table: Table, from: string, to: string): Table {
  return renameColumns(table, new Map([[from.toLowerCase(), to]]));
}

export function tableRenamesOf(renames: readonly Rename[]): Map<string, string> {
  return new Map(renames.flatMap((rename) => (rename.kind === 'table' ? [[rename.from, rename.to]] : [])));
}

/** By the name that each table has afterwards. */
export function columnRenamesOf(renames: readonly Rename[]): Map<string, Map<string, string>> {
  const byTable = new Map<string, Map<string, string>>();
  for (const rename of renames) {
    if (rename.kind !== 'column') continue;
    byTable.set(rename.table, (byTable.get(rename.table) ?? new Map()).set(rename.from.toLowerCase(), rename.to));
  }
  return byTable;
}

/** The server renames `old_ibfk_1` along with its table; MySQL does so for `old_chk_1` too. */
function followingName<Item extends { name: string }>(item: Item, infix: string, from: string, to: string): Item {
  return item.name.startsWith(from + infix) ? { ...item, name: to + item.name.slice(from.length) } : item;
}

/**
 * MariaDB 10.11 sizes a renamed `_ibfk_` key's name by the table's file name, which is longer where characters are
 * escaped in it. It then writes past the end, and crashes on a later statement.
 */
export function isUnsafeToRename(tableName: string, keyName: string): boolean {
  return keyName.includes('_ibfk_') && /\W/.test(tableName);
}

/** What RENAME TABLE does: foreign keys and triggers follow, the bodies of views and routines do not. */
export function renameTables(schema: Schema, names: ReadonlyMap<string, string>): Schema {
  if (names.size === 0) return schema;
  const tables = schema.tables.map((table) => {
    const name = names.get(table.name) ?? table.name;
    if (name === table.name && !table.foreignKeys.some((key) => names.has(key.referencedTable))) return table;
    // Where case is ignored, the server names a key after the table's name in lower case.
    const [from, to] = [tableNameKey(schema, table.name), tableNameKey(schema, name)];
    const foreignKeys = table.foreignKeys.map((key) => ({
      ...followingName(key, '_ibfk_', from, to),
      referencedTable: (!key.referencedDatabase && names.get(key.referencedTable)) || key.referencedTable,
    }));
    const checks = has(schema.vendor, 'databaseWideCheckNames')
      ? table.checks.map((check) =>
          followingName(check, '_chk_', storedTableName(schema, table.name), storedTableName(schema, name)),
        )
      : table.checks;
    return { ...table, name, foreignKeys, checks };
  });
  const triggers = schema.triggers.map((trigger) => ({ ...trigger, table: names.get(trigger.table) ?? trigger.table }));
  return { ...schema, tables, triggers };
}

/** The schema with the renames made, and nothing else changed. */
export function applyRenames(schema: Schema, renames: readonly Rename[]): Schema {
  const result = renameTables(schema, tableRenamesOf(renames));
  const byTable = columnRenamesOf(renames);
  if (byTable.size === 0) return result;
  const tables = result.tables.map((table) => {
    const own = renameColumns(table, byTable.get(table.name) ?? new Map());
    const follows = (key: ForeignKey): boolean =>
      key.referencedTable !== table.name && byTable.has(key.referencedTable);
    if (!own.foreignKeys.some(follows)) return own;
    const foreignKeys = own.foreignKeys.map((key) =>
      follows(key)
        ? referenceWithRenames(key, key.referencedTable, byTable.get(key.referencedTable) ?? new Map())
        : key,
    );
    return { ...own, foreignKeys };
  });
  return { ...result, tables };
}

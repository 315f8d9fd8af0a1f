import type { Rename, Vendor } from '@shared/schema/model';
import { addMySqlFeatures } from './mysql-features';
import { randomObjects } from './objects';
import { name, randomSource } from './source';
import { tableSql } from './table-sql';
import { addForeignKeys, randomTable } from './tables';
import { FAMILIES, familyOf, id, NAMES, ROWS } from './vocabulary';

// Random pairs of schemas, written as SQL by a person would be and with none of the product's code.

export { id, randomSource };

function holds(column, side: number, row: number) {
  const own = id(column.names[side]);
  // MySQL compares JSON with a string as with a JSON string.
  const isJson = column.family === 'json' || column.family === 'document';
  return `${isJson ? `CAST(${own} AS CHAR)` : own} = ${familyOf(column).value(row)}`;
}

export function randomPair(seed: number, vendor: Vendor = 'mariadb') {
  const random = randomSource(seed);
  const tables = [randomTable(random), ...random.times(3, () => randomTable(random))];
  for (const { key } of tables) key.type = random.both(() => random.pick(FAMILIES.int.types));
  name(tables, random, NAMES);
  addForeignKeys(tables, random);
  const objectsSql = randomObjects(tables, random);
  const mysql = vendor === 'mysql';
  if (mysql) addMySqlFeatures(tables, random);
  const kept = tables.filter(({ on }) => on[0] && on[1]);
  const renamed = ({ on, names }) => on[0] && on[1] && names[0] !== names[1];
  const stored = (table) => table.columns.filter(({ on, family }) => on[0] && family !== 'generated');

  return {
    statements: [0, 1].map((side) => [
      ...tables.filter(({ on }) => on[side]).map((table) => tableSql(table, side, mysql)),
      ...objectsSql(side),
    ]),
    renames: kept.flatMap((table): Rename[] => [
      ...(renamed(table) ? [{ kind: 'table', from: table.names[0], to: table.names[1] }] : []),
      ...table.columns
        .filter(renamed)
        .map(({ names }) => ({ kind: 'column', table: table.names[1], from: names[0], to: names[1] })),
    ]),
    inserts: tables
      .filter(({ on }) => on[0])
      .map(
        (table) =>
          `INSERT INTO ${id(table.names[0])} (${stored(table).map(({ names }) => id(names[0]))}) VALUES ${ROWS.map((n) => `(${stored(table).map((column) => familyOf(column).value(n))})`)}`,
      ),
    /** For each table that stays, a query for how many rows still hold every value that they were given. */
    survivors: (side: number) =>
      kept.map((table) => {
        const columns = stored(table).filter(({ on }) => on[1]);
        const rows = ROWS.map((n) => `(${columns.map((column) => holds(column, side, n)).join(' AND ')})`);
        return `SELECT COUNT(*) = ${ROWS.length} FROM ${id(table.names[side])} WHERE ${rows.join(' OR ')}`;
      }),
  };
}

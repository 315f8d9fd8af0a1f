import type { Connection } from '../forge/connection';
import { escapeName } from '../forge/names';
import { PhpArray, plainObject, type Value } from '../php/values';

type Row = (string | null)[];

async function rowsOf(connection: Connection, sql: string): Promise<Row[]> {
  return (await connection.database.lookUp(sql)).rows;
}

function object(fields: Record<string, Value | undefined>): Value {
  return plainObject(Object.entries(fields).map(([name, value]) => [name, value ?? null]));
}

/** An array of objects, each made from the rows that share a name. */
function grouped(
  rows: Row[],
  nameAt: number,
  describe: (first: Row, column: (at: number) => PhpArray) => Value,
): Value {
  const names = [...new Set(rows.map((row) => row[nameAt] ?? ''))];
  return PhpArray.from(
    names.map((name) => {
      const own = rows.filter((row) => row[nameAt] === name);
      return [name, describe(own[0] ?? [], (at) => PhpArray.list(own.map((row) => row[at] ?? null)))];
    }),
  );
}

export async function fieldData(connection: Connection, table: string, withNullable: boolean): Promise<Value> {
  const rows = await rowsOf(connection, `SHOW COLUMNS FROM ${escapeName(connection.prefixed(table))}`);
  return PhpArray.list(
    rows.map(([name, definition, nullable, key, fallback]) => {
      const [, type, length] = /^([a-z]+)(?:\((\d+))?/.exec(definition ?? '') ?? [];
      return object({
        name,
        type,
        max_length: length && BigInt(length),
        ...(withNullable && { nullable: nullable === 'YES' }),
        default: fallback,
        primary_key: key === 'PRI' ? 1n : 0n,
      });
    }),
  );
}

export async function indexData(connection: Connection, table: string): Promise<Value> {
  const rows = await rowsOf(connection, `SHOW INDEX FROM ${escapeName(connection.prefixed(table))}`);
  return grouped(rows, 2, ([, nonUnique, name, ...rest], column) => {
    const method = rest[7] ?? '';
    const ordinary = nonUnique === '0' ? 'UNIQUE' : 'INDEX';
    const type = name === 'PRIMARY' ? name : ['FULLTEXT', 'SPATIAL'].includes(method) ? method : ordinary;
    return object({ name, type, fields: column(4) });
  });
}

export async function foreignKeyData(connection: Connection, table: string): Promise<Value> {
  const rows = await rowsOf(
    connection,
    `SELECT k.CONSTRAINT_NAME, k.TABLE_NAME, k.REFERENCED_TABLE_NAME, r.DELETE_RULE, r.UPDATE_RULE, r.MATCH_OPTION,
       k.COLUMN_NAME, k.REFERENCED_COLUMN_NAME
     FROM information_schema.KEY_COLUMN_USAGE k JOIN information_schema.REFERENTIAL_CONSTRAINTS r
       ON r.CONSTRAINT_SCHEMA = DATABASE() AND r.TABLE_NAME = k.TABLE_NAME AND r.CONSTRAINT_NAME = k.CONSTRAINT_NAME
     WHERE k.TABLE_SCHEMA = DATABASE() AND k.TABLE_NAME = ${connection.escape(connection.prefix + table)}
       AND k.REFERENCED_TABLE_NAME IS NOT NULL
     ORDER BY k.CONSTRAINT_NAME, k.ORDINAL_POSITION`,
  );
  return grouped(rows, 0, ([name, own, foreign, onDelete, onUpdate, match], column) =>
    object({
      constraint_name: name,
      table_name: own,
      column_name: column(6),
      foreign_table_name: foreign,
      foreign_column_name: column(7),
      on_delete: onDelete,
      on_update: onUpdate,
      match,
    }),
  );
}

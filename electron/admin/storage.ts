import { type IndexShape, redundantIndexes } from '@shared/admin/redundant-indexes';
import type { IndexSummary, Size } from '@shared/contract/admin';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';

const REAL_TABLES = "information_schema.TABLES WHERE TABLE_TYPE IN ('BASE TABLE', 'SYSTEM VERSIONED')";
const MEASURES = ['TABLE_ROWS', 'DATA_LENGTH', 'INDEX_LENGTH', 'DATA_FREE'];

/** Of each table in a database, or of each database. */
export async function readSizes(session: Session, database: string | undefined): Promise<Size[]> {
  const rows = await session.rows(
    database
      ? `SELECT TABLE_NAME, ENGINE, ${MEASURES.join(', ')} FROM ${REAL_TABLES} AND TABLE_SCHEMA = ${session.quote(database)}`
      : `SELECT TABLE_SCHEMA, COUNT(*), ${MEASURES.map((column) => `SUM(${column})`).join(', ')} FROM ${REAL_TABLES} GROUP BY 1`,
  );
  return rows.map(([name, detail, count, data, index, free]) => ({
    name: name ?? '',
    detail: detail ?? '',
    rows: Number(count),
    dataBytes: Number(data),
    indexBytes: Number(index),
    freeBytes: Number(free),
  }));
}

async function readShapes(session: Session, database: string): Promise<Map<string, IndexShape[]>> {
  // Every column is asked for, because those about visibility differ by vendor and version.
  const records = await session.records(
    `SELECT * FROM information_schema.STATISTICS WHERE TABLE_SCHEMA = ${session.quote(database)}`,
  );
  const tables = new Map<string, IndexShape[]>();
  for (const record of records) {
    const indexes = tables.get(String(record.TABLE_NAME)) ?? [];
    tables.set(String(record.TABLE_NAME), indexes);
    const index = indexes.find(({ name }) => name === record.INDEX_NAME) ?? {
      name: String(record.INDEX_NAME),
      type: String(record.INDEX_TYPE),
      unique: record.NON_UNIQUE === '0',
      usable: record.IS_VISIBLE !== 'NO' && record.IGNORED !== 'YES',
      parts: [],
    };
    if (index.parts.length === 0) indexes.push(index);
    index.parts[Number(record.SEQ_IN_INDEX) - 1] = {
      column: record.COLUMN_NAME ?? null,
      prefix: record.SUB_PART && index.type !== 'SPATIAL' ? Number(record.SUB_PART) : null,
      descending: record.COLLATION === 'D',
    };
  }
  return tables;
}

function describeIndex({ name, type, unique, parts }: IndexShape): string {
  const kind = name === 'PRIMARY' ? '' : unique ? 'UNIQUE ' : type === 'BTREE' ? '' : `${type} `;
  const columns = parts.map(
    ({ column, prefix, descending }) =>
      `${column ?? 'an expression'}${prefix ? `(${prefix})` : ''}${descending ? ' DESC' : ''}`,
  );
  return `${kind}(${columns.join(', ')})`;
}

async function readIndexBytes(session: Session, database: string): Promise<Map<string, number> | null> {
  const rows = await unlessDenied(
    session.rows(`SELECT table_name, index_name, stat_value * @@innodb_page_size FROM mysql.innodb_index_stats
      WHERE stat_name = 'size' AND database_name = ${session.quote(database)}`),
  );
  const sizes = new Map<string, number>();
  for (const [table, index, bytes] of rows ?? []) {
    // Each partition is listed as table#P#partition.
    const key = JSON.stringify([table?.split(/#p#/i)[0], index]);
    sizes.set(key, (sizes.get(key) ?? 0) + Number(bytes));
  }
  return rows && sizes;
}

export async function readIndexes(
  session: Session,
  database: string,
): Promise<{ indexes: IndexSummary[]; withoutPrimaryKey: string[]; limits: string[] }> {
  const shapes = await readShapes(session, database);
  const sizes = await readIndexBytes(session, database);
  const tables = await session.rows(
    `SELECT TABLE_NAME FROM ${REAL_TABLES} AND TABLE_SCHEMA = ${session.quote(database)} ORDER BY 1`,
  );
  const indexes = [...shapes].flatMap(([table, ofTable]) => {
    const redundant = redundantIndexes(ofTable);
    return ofTable.map((index) => ({
      table,
      name: index.name,
      definition: describeIndex(index),
      bytes: sizes?.get(JSON.stringify([table, index.name])) ?? null,
      coveredBy: redundant.get(index.name) ?? null,
    }));
  });
  return {
    indexes,
    withoutPrimaryKey: tables
      .map(([name]) => String(name))
      .filter((table) => !shapes.get(table)?.some(({ name }) => name === 'PRIMARY')),
    limits: sizes ? [] : ['The size of each index needs SELECT on mysql.innodb_index_stats.'],
  };
}

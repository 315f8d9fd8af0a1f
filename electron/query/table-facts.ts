import type { ColumnFacts, ForeignLink, TableFacts } from '@shared/rows/table-facts';
import { has } from '@shared/sql/capabilities';
import { qualifiedName } from '@shared/sql/quote';
import { columnFacts } from '../catalog/column-facts';
import type { Result, Session } from '../connections/session';

type Row = (string | null)[];

/** SHOW INDEX lists the primary key first. A part with no column is an expression. */
function keysOf(indexRows: Row[], columns: ColumnFacts[]): string[][] {
  const unique = new Map<string, (ColumnFacts | undefined)[]>();
  for (const [, nonUnique, index, , column] of indexRows) {
    if (nonUnique !== '0' || !index) continue;
    unique.set(index, [...(unique.get(index) ?? []), columns.find(({ name }) => name === column)]);
  }
  return [...unique.values()]
    .filter((parts) => parts.every((part) => part && !part.nullable))
    .map((parts) => parts.map((part) => part?.name ?? ''));
}

function linksSql(session: Session, database: string, table?: string): string {
  return `SELECT TABLE_NAME, CONSTRAINT_NAME, COLUMN_NAME, REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME
    FROM information_schema.KEY_COLUMN_USAGE
    WHERE TABLE_SCHEMA = ${session.quote(database)} ${table === undefined ? '' : `AND TABLE_NAME = ${session.quote(table)}`}
      AND REFERENCED_TABLE_NAME IS NOT NULL
    ORDER BY ORDINAL_POSITION`;
}

function linksOf(database: string, rows: Row[]): ForeignLink[] {
  const links = new Map<string, ForeignLink>();
  for (const [table, name, column, toDatabase, toTable, toColumn] of rows) {
    const link = links.get(`${table}\0${name}`) ?? {
      from: { database, table: table ?? '', columns: [] },
      to: { database: toDatabase ?? '', table: toTable ?? '', columns: [] },
    };
    link.from.columns.push(column ?? '');
    link.to.columns.push(toColumn ?? '');
    links.set(`${table}\0${name}`, link);
  }
  return [...links.values()];
}

async function withSrids(
  session: Session,
  database: string,
  table: string,
  columns: ColumnFacts[],
): Promise<ColumnFacts[]> {
  if (!has(session.flavor, 'enforcedSrids') || !columns.some(({ kind }) => kind === 'geometry')) return columns;
  const rows = await session.rows(`SELECT COLUMN_NAME, SRS_ID FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = ${session.quote(database)} AND TABLE_NAME = ${session.quote(table)} AND SRS_ID IS NOT NULL`);
  const srids = new Map(rows.map(([name, srid]) => [name, Number(srid)]));
  return columns.map((column) => (srids.has(column.name) ? { ...column, srid: srids.get(column.name) } : column));
}

/** One round trip, or two for shapes. It also serves views, and accounts that may see only some columns and so not SHOW CREATE. */
export async function readTableFacts(session: Session, database: string, table: string): Promise<TableFacts> {
  const name = qualifiedName(database, table);
  const [columnList, indexes, status, links] = (await session.batch([
    `SHOW FULL COLUMNS FROM ${name}`,
    `SHOW INDEX FROM ${name}`,
    `SELECT t.TABLE_NAME, t.TABLE_TYPE, t.TABLE_ROWS, e.TRANSACTIONS
      FROM information_schema.TABLES t LEFT JOIN information_schema.ENGINES e ON e.ENGINE = t.ENGINE
      WHERE t.TABLE_SCHEMA = ${session.quote(database)} AND t.TABLE_NAME = ${session.quote(table)}`,
    linksSql(session, database, table),
  ])) as [Result, Result, Result, Result];
  const columns = await withSrids(session, database, table, columnList.rows.map(columnFacts));
  const [storedName, type, rows, transactions] = status.rows[0] ?? [];
  return {
    database,
    name: storedName ?? table,
    isView: type?.includes('VIEW') ?? false,
    transactional: transactions === 'YES',
    estimatedRows: rows ? Number(rows) : null,
    columns,
    keys: keysOf(indexes.rows, columns),
    links: linksOf(database, links.rows),
  };
}

export async function readForeignLinks(session: Session, database: string): Promise<ForeignLink[]> {
  return linksOf(database, await session.rows(linksSql(session, database)));
}

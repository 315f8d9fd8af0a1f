import type { ColumnFacts, ForeignLink, TableFacts } from '@shared/rows/table-facts';
import { has } from '@shared/sql/capabilities';
import { qualifiedName } from '@shared/sql/quote';
import { sameTableName } from '@shared/sql/table-names';
import { columnFacts } from '../catalog/column-facts';
import type { Result, Session } from '../connections/session';

type Row = (string | null)[];

/** SHOW INDEX lists the primary key first. A part with no column is an expression. */
function keysOf(indexRows: Row[], columns: ColumnFacts[]): Pick<TableFacts, 'keys' | 'uniqueColumns'> {
  const unique = new Map<string, (ColumnFacts | undefined)[]>();
  for (const [, nonUnique, index, , column] of indexRows) {
    if (nonUnique !== '0' || !index) continue;
    unique.set(index, [...(unique.get(index) ?? []), columns.find(({ name }) => name === column)]);
  }
  const all = [...unique.values()];
  return {
    keys: all
      .filter((parts) => parts.every((part) => part && !part.nullable))
      .map((parts) => parts.map((part) => part?.name ?? '')),
    uniqueColumns: all.flatMap(([only, second]) => (only && !second ? [only.name] : [])),
  };
}

function linksWhere(condition: string): string {
  return `SELECT TABLE_SCHEMA, TABLE_NAME, CONSTRAINT_NAME, COLUMN_NAME,
      REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME
    FROM information_schema.KEY_COLUMN_USAGE
    WHERE ${condition} AND REFERENCED_TABLE_NAME IS NOT NULL
    ORDER BY ORDINAL_POSITION`;
}

function linksSql(session: Session, database: string, table?: string): string {
  const ofTable = table === undefined ? '' : ` AND TABLE_NAME = ${session.quote(table)}`;
  return linksWhere(`TABLE_SCHEMA = ${session.quote(database)}${ofTable}`);
}

function linksOf(rows: Row[]): ForeignLink[] {
  const links = new Map<string, ForeignLink>();
  for (const [database, table, name, column, toDatabase, toTable, toColumn] of rows) {
    const id = [database, table, name].join('\0');
    const link = links.get(id) ?? {
      from: { database: database ?? '', table: table ?? '', columns: [] },
      to: { database: toDatabase ?? '', table: toTable ?? '', columns: [] },
    };
    link.from.columns.push(column ?? '');
    link.to.columns.push(toColumn ?? '');
    links.set(id, link);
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

async function isUpdatable(session: Session, database: string, view: string): Promise<boolean> {
  const rows = await session.rows(`SELECT IS_UPDATABLE FROM information_schema.VIEWS
    WHERE TABLE_SCHEMA = ${session.quote(database)} AND TABLE_NAME = ${session.quote(view)}`);
  return rows[0]?.[0] === 'YES';
}

/** One round trip, or two for shapes and views. It also serves views, and accounts that may see only some columns and so not SHOW CREATE. */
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
  const isView = type?.includes('VIEW') ?? false;
  return {
    database,
    name: storedName ?? table,
    isView,
    updatable: isView ? await isUpdatable(session, database, table) : undefined,
    transactional: transactions === 'YES',
    estimatedRows: rows ? Number(rows) : null,
    columns,
    ...keysOf(indexes.rows, columns),
    links: linksOf(links.rows),
  };
}

export async function readForeignLinks(session: Session, database: string): Promise<ForeignLink[]> {
  return linksOf(await session.rows(linksSql(session, database)));
}

/** From any database. MariaDB opens every table to answer, so this waits to be asked for. */
export async function readLinksTo(session: Session, database: string, table: string): Promise<ForeignLink[]> {
  const condition = `REFERENCED_TABLE_SCHEMA = ${session.quote(database)} AND REFERENCED_TABLE_NAME = ${session.quote(table)}`;
  const isSame = (a: string, b: string): boolean => sameTableName(session.flavor, a, b);
  return linksOf(await session.rows(linksWhere(condition)))
    .filter(({ to }) => isSame(to.database, database) && isSame(to.table, table))
    .sort((a, b) => a.from.table.localeCompare(b.from.table));
}

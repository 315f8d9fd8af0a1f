import type { ColumnFacts, ForeignLink, TableFacts } from '@shared/rows/table-facts';
import { has } from '@shared/sql/capabilities';
import { qualifiedName } from '@shared/sql/quote';
import { sameTableName } from '@shared/sql/table-names';
import { columnFacts } from '../catalog/column-facts';
import type { Session } from '../connections/session';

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

function withSrids(columns: ColumnFacts[], rows: Row[] = []): ColumnFacts[] {
  const srids = new Map(rows.map(([name, srid]) => [name, Number(srid)]));
  return columns.map((column) => (srids.has(column.name) ? { ...column, srid: srids.get(column.name) } : column));
}

export interface OpenedTable {
  facts: TableFacts;
  /** The name of the session's time zone, where the table has TIMESTAMPs to show in it. */
  timeZoneLabel?: string;
}

/** One round trip. It also serves views, and accounts that may see only some columns and so not SHOW CREATE. */
export async function openTable(session: Session, database: string, table: string): Promise<OpenedTable> {
  const name = qualifiedName(database, table);
  const isIt = `TABLE_SCHEMA = ${session.quote(database)} AND TABLE_NAME = ${session.quote(table)}`;
  const sridsSql = `SELECT COLUMN_NAME, SRS_ID FROM information_schema.COLUMNS WHERE ${isIt} AND SRS_ID IS NOT NULL`;
  const results = await session.batch([
    `SHOW FULL COLUMNS FROM ${name}`,
    `SHOW INDEX FROM ${name}`,
    `SELECT t.TABLE_NAME, t.TABLE_TYPE, t.TABLE_ROWS, e.TRANSACTIONS
      FROM information_schema.TABLES t LEFT JOIN information_schema.ENGINES e ON e.ENGINE = t.ENGINE WHERE ${isIt}`,
    linksSql(session, database, table),
    `SELECT IS_UPDATABLE FROM information_schema.VIEWS WHERE ${isIt}`,
    "SELECT IF(@@time_zone = 'SYSTEM', @@system_time_zone, @@time_zone)",
    ...(has(session.flavor, 'enforcedSrids') ? [sridsSql] : []),
  ]);
  const [columnList = [], indexes = [], status, links = [], view, zone, srids] = results.map(({ rows }) => rows);
  const columns = withSrids(columnList.map(columnFacts), srids);
  const [storedName, type, rows, transactions] = status?.[0] ?? [];
  const isView = type?.includes('VIEW') ?? false;
  const zoned = columns.some((column) => column.type.startsWith('timestamp'));
  const facts = {
    database,
    name: storedName ?? table,
    isView,
    updatable: isView ? view?.[0]?.[0] === 'YES' : undefined,
    transactional: transactions === 'YES',
    estimatedRows: rows ? Number(rows) : null,
    columns,
    ...keysOf(indexes, columns),
    links: linksOf(links),
  };
  return { facts, timeZoneLabel: zoned ? (zone?.[0]?.[0] ?? undefined) : undefined };
}

export async function readTableFacts(session: Session, database: string, table: string): Promise<TableFacts> {
  return (await openTable(session, database, table)).facts;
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

import type { BrowseRequest, TablePage } from '@shared/contract/query';
import type { Cell, ResultColumn } from '@shared/rows/cell';
import { conditionsOf, type RowChoice, whereClause } from '@shared/rows/filters';
import { afterCursorSql, type Cursor, cursorValueSql, orderClause, orderOf } from '@shared/rows/paging';
import { columnNamed, exactValueSql, type TableFacts } from '@shared/rows/table-facts';
import { escapeLike, qualifiedName, quoteId } from '@shared/sql/quote';
import { shortestFloat } from '@shared/transfer/numbers';
import type { Column, Session } from '../connections/session';
import { kindOf, RowReader } from './row-reader';
import { openTable } from './table-facts';

/** A page of large values ends early, and the next one goes on from there. */
const PAGE_BYTES = 8 * 1024 * 1024;
const MAX_CHOICES = 50;

async function readRows(
  session: Session,
  sql: string,
  limit: number,
): Promise<{ columns: Column[]; rows: Cell[][]; more: boolean }> {
  const page = { columns: [] as Column[], rows: [] as Cell[][], more: false };
  let reader = new RowReader([]);
  await session.stream(sql, {
    onColumns(columns): void {
      page.columns = columns;
      reader = new RowReader(columns);
    },
    onRow(buffer, start): void {
      if (page.rows.length < limit && reader.bytes < PAGE_BYTES) page.rows.push(reader.read(buffer, start));
      else page.more = true;
    },
  });
  return page;
}

function fromClause(facts: TableFacts): string {
  return `\nFROM ${qualifiedName(facts.database, facts.name)}`;
}

export async function countMatching(session: Session, facts: TableFacts, choice: RowChoice): Promise<number> {
  const rows = await session.rows(
    `SELECT COUNT(*)${fromClause(facts)}${whereClause(conditionsOf(choice, facts, session))}`,
  );
  return Number(rows[0]?.[0]);
}

type Slice = Pick<TablePage, 'rows' | 'before' | 'after'> & { columns: Column[] };

/** Starts at the edge of the neighbouring page, or at either end of the index, so no page reads another's rows. */
async function sliceByKey(
  session: Session,
  facts: TableFacts,
  { choice, sort, page, size }: BrowseRequest,
): Promise<Slice> {
  const terms = orderOf(facts, sort).terms.map((term) => ({ ...term, descending: term.descending !== page.backwards }));
  const conditions = conditionsOf(choice, facts, session);
  const from = Array.isArray(page.cursor) ? page.cursor : undefined;
  if (from) conditions.push(afterCursorSql(terms, from, session));
  const selected = [...facts.columns.map(exactValueSql), ...terms.map(({ column }) => cursorValueSql(column))];
  const { columns, rows, more } = await readRows(
    session,
    `SELECT ${selected.join(', ')}${fromClause(facts)}${whereClause(conditions)}${orderClause(terms, facts.name)} LIMIT ${size + 1}`,
    size,
  );
  const width = facts.columns.length;
  const cursorAt = (index: number): Cursor | undefined =>
    rows
      .at(index)
      ?.slice(width)
      .map((cell) => (typeof cell === 'string' ? cell : null));
  const behind = from && (cursorAt(0) ?? from);
  const ahead = more ? cursorAt(-1) : undefined;
  const cells = rows.map((row) => row.slice(0, width));
  return page.backwards
    ? { columns, rows: cells.reverse(), before: ahead, after: behind }
    : { columns, rows: cells, before: behind, after: ahead };
}

async function sliceByOffset(
  session: Session,
  facts: TableFacts,
  { choice, sort, page, size }: BrowseRequest,
): Promise<Slice> {
  const given = typeof page.cursor === 'number' ? page.cursor : undefined;
  const edge = given ?? (page.backwards ? await countMatching(session, facts, choice) : 0);
  const offset = page.backwards ? Math.max(0, edge - size) : edge;
  const limit = page.backwards ? edge - offset : size;
  const order = orderClause(orderOf(facts, sort).terms, facts.name);
  const where = whereClause(conditionsOf(choice, facts, session));
  const { columns, rows, more } = await readRows(
    session,
    `SELECT ${facts.columns.map(exactValueSql).join(', ')}${fromClause(facts)}${where}${order} LIMIT ${limit + 1} OFFSET ${offset}`,
    limit,
  );
  return { columns, rows, before: offset > 0 ? offset : undefined, after: more ? offset + rows.length : undefined };
}

/** Columns are named, because `*` leaves out invisible ones and the key may be among them. */
export async function browse(session: Session, request: BrowseRequest): Promise<TablePage> {
  const { facts, timeZoneLabel } = await openTable(session, request.database, request.table);
  const started = performance.now();
  const { terms, byKey } = orderOf(facts, request.sort, timeZoneLabel);
  const { columns: received, ...slice } = await (byKey ? sliceByKey : sliceByOffset)(session, facts, request);
  const columns = facts.columns.map(({ name, kind }, index): ResultColumn => {
    // MariaDB's JSON is LONGTEXT everywhere but in a result's description.
    const isJson = received[index] !== undefined && kindOf(received[index]) === 'json';
    // What a view computes can be neither written nor relied on to find the row again.
    const isComputed = facts.isView && kind !== 'float' && !received[index]?.database;
    const origin = isComputed ? undefined : { database: facts.database, table: facts.name, column: name };
    return { name, kind: isJson ? 'json' : kind, origin };
  });
  for (const [index, { kind }] of columns.entries()) {
    if (kind !== 'float') continue;
    for (const row of slice.rows) if (typeof row[index] === 'string') row[index] = shortestFloat(row[index]);
  }
  const names = facts.columns.map(({ name }) => quoteId(name)).join(', ');
  const where = whereClause(conditionsOf(request.choice, facts, session));
  const sql = `SELECT ${names}${fromClause(facts)}${where}${orderClause(terms, facts.name)}`;
  const ms = performance.now() - started;
  return { ...slice, facts, columns, sql, timeZone: session.timeZone, timeZoneLabel, ms };
}

export async function lookUp(
  session: Session,
  facts: TableFacts,
  names: readonly string[],
  search: string,
): Promise<{ values: string[]; label: string }[]> {
  const keys = names.map((name) => columnNamed(facts, name));
  const texts = facts.columns.filter((column) => /char/.test(column.type) && !keys.includes(column));
  const label = texts.find(({ name }) => /name|title|label/i.test(name)) ?? texts[0];
  const shown = label ? [...keys, label] : keys;
  const pattern = session.quote(`%${escapeLike(search)}%`);
  const matches = shown
    .map(({ name }) => `CONVERT(${quoteId(name)} USING utf8mb4) LIKE ${pattern} ESCAPE '!'`)
    .join(' OR ');
  const conditions = [...keys.map(({ name }) => `${quoteId(name)} IS NOT NULL`), ...(search ? [`(${matches})`] : [])];
  const order = orderClause(
    keys.map((column) => ({ column, descending: false })),
    facts.name,
  );
  const sql = `SELECT ${shown.map(exactValueSql).join(', ')}${fromClause(facts)}${whereClause(conditions)}${order} LIMIT ${MAX_CHOICES}`;
  const { rows } = await readRows(session, sql, MAX_CHOICES);
  return rows.map((row) => ({ values: row.slice(0, keys.length).map(String), label: String(row[keys.length] ?? '') }));
}

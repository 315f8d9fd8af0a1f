import {
  type Column,
  type ForeignKey,
  findNamed,
  inDependencyOrder,
  storedColumns,
  type Table,
} from '@shared/schema/model';
import { boundaryRows, type TableFate, type Values, valueSearches } from '@shared/schema/risk';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { quoteId } from '@shared/sql/quote';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';

/** A column that follows each made-up row through the migration, whatever happens to its keys. */
export const TAG = 'tablesmith_row';
const ROWS_AT_ONCE = 50;

export function withTag(table: Table, flavor: Flavor): Table {
  const invisible = has(flavor, 'invisibleColumns');
  const tag: Column = { name: TAG, type: { name: 'smallint' }, nullable: true, default: { kind: 'null' }, invisible };
  return { ...table, columns: [...table.columns, tag] };
}

/** Nothing where the server refuses. */
function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => (isRefusal(error) ? undefined : Promise.reject(error)));
}

async function acceptedValues(session: Session, fate: TableFate, gentle: boolean): Promise<Values> {
  const accepted = new Map<Column, string>();
  for (const { sql, columns } of valueSearches(fate, gentle)) {
    const [places = []] = (await unlessRefused(session.rows(sql))) ?? [];
    for (const [at, { column, candidates }] of columns.entries()) {
      const place = Number(places[at] ?? 0);
      if (place > 0) accepted.set(column, candidates[place] ?? 'NULL');
    }
  }
  return accepted;
}

/** The row with each foreign key pointing at a row of its parent, at itself, or at nothing. */
function linked(
  row: Values,
  at: number,
  table: Table,
  keys: readonly ForeignKey[],
  sizes: Map<string, number>,
): Values {
  const values = new Map(row);
  for (const { columns, referencedDatabase, referencedTable, referencedColumns } of keys) {
    const size = referencedDatabase ? 0 : sizes.get(referencedTable);
    for (const [part, name] of columns.entries()) {
      const column = findNamed(table.columns, name);
      const referenced = referencedColumns[part] ?? '';
      if (!column || (column.nullable && row.get(column) === 'NULL')) continue;
      const own = referencedTable === table.name && row.get(findNamed(table.columns, referenced) ?? column);
      const parents = `SELECT ${quoteId(referenced)} FROM ${quoteId(referencedTable)} ORDER BY ${TAG}`;
      if (size) values.set(column, `(${parents} LIMIT 1 OFFSET ${at % size})`);
      else if (own || column.nullable) values.set(column, own || 'NULL');
    }
  }
  return values;
}

/** IGNORE passes over the rows that a key, a check or the partitions refuse. */
async function insert(session: Session, table: Table, rows: readonly Values[]): Promise<number> {
  const columns = storedColumns(table);
  const head = `INSERT IGNORE INTO ${quoteId(table.name)} (${[...columns.map(({ name }) => quoteId(name)), TAG].join(', ')}) VALUES `;
  const tuples = rows.map((row, at) => `(${[...columns.map((column) => row.get(column)), at].join(', ')})`);
  for (let from = 0; from < tuples.length; from += ROWS_AT_ONCE) {
    const some = tuples.slice(from, from + ROWS_AT_ONCE);
    if (await unlessRefused(session.run(head + some.join(', ')))) continue;
    // An expression that overflows stops the whole statement, and not every engine takes back what went before.
    await session.run(`DELETE FROM ${quoteId(table.name)} WHERE ${TAG} >= ${from}`);
    for (const tuple of some) await unlessRefused(session.run(head + tuple));
  }
  return Number((await session.rows(`SELECT COUNT(*) FROM ${quoteId(table.name)}`))[0]?.[0]);
}

/** Fills tagged, empty tables with boundary rows, parents first. Gives the number of rows that each has taken. */
export async function fillWithBoundaryRows(
  session: Session,
  fates: readonly TableFate[],
  { gentle, zeroDates }: { gentle: boolean; zeroDates: boolean },
): Promise<Map<string, number>> {
  const byName = new Map(fates.map((fate) => [fate.pair.before.name, fate]));
  const existsBefore = ({ referencedTable, referencedColumns }: ForeignKey): boolean =>
    referencedColumns.every((name) => findNamed(byName.get(referencedTable)?.pair.before.columns ?? [], name));
  const keysOf = ({ pair }: TableFate): ForeignKey[] => [
    ...(gentle ? pair.after.foreignKeys.filter(existsBefore) : []),
    ...pair.before.foreignKeys,
  ];
  const parentsOf = (fate: TableFate): TableFate[] =>
    keysOf(fate).flatMap((key) => byName.get(key.referencedTable) ?? []);

  await session.run("SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO', foreign_key_checks = 0");
  const sizes = new Map<string, number>();
  for (const fate of inDependencyOrder(fates, parentsOf)) {
    const table = fate.pair.before;
    const rows = boundaryRows(fate, { gentle, zeroDates, accepted: await acceptedValues(session, fate, gentle) });
    const keys = keysOf(fate);
    sizes.set(
      table.name,
      await insert(
        session,
        table,
        rows.map((row, at) => linked(row, at, table, keys, sizes)),
      ),
    );
  }
  return sizes;
}

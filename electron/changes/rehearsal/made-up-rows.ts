import { AppError } from '@shared/base/error';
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
import type { Result, Session } from '../../connections/session';

/** A column that follows each made-up row through the migration, whatever happens to its keys. */
export const TAG = 'tablesmith_row';
const ROWS_AT_ONCE = 50;
const FILLING_MODE = 'NO_AUTO_VALUE_ON_ZERO';

export function withTag(table: Table, flavor: Flavor): Table {
  const invisible = has(flavor, 'invisibleColumns');
  const tag: Column = { name: TAG, type: { name: 'smallint' }, nullable: true, default: { kind: 'null' }, invisible };
  return { ...table, columns: [...table.columns, tag] };
}

/** For each table, the values that its checks accept. A search that the server refuses finds nothing. */
async function acceptedValues(
  session: Session,
  fates: readonly TableFate[],
  gentle: boolean,
): Promise<Map<TableFate, Values>> {
  const accepted = new Map(fates.map((fate) => [fate, new Map<Column, string>()]));
  const searches = fates.flatMap((fate) => valueSearches(fate, gentle).map((search) => ({ ...search, fate })));
  const replies = searches.length > 0 ? await session.tryEach(searches.map(({ sql }) => sql)) : [];
  for (const [index, { fate, columns }] of searches.entries()) {
    const reply = replies[index];
    const [places = []] = reply instanceof AppError ? [] : (reply?.rows ?? []);
    for (const [at, { column, candidates }] of columns.entries()) {
      const place = Number(places[at] ?? 0);
      if (place > 0) accepted.get(fate)?.set(column, candidates[place] ?? 'NULL');
    }
  }
  return accepted;
}

/** The variables that hold how many rows a table has taken, and their tags. Its children's rows are spread over them. */
function variablesOf(place: number): { size: string; tags: string } {
  return { size: `@tablesmith_size_${place}`, tags: `@tablesmith_tags_${place}` };
}

function parentTag(place: number, at: number): string {
  const { size, tags } = variablesOf(place);
  return `SUBSTRING_INDEX(SUBSTRING_INDEX(${tags}, ',', ${at} % ${size} + 1), ',', -1)`;
}

/** The row with each foreign key pointing at a row of its parent, at itself, or at nothing. */
function linked(
  row: Values,
  at: number,
  table: Table,
  keys: readonly ForeignKey[],
  places: Map<string, number>,
): Values {
  const values = new Map(row);
  for (const { columns, referencedDatabase, referencedTable, referencedColumns } of keys) {
    const place = referencedDatabase ? undefined : places.get(referencedTable);
    for (const [part, name] of columns.entries()) {
      const column = findNamed(table.columns, name);
      const referenced = referencedColumns[part] ?? '';
      if (!column || (column.nullable && row.get(column) === 'NULL')) continue;
      const own = referencedTable === table.name && row.get(findNamed(table.columns, referenced) ?? column);
      const parents = `SELECT ${quoteId(referenced)} FROM ${quoteId(referencedTable)}`;
      if (place !== undefined) values.set(column, `(${parents} WHERE ${TAG} = ${parentTag(place, at)})`);
      else if (own || column.nullable) values.set(column, own || 'NULL');
    }
  }
  return values;
}

/** What goes into one table. IGNORE passes over the rows that a key, a check or the partitions refuse. */
interface Filling {
  name: string;
  head: string;
  tuples: string[];
}

function fillingOf(table: Table, rows: readonly Values[]): Filling {
  const columns = storedColumns(table);
  return {
    name: table.name,
    head: `INSERT IGNORE INTO ${quoteId(table.name)} (${[...columns.map(({ name }) => quoteId(name)), TAG].join(', ')}) VALUES `,
    tuples: rows.map((row, at) => `(${[...columns.map((column) => row.get(column)), at].join(', ')})`),
  };
}

/** The last of them counts the table's rows. */
function statementsOf({ name, head, tuples }: Filling, place: number, atOnce: number): string[] {
  const { size, tags } = variablesOf(place);
  const inserts = Array.from(
    { length: Math.ceil(tuples.length / atOnce) },
    (_, at) => head + tuples.slice(at * atOnce, (at + 1) * atOnce).join(', '),
  );
  return [
    `DELETE FROM ${quoteId(name)}`,
    ...inserts,
    `SELECT COUNT(*), GROUP_CONCAT(${TAG} ORDER BY ${TAG}) INTO ${size}, ${tags} FROM ${quoteId(name)}`,
    `SELECT ${size}`,
  ];
}

/** Fills the tables in one round trip, and gives the number of rows that each has taken. */
async function insert(
  session: Session,
  fillings: readonly Filling[],
  singly = new Set<Filling>(),
): Promise<Map<string, number>> {
  const statements = fillings.map((filling, at) => statementsOf(filling, at, singly.has(filling) ? 1 : ROWS_AT_ONCE));
  const replies = await session.tryEach(statements.flat());
  const sizes = new Map<string, number>();
  for (const [at, filling] of fillings.entries()) {
    const own = replies.splice(0, statements[at]?.length);
    const counting = own.splice(-2);
    // An expression that overflows stops the whole statement, and the rows beside it are wanted all the same.
    if (!singly.has(filling) && own.some((reply) => reply instanceof AppError))
      return insert(session, fillings, singly.add(filling));
    for (const reply of counting) if (reply instanceof AppError) throw reply;
    sizes.set(filling.name, Number((counting[1] as Result).rows[0]?.[0]));
  }
  return sizes;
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

  session.defer(`SET sql_mode = '${FILLING_MODE}', foreign_key_checks = 0, group_concat_max_len = 1000000`, {
    sqlMode: FILLING_MODE,
  });
  const accepted = await acceptedValues(session, fates, gentle);
  const places = new Map<string, number>();
  const fillings = inDependencyOrder(fates, parentsOf).map((fate, place) => {
    const table = fate.pair.before;
    const keys = keysOf(fate);
    const rows = boundaryRows(fate, { gentle, zeroDates, accepted: accepted.get(fate) ?? new Map() });
    const filling = fillingOf(
      table,
      rows.map((row, at) => linked(row, at, table, keys, places)),
    );
    places.set(table.name, place);
    return filling;
  });
  return insert(session, fillings);
}

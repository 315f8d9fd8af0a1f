import type { Faker } from '@faker-js/faker';
import { faker } from '@faker-js/faker/locale/en';
import { AppError } from '@shared/base/error';
import { type FillProgress, type FillRequest, MOST_TEST_ROWS } from '@shared/contract/testdata';
import { primaryColumnsOf, type Relationship } from '@shared/relations/relationships';
import { familyOf, findNamed, type Schema, type Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';
import type { CallContext } from '../core/router';
import { fillOrder } from './fill-order';
import { type Counter, type Parentage, RowMaker } from './row-maker';
import { type Row, readSql } from './row-sql';
import { makeTableRows } from './table-rows';

/** Enough variety for references, however large the parent is. */
const MOST_EXISTING_PARENTS = 10_000;

export interface MadeRows {
  readonly table: Table;
  readonly rows: readonly Row[];
  /** Some point at rows that are inserted after them, as a circle of references demands. */
  readonly pointsAhead: boolean;
}

export interface FillTarget {
  readonly session: Session;
  readonly schema: Schema;
  readonly relationships: readonly Relationship[];
}

function tableNamed({ schema }: FillTarget, name: string): Table {
  const table = schema.tables.find((each) => each.name === name);
  if (table) return table;
  throw new AppError('no-such-table', `There is no table named ${name}.`, { hint: 'Reload the list of tables.' });
}

async function existingParents(target: FillTarget, { parent, parentColumns }: Relationship): Promise<Row[]> {
  const columns = parentColumns.flatMap((name) => findNamed(tableNamed(target, parent).columns, name) ?? []);
  const order = parentColumns.map(quoteId).join(', ');
  const rows = await target.session.rows(
    `SELECT ${columns.map(readSql).join(', ')} FROM ${quoteId(parent)} ORDER BY ${order} LIMIT ${MOST_EXISTING_PARENTS}`,
  );
  return rows.map((values) => new Map(columns.map(({ name }, at) => [name, values[at] ?? null])));
}

/** Ids are given outright, so that children can point at rows which are not inserted yet. */
async function counterOf({ session, relationships }: FillTarget, table: Table): Promise<Counter | undefined> {
  const key = primaryColumnsOf(table);
  const column = table.columns.find(
    ({ name, autoIncrement }) => autoIncrement || (key.length === 1 && key[0] === name),
  );
  if (!column || familyOf(column.type.name) !== 'integer') return undefined;
  if (relationships.some(({ child, columns }) => child === table.name && columns.includes(column.name)))
    return undefined;
  const [[highest] = []] = await session.rows(`SELECT MAX(${quoteId(column.name)}) FROM ${quoteId(table.name)}`);
  const next = BigInt(highest ?? 0) + 1n;
  return { column, next: next > 0n ? next : 1n };
}

function refuseOutsideReferences({ schema }: FillTarget, table: Table): void {
  const outside = table.foreignKeys.find(
    ({ referencedDatabase, referencedTable }) =>
      referencedDatabase || !schema.tables.some(({ name }) => name === referencedTable),
  );
  if (!outside) return;
  throw new AppError(
    'outside-reference',
    `The foreign key ${outside.name} of ${table.name} points outside this database.`,
    {
      hint: `Leave ${table.name} out. Nothing was inserted.`,
    },
  );
}

function comingIds(counter: Counter | undefined, count = 0): Row[] {
  return counter
    ? Array.from({ length: count }, (_, n) => new Map([[counter.column.name, String(counter.next + BigInt(n))]]))
    : [];
}

/** Each table has a seed of its own, so that asking for one more table leaves the rows of the others as they were. */
function fakerFor(seed: number, table: string): Faker {
  // The package's main entry, which exports this class, would load every language.
  const own = new (faker.constructor as typeof Faker)({ locale: faker.rawDefinitions });
  own.seed([seed, ...Buffer.from(table)]);
  return own;
}

/** Every row of the request, parents first. It reads from the server and writes nothing. */
export async function makeRows(
  target: FillTarget,
  request: FillRequest,
  context: CallContext<FillProgress>,
): Promise<MadeRows[]> {
  const { session, relationships } = target;
  const counts = new Map(request.tables.map(({ name, rows }) => [name, rows]));
  const total = [...counts.values()].reduce((sum, rows) => sum + rows, 0);
  if (total > MOST_TEST_ROWS) {
    throw new AppError('too-many-rows', `One fill makes at most ${MOST_TEST_ROWS.toLocaleString('en')} rows.`, {
      hint: 'Ask for fewer, and fill again with another seed for more.',
    });
  }
  const tables = [...counts.keys()].sort().map((name) => tableNamed(target, name));
  for (const table of tables) refuseOutsideReferences(target, table);
  const probes = await session.batch(tables.map(({ name }) => `SELECT 1 FROM ${quoteId(name)} LIMIT 1`));
  const hasRows = (name: string): boolean =>
    Boolean(probes[tables.findIndex((table) => table.name === name)]?.rows.length);

  const counters = new Map<string, Counter | undefined>();
  for (const table of tables) counters.set(table.name, await counterOf(target, table));
  const isForeseen = ({ parent, parentColumns }: Relationship): boolean =>
    parentColumns.join() === counters.get(parent)?.column.name;

  const made: MadeRows[] = [];
  let done = 0;
  for (const table of fillOrder(tables, relationships, hasRows, isForeseen)) {
    // The widest references choose first, so that narrower ones on the same columns can agree with them.
    const links = relationships
      .filter(({ child }) => child === table.name)
      .sort((a, b) => b.columns.length - a.columns.length);
    const usable = ({ parentColumns }: Relationship, row: Row): boolean =>
      parentColumns.every((name) => (row.get(name) ?? null) !== null);
    const parentages: Parentage[] = [];
    let pointsAhead = false;
    for (const relationship of links) {
      const { parent, optional, inferred } = relationship;
      const fresh = made.find((each) => each.table.name === parent)?.rows ?? [];
      const known = [...fresh, ...(await existingParents(target, relationship))].filter((row) =>
        usable(relationship, row),
      );
      const ahead = known.length === 0 && !optional && parent !== table.name && isForeseen(relationship);
      pointsAhead ||= ahead && !inferred;
      parentages.push({ relationship, rows: ahead ? comingIds(counters.get(parent), counts.get(parent)) : known });
    }
    const rows: Row[] = [];
    await makeTableRows({
      session,
      table,
      maker: new RowMaker(fakerFor(request.seed, table.name), table, parentages, counters.get(table.name)),
      count: counts.get(table.name) ?? 0,
      hasRows: hasRows(table.name),
      onRow(row) {
        rows.push(row);
        done++;
        for (const own of parentages) {
          if (own.relationship.parent === table.name && usable(own.relationship, row)) own.rows.push(row);
        }
      },
      onBatch() {
        context.signal.throwIfAborted();
        context.progress({ stage: 'making', done, total });
      },
    });
    made.push({ table, rows, pointsAhead });
  }
  return made;
}

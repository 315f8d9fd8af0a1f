import { AppError } from '@shared/base/error';
import type { Contents } from '@shared/contract/transfer';
import type { ColumnFacts } from '@shared/rows/table-facts';
import { withoutDatabase } from '@shared/schema/model';
import { qualifiedName, quoteId } from '@shared/sql/quote';
import { sameTableName, tableNameKey } from '@shared/sql/table-names';
import { readColumnFacts } from '../../catalog/column-facts';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import { isTransactional } from '../server-facts';
import { startSnapshot } from '../snapshot';
import { isStagingTable } from '../staging';
import { type DumpObject, readObjects, readSequences } from './dump-objects';
import { applyFilters, type RowFilter } from './row-filters';
import { readCreateTables, type TableText } from './table-text';

export interface DumpSelection {
  database: string;
  tables?: string[];
  contents: Contents;
  keepDefiners: boolean;
  filters?: RowFilter[];
}

export interface DumpTable extends TableText {
  name: string;
  /** Those that take values. It is empty when the table's rows are not wanted, or are stored elsewhere. */
  columns: ColumnFacts[];
  estimate: number;
  /** The condition that its rows must meet. */
  where?: string;
}

/** Everything in a dump but the rows, each list in an order in which it can be created. */
export interface DumpPlan {
  database: string;
  collation: string;
  sequences: DumpObject[];
  tables: DumpTable[];
  objects: DumpObject[];
  notes: string[];
}

interface Listed {
  name: string;
  type: string;
  engine: string | null;
  estimate: string | null;
}

/** These engines show rows that other tables or servers hold. */
const BORROWED_ROWS = /^(?:MRG_MyISAM|FEDERATED|SPIDER|CONNECT|BLACKHOLE|SPHINX|OQGRAPH)$/i;

function isTable({ type }: Listed): boolean {
  return type === 'BASE TABLE' || type === 'SYSTEM VERSIONED';
}

async function listTables(session: Session, { database, tables }: DumpSelection): Promise<Listed[]> {
  const all = await session.records<Listed>(
    `SELECT TABLE_NAME AS name, TABLE_TYPE AS type, ENGINE AS engine, TABLE_ROWS AS estimate
     FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE() ORDER BY TABLE_NAME`,
  );
  const key = (name: string): string => tableNameKey(session.flavor, name);
  const names = new Set(all.map(({ name }) => key(name)));
  const missing = tables?.find((name) => !names.has(key(name)));
  if (missing !== undefined) {
    throw new AppError('no-such-table', `${database} has no table or view named ${missing}.`, {
      hint: 'Check the name, and that the account may read it.',
    });
  }
  const wanted = tables ? new Set(tables.map(key)) : names;
  return all.filter(({ name }) => wanted.has(key(name)) && !isStagingTable(name));
}

function rowsWanted(table: Listed, { contents }: DumpSelection): boolean {
  return isTable(table) && contents !== 'structure' && !BORROWED_ROWS.test(table.engine ?? '');
}

async function readPlan(session: Session, listed: Listed[], selection: DumpSelection): Promise<DumpPlan> {
  const { database, contents } = selection;
  const notes: string[] = [];
  const tables = listed.filter(isTable);
  const namesOf = (type: string): string[] => listed.filter((table) => table.type === type).map(({ name }) => name);
  const creates = await readCreateTables(
    session,
    database,
    tables.map(({ name }) => name),
    notes,
  );
  const columns = await readColumnFacts(session, database);
  for (const table of contents === 'structure' ? [] : tables) {
    if (table.type === 'SYSTEM VERSIONED')
      notes.push(`${table.name} is system-versioned; only its current rows are included.`);
    if (!rowsWanted(table, selection))
      notes.push(`The rows of ${table.name} are left out: its engine, ${table.engine}, stores none itself.`);
  }
  const scope = {
    ...selection,
    views: namesOf('VIEW'),
    namesake: [...columns.keys()].some((name) => sameTableName(session.flavor, name, database)),
    owners: new Set(tables.map(({ name }) => name)),
  };
  const [[collation] = []] = await session.rows('SELECT @@collation_database');
  return {
    database,
    collation: collation ?? '',
    sequences: contents === 'data' ? [] : await readSequences(session, database, namesOf('SEQUENCE')),
    tables: tables.map((table, index) => ({
      name: table.name,
      create: withoutDatabase(creates[index]?.create ?? '', database, undefined, false, session.flavor),
      byPosition: creates[index]?.byPosition ?? [],
      columns: rowsWanted(table, selection)
        ? (columns.get(table.name) ?? []).filter(({ generated }) => !generated)
        : [],
      estimate: Number(table.estimate),
    })),
    objects: contents === 'data' ? [] : await readObjects(session, scope, notes),
    notes,
  };
}

/** The plan alone, for a preview: nothing is locked. */
export function previewPlan(link: Link, selection: DumpSelection, signal: AbortSignal): Promise<DumpPlan> {
  return link.withSession({ database: selection.database, signal }, async (session) => {
    await startSnapshot(session);
    return readPlan(session, await listTables(session, selection), selection);
  });
}

/** Says that a table's rows have been read. */
export type Finished = (database: string, table: string) => Promise<void>;

/** Visits each database in turn on one session, which is in the first. */
async function inEach<Result>(
  session: Session,
  selections: readonly DumpSelection[],
  visit: (selection: DumpSelection, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const [index, selection] of selections.entries()) {
    if (selections.length > 1) await session.run(`USE ${quoteId(selection.database)}`);
    results.push(await visit(selection, index));
  }
  return results;
}

/**
 * Gives `work` a session that sees the databases as they were at one moment. It is one session, so that takes no
 * privilege and stops no writer. Only tables that a snapshot does not cover are locked against writes, from before
 * that moment until `finished` has been called for each.
 */
export function withDumpPlans<Result>(
  link: Link,
  selections: readonly DumpSelection[],
  signal: AbortSignal,
  work: (session: Session, plans: DumpPlan[], finished: Finished) => Promise<Result>,
): Promise<Result> {
  const place = { database: selections[0]?.database, signal };
  return link.withSession(place, async (session) => {
    const listed = await inEach(session, selections, (selection) => listTables(session, selection));
    const unsafe = selections.map((selection, index) =>
      (listed[index] ?? [])
        .filter((table) => rowsWanted(table, selection) && !isTransactional(table.engine))
        .map(({ name }) => name),
    );
    const waiting = new Set(
      selections.flatMap(({ database }, index) => unsafe[index]?.map((name) => qualifiedName(database, name)) ?? []),
    );
    const run = async (locker?: Session, refusal?: string): Promise<Result> => {
      await startSnapshot(session);
      const plans = await inEach(session, selections, async (selection, index) => {
        const plan = await readPlan(session, listed[index] ?? [], selection);
        const names = new Set(unsafe[index]);
        await applyFilters(session, plan, selection.filters ?? []);
        // Locked tables come first, so that writers wait as briefly as they can.
        plan.tables.sort((a, b) => Number(names.has(b.name)) - Number(names.has(a.name)));
        if (refusal && names.size > 0) {
          plan.notes.push(
            `${[...names].join(', ')} cannot be part of a snapshot and could not be locked, so may hold later changes. ${refusal}`,
          );
        }
        return plan;
      });
      return work(session, plans, async (database, table) => {
        if (waiting.delete(qualifiedName(database, table)) && waiting.size === 0) await locker?.run('UNLOCK TABLES');
      });
    };
    if (waiting.size === 0) return run();
    return link.withSession(place, async (locker) => {
      await locker.run('SET lock_wait_timeout = 30, wait_timeout = 86400');
      const refusal = await locker.run(`LOCK TABLES ${[...waiting].map((name) => `${name} READ`).join(', ')}`).then(
        () => undefined,
        (error: Error) => error.message,
      );
      return run(locker, refusal);
    });
  });
}

export function withDumpPlan<Result>(
  link: Link,
  selection: DumpSelection,
  signal: AbortSignal,
  work: (session: Session, plan: DumpPlan, finished: (table: string) => Promise<void>) => Promise<Result>,
): Promise<Result> {
  return withDumpPlans(link, [selection], signal, (session, [plan], finished) =>
    work(session, plan as DumpPlan, (table) => finished(selection.database, table)),
  );
}

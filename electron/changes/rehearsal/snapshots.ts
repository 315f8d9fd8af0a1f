import type { Direction } from '@shared/base/direction';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { Column, Table } from '@shared/schema/model';
import {
  bareColumn,
  type Cell,
  readsSame,
  shownValue,
  storedAs,
  type TableFate,
  type ValueChange,
} from '@shared/schema/risk';
import { quoteId } from '@shared/sql/quote';
import type { Result, Session } from '../../connections/session';
import { createTemporary, holderOf, temporarySql } from '../row-check';
import { TAG } from './made-up-rows';

const UNKNOWN_COLUMN = 1054;
const EXAMPLES = 3;
const SHOWN_LENGTH = 40;

type Row = (string | null)[];

/** A table's rows as they were, in a temporary table. */
export interface Snapshot {
  fate: TableFate;
  name: string;
}

function copyOf({ fate, name }: Snapshot): { name: string; columns: Column[]; fill: string; count: string } {
  const { before } = fate.pair;
  const holders = fate.columns.map(({ old }, at) => holderOf(bareColumn(old, before), `c${at}`));
  const tag: Column = { name: TAG, type: { name: 'smallint' }, nullable: true, default: { kind: 'none' } };
  const [targets, sources] = [holders, fate.columns.map(({ old }) => old)].map((columns) =>
    [...columns, tag].map((column) => quoteId(column.name)).join(', '),
  );
  // NULL is a value too, and long values differ in length or at their start.
  const counts = holders.map(
    (column) =>
      `COUNT(DISTINCT HEX(LEFT(CAST(${column.name} AS BINARY), 40)), LENGTH(${column.name})) + COALESCE(MAX(${column.name} IS NULL), 0)`,
  );
  return {
    name,
    columns: [...holders, tag],
    fill: `INSERT INTO ${name} (${targets}) SELECT ${sources} FROM ${quoteId(before.name)}`,
    count: `SELECT ${['0', ...counts].join(', ')} FROM ${name}`,
  };
}

/** Gives the number of distinct values that the snapshots hold. */
export async function takeSnapshots(session: Session, snapshots: readonly Snapshot[]): Promise<number> {
  const copies = snapshots.map(copyOf);
  const replies = await session.tryEach(
    copies.flatMap(({ name, columns, fill, count }) => [temporarySql(session, name, columns), fill, count]),
  );
  let values = 0;
  for (const { name, columns, fill, count } of copies) {
    let own = replies.splice(0, 3);
    if (own.some((reply) => reply instanceof AppError)) {
      await createTemporary(session, name, columns);
      own = await session.batch([fill, count]);
    }
    for (const cell of (own.at(-1) as Result).rows[0] ?? []) values += Number(cell);
  }
  return values;
}

function shortened(value: string | null | undefined, bytes: string | null | undefined): string | null {
  const characters = [...(value ?? '')];
  if (characters.length <= SHOWN_LENGTH) return value ?? null;
  return `${characters.slice(0, 6).join('')}… (${Number(bytes).toLocaleString('en')} bytes)`;
}

function examplesIn(rows: readonly Row[]): Pick<ValueChange, 'count' | 'examples'> {
  const pairs = rows.map(([a, aBytes, b, bBytes]) => ({ before: shortened(a, aBytes), after: shortened(b, bBytes) }));
  const examples = [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
  return { count: examples.length, examples: examples.slice(0, EXAMPLES) };
}

/** The questions that compare a table with its snapshot. */
interface Comparison {
  snapshot: Snapshot;
  /** Counts the rows that are lost, and then those that differ in each column. */
  counts: string;
  columns: { column: string; named: boolean; differences: string }[];
}

function comparisonOf(snapshot: Snapshot, after: Direction): Comparison {
  const { fate, name } = snapshot;
  const { before } = fate.pair;
  const table: Table = after === 'up' ? fate.pair.after : before;
  const compared = fate.columns.flatMap(({ old, goal, named, rewritten }, at) => {
    // A column that is given its values has none to compare, until down has had its turn.
    if (after === 'up' && (rewritten || (goal.generated && !old.generated))) return [];
    const column = after === 'up' ? goal : old;
    const was: Cell = { sql: `was.c${at}`, ...storedAs(old, before) };
    const now: Cell = { sql: `now.${quoteId(column.name)}`, ...storedAs(column, table) };
    return [{ column: old.name, named, was, now, differs: `now.${TAG} IS NOT NULL AND NOT ${readsSame(was, now)}` }];
  });
  const from = `FROM ${name} AS was LEFT JOIN ${quoteId(table.name)} AS now ON now.${TAG} = was.${TAG}`;
  const sums = [`now.${TAG} IS NULL`, ...compared.map(({ differs }) => differs)].map(
    (sql) => `COUNT(IF(${sql}, 1, NULL))`,
  );
  const columns = compared.map(({ column, named, was, now, differs }) => {
    const list = [was, now].flatMap((cell) => [shownValue(cell), `LENGTH(${cell.sql})`]);
    return { column, named, differences: `SELECT ${list.join(', ')} ${from} WHERE ${differs} ORDER BY was.${TAG}` };
  });
  return { snapshot, counts: `SELECT ${sums.join(', ')} ${from}`, columns };
}

/** What reads differently from the snapshots. It takes one round trip, unless a change comes as a surprise. */
export async function changesSince(
  session: Session,
  snapshots: readonly Snapshot[],
  after: Direction,
): Promise<ValueChange[]> {
  const comparisons = snapshots.map((snapshot) => comparisonOf(snapshot, after));
  const foreseen = comparisons.flatMap(({ counts, columns }) => [
    counts,
    ...columns.filter(({ named }) => named).map(({ differences }) => differences),
  ]);
  const replies = await session.tryEach(foreseen);
  async function rowsOf(sql: string): Promise<Row[]> {
    const reply = replies[foreseen.indexOf(sql)] ?? (await session.query(sql));
    if (reply instanceof AppError) throw reply;
    return reply.rows;
  }

  const changes: ValueChange[] = [];
  for (const {
    snapshot: { fate, name },
    counts: countsSql,
    columns,
  } of comparisons) {
    const table = fate.pair.before.name;
    const [[lost, ...counts] = []] = await rowsOf(countsSql).catch((error: unknown) => {
      if (toErrorInfo(error).errno !== UNKNOWN_COLUMN) throw error;
      // The tag is gone, so the table was dropped and made again.
      return session.rows(`SELECT ${['COUNT(*)', ...columns.map(() => '0')].join(', ')} FROM ${name}`);
    });
    if (lost !== '0') changes.push({ table, after, count: Number(lost), named: fate.named, examples: [] });
    for (const [at, { column, named, differences }] of columns.entries())
      if (counts[at] !== '0') changes.push({ table, column, after, named, ...examplesIn(await rowsOf(differences)) });
  }
  return changes;
}

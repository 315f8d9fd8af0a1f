import { toErrorInfo } from '@shared/base/error';
import { type Column, familyOf, isOfFamily } from '@shared/schema/model';
import {
  bareColumn,
  type Cell,
  conversionClauses,
  keyColumns,
  type Passage,
  type RowFinding,
  type RowTrial,
  readsSame,
  shownValue,
  storedAs,
} from '@shared/schema/risk';
import { fromHex, quoteForAnyMode, quoteId } from '@shared/sql/quote';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';
import { createTemporary, holderOf, ROW_NUMBER } from './temporary-table';

/** Where a table's rows can be read, in a session that may make temporary tables. */
export interface Bench {
  session: Session;
  /** What follows FROM. Its columns have their real names. */
  source: string;
  /** The mode that the conversions run in. */
  sqlMode: string;
}

export const EXAMPLES = 5;
/** Takes every stored value as it is. */
export const COPYING_MODE = "SET sql_mode = 'ALLOW_INVALID_DATES'";
const MOST_LISTED = 100;
const MARK_BYTES = 64;
/** Finding the rows that the server refuses takes a few attempts for each. */
const MOST_ATTEMPTS = 150;
const TRIAL = 'tablesmith_trial';
const NUMBERED = 'tablesmith_numbered';
const REFUSAL_OF_A_VALUE = /^(22|23|HY|01)/;
/** Out of time, memory or disk, which says nothing about the rows. */
const OUT_OF_MEANS = new Set([3, 1021, 1026, 1030, 1037, 1041, 1114, 1205, 1665]);

/** What the rows of one trial have come to so far. */
interface Tally {
  tried: number;
  count: number;
  /** The key, the value, what it becomes, and the start and length of the value's bytes. */
  rows: { shown: (string | null)[]; becomes?: string | null; mark: string }[];
  refusal?: string;
  atLeast?: boolean;
}

/** The columns that a table's trials read, each once. */
export function columnsRead(trials: readonly RowTrial[]): Column[] {
  const columns = trials.flatMap(({ table, passages }) => [
    ...keyColumns(table).map((column) => bareColumn(column, table)),
    ...passages.map(({ old }) => old),
  ]);
  return [...new Map(columns.map((column) => [column.name, column])).values()];
}

export function cellOf(column: Column, { table }: Pick<RowTrial, 'table'>): Cell {
  return { sql: quoteId(column.name), ...storedAs(column, table) };
}

/** Text holds whatever the new type reads as, and a type within one family gives back what it kept. */
function needsWayDown({ old, goal }: Passage): boolean {
  if (isOfFamily(old.type.name, 'char', 'text', 'binary', 'blob')) return false;
  return familyOf(old.type.name) === 'float' || familyOf(old.type.name) !== familyOf(goal.type.name);
}

function named({ old, goal }: Passage, name: string): Passage {
  return { old: { ...old, name }, goal: { ...goal, name } };
}

function markSql({ sql }: Cell): string {
  return `HEX(LEFT(CAST(${sql} AS BINARY), ${MARK_BYTES}))`;
}

function isRefusalOfValue(error: unknown): boolean {
  const { sqlState = '', errno = 0 } = toErrorInfo(error);
  return isRefusal(error) && REFUSAL_OF_A_VALUE.test(sqlState) && !OUT_OF_MEANS.has(errno);
}

/** Copies the rows, lets the server convert the copy, and counts the values that no longer read the same. */
async function attempt({ session, source, sqlMode }: Bench, trials: readonly RowTrial[]): Promise<Tally[]> {
  const [first] = trials;
  if (!first) return [];
  const options = { vendor: session.flavor.vendor };
  const copies = new Map<Column, string>();
  const copy = (column: Column, { name }: Column): Cell => {
    copies.set(column, quoteId(name));
    return cellOf(column, first);
  };
  const keys = keyColumns(first.table).map((key, at) => copy(holderOf(bareColumn(key, first.table), `key ${at}`), key));
  const [up, down]: [Passage[], Passage[]] = [[], []];
  const comparisons = trials.flatMap(({ passages, addition }, at) =>
    passages.flatMap((passage) => {
      const there = named(passage, addition ? passage.goal.name : `new ${at}`);
      copy(there.old, passage.old);
      up.push(there);
      if (addition) return [];
      const was = copy(holderOf(passage.old, `old ${at}`), passage.old);
      const now = cellOf(there.goal, first);
      if (!needsWayDown(passage)) return [{ was, now, becomes: shownValue(now), same: readsSame(was, now) }];
      const round = named(passage, `back ${at}`);
      const back = copy(round.old, passage.old);
      up.push(round);
      down.push({ old: round.goal, goal: round.old });
      const afterDown = `CONCAT(CONVERT(${shownValue(back)} USING utf8mb4), ' after down')`;
      const becomes = `IF(${readsSame(was, now)}, ${afterDown}, CONVERT(${shownValue(now)} USING utf8mb4))`;
      return [{ was, now, becomes, same: `(${readsSame(was, now)} AND ${readsSame(was, back)})` }];
    }),
  );

  await session.run(COPYING_MODE);
  await createTemporary(session, TRIAL, [...copies.keys()], { innoDb: !!first.addition });
  const names = [...copies.keys()].map(({ name }) => quoteId(name));
  const { affectedRows } = await session.run(
    `INSERT INTO ${TRIAL} (${names.join(', ')}) SELECT ${[...copies.values()].join(', ')} FROM ${source}`,
  );
  const clauses = [...conversionClauses(up, options), ...conversionClauses(down, options), first.addition];
  await session.batch([
    `SET sql_mode = ${session.quote(sqlMode)}`,
    ...clauses.flatMap((clause) => (clause ? `ALTER TABLE ${TRIAL} ${clause}` : [])),
    COPYING_MODE,
  ]);
  const tallies = trials.map((): Tally => ({ tried: Number(affectedRows), count: 0, rows: [] }));
  if (comparisons.length === 0) return tallies;

  const [counts = []] = await session.rows(
    `SELECT ${comparisons.map(({ same }) => `COUNT(IF(${same}, NULL, 1))`).join(', ')} FROM ${TRIAL}`,
  );
  for (const [at, { was, becomes, same }] of comparisons.entries()) {
    const tally = tallies[at];
    if (!tally || counts[at] === '0') continue;
    const list = [markSql(was), becomes, ...[...keys, was].map(shownValue)];
    const rows = await session.rows(`SELECT ${list.join(', ')} FROM ${TRIAL} WHERE NOT ${same} LIMIT ${MOST_LISTED}`);
    tally.count = Number(counts[at]);
    tally.rows = rows.map(([mark, value, ...shown]) => ({ shown, becomes: value, mark: mark ?? '' }));
  }
  return tallies;
}

/** The server stops at the first value that it refuses and does not say whose it is, so the rows are halved. */
async function searchRefused(bench: Bench, trial: RowTrial, refusal: unknown): Promise<Tally> {
  const { session } = bench;
  const columns = columnsRead([trial]);
  const names = columns.map(({ name }) => quoteId(name)).join(', ');
  await session.run(COPYING_MODE);
  const holders = columns.map((column) => holderOf(column, column.name));
  await createTemporary(session, NUMBERED, holders, { numbered: true });
  await session.run(`INSERT INTO ${NUMBERED} (${names}) SELECT ${names} FROM ${bench.source}`);
  const between = (from: number, to: number): string => `${NUMBERED} WHERE ${ROW_NUMBER} BETWEEN ${from} AND ${to}`;
  // What is refused without any rows is no fault of theirs.
  await attempt({ ...bench, source: between(1, 0) }, [trial]);

  const [[tried, last] = []] = await session.rows(`SELECT COUNT(*), MAX(${ROW_NUMBER}) FROM ${NUMBERED}`);
  const tally: Tally = { tried: Number(tried), count: 0, rows: [], refusal: toErrorInfo(refusal).message };
  const values = trial.passages.map(({ old }) => cellOf(old, trial));
  const list = [...keyColumns(trial.table).map((key) => cellOf(key, trial)), ...values].map(shownValue);
  const pending: [number, number][] = [[1, Number(last)]];
  for (let attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
    const range = pending.pop();
    if (!range) break;
    const [from, to] = range;
    try {
      const [part] = await attempt({ ...bench, source: between(from, to) }, [trial]);
      tally.count += part?.count ?? 0;
      tally.rows.push(...(part?.rows ?? []));
    } catch (error) {
      if (!isRefusalOfValue(error)) throw error;
      const middle = Math.floor((from + to) / 2);
      if (from < to) {
        pending.push([middle + 1, to], [from, middle]);
        continue;
      }
      const marks = values.slice(0, 1).map(markSql);
      const [[mark, ...shown] = []] = await session.rows(
        `SELECT ${[...marks, ...list].join(', ')} FROM ${between(from, to)}`,
      );
      tally.count++;
      tally.rows.push({ shown, mark: mark ?? '' });
    }
  }
  // No row is refused alone, as with two that clash.
  if (tally.count === 0) throw refusal;
  return { ...tally, atLeast: pending.length > 0 };
}

/** Lists the rows of the real table by the values that were found to suffer. */
function listingSql(
  { table, passages }: RowTrial,
  columns: readonly string[],
  { rows, count, atLeast }: Tally,
): string {
  const marks = [...new Set(rows.map(({ mark }) => mark))];
  const literals = marks.map((hex) =>
    /^([2-6].|7[^F])*$/.test(hex) ? quoteForAnyMode(new TextDecoder().decode(fromHex(hex))) : `x'${hex}'`,
  );
  const bytes = `CAST(${quoteId(passages[0]?.old.name ?? '')} AS BINARY)`;
  const subject = marks.some(({ length }) => length === MARK_BYTES * 2) ? `LEFT(${bytes}, ${MARK_BYTES})` : bytes;
  const condition = marks.length > 0 ? `${subject} IN (${literals.join(', ')})` : 'FALSE';
  const note = atLeast || count > rows.length ? ` /* the values of the first ${rows.length} rows */` : '';
  return `SELECT ${columns.map(quoteId).join(', ')} FROM ${quoteId(table.name)} WHERE ${condition}${note}`;
}

function findingOf(trial: RowTrial, tally: Tally): RowFinding {
  const { kind, description, table, passages } = trial;
  const all = [...keyColumns(table), ...passages.map(({ old }) => old)].map(({ name }) => name);
  const once = <Item>(items: Item[]): Item[] => items.filter((_, at) => all.indexOf(all[at] ?? '') === at);
  const examples = tally.rows.slice(0, EXAMPLES);
  return {
    kind,
    table: table.name,
    description,
    count: tally.count,
    examples: { columns: examples.length > 0 ? once(all) : [], rows: examples.map(({ shown }) => once(shown)) },
    sql: listingSql(trial, once(all), tally),
    tried: tally.tried,
    ...(examples.length > 0 && { becomes: examples.map(({ becomes }) => (becomes === undefined ? false : becomes)) }),
    ...(tally.refusal && { refusal: tally.refusal }),
    ...(tally.atLeast && { atLeast: true }),
  };
}

export function notChecked(trial: RowTrial, error: string): RowFinding {
  return { ...findingOf(trial, { tried: 0, count: 0, rows: [] }), error };
}

async function runAlone(bench: Bench, trial: RowTrial): Promise<RowFinding[]> {
  try {
    const tallies = await attempt(bench, [trial]).catch(async (error: unknown) => {
      if (!isRefusalOfValue(error)) throw error;
      return [await searchRefused(bench, trial, error)];
    });
    return tallies.map((tally) => findingOf(trial, tally));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return [notChecked(trial, toErrorInfo(error).message)];
  }
}

/** Runs one table's trials. Its conversions share one reading of the table, unless the server refuses that. */
export async function runTrials(bench: Bench, trials: readonly RowTrial[]): Promise<RowFinding[]> {
  const conversions = trials.filter(({ addition }) => !addition);
  const tallies = await attempt(bench, conversions.length > 1 ? conversions : []).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    return [];
  });
  const findings: RowFinding[] = [];
  for (const trial of trials) {
    const tally = tallies[conversions.indexOf(trial)];
    findings.push(...(tally ? [findingOf(trial, tally)] : await runAlone(bench, trial)));
  }
  return findings;
}

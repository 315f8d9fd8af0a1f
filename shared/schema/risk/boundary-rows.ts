import { tokenize } from '../../sql/lexer';
import { quoteId } from '../../sql/quote';
import { changedAspects, sameIndex, withJsonType } from '../compare';
import {
  type Column,
  findNamed,
  isOfFamily,
  namesIn,
  namesInIndex,
  namesInPartitioning,
  overlaps,
  storedColumns,
  type Table,
} from '../model';
import { boundaryValues, plainValue } from './boundary-values';
import type { TableFate } from './column-fates';
import { storedAs } from './conversions';
import { outsidePartitions } from './partition-bounds';

/** SQL for some of a row's columns. */
export type Values = ReadonlyMap<Column, string>;

export interface RowsWanted {
  /** Leave out the values that the new definition may refuse. */
  readonly gentle: boolean;
  readonly zeroDates: boolean;
  /** Values that the table's checks accept, for the columns whose plain ones they do not. */
  readonly accepted: Values;
}

/** Enough for each value of an unchanged column to appear. */
const FEWEST_ROWS = 14;
/** The server tries every combination, so this many columns at most are chosen together. */
const MOST_SEARCHED = 4;

function lower({ name }: Column): string {
  return name.toLowerCase();
}

/** What each row must meet, as SQL. */
function conditionsOf({ checks, columns, periods = [], partitioning }: Table): string[] {
  const outside = outsidePartitions(partitioning);
  return [
    ...checks.filter(({ notEnforced }) => !notEnforced).map(({ expression }) => expression),
    ...columns.flatMap((column) => withJsonType(column).check ?? []),
    ...periods
      .filter(({ name }) => name !== 'SYSTEM_TIME')
      .map(({ start, end }) => `${quoteId(start)} < ${quoteId(end)}`),
    ...(outside ? [`NOT (${outside})`] : []),
  ];
}

function uniqueNames({ indexes }: Table): Set<string> {
  const keys = indexes.filter(({ kind }) => kind === 'primary' || kind === 'unique');
  return new Set(keys.flatMap((index) => [...namesInIndex(index)]));
}

/** The columns that a condition, an expression or the partitioning reads, for which some values are refused. */
function restrictedNames(table: Table): Set<string> {
  const expressions = [
    ...table.columns.map(({ generated }) => generated?.expression),
    ...table.indexes.flatMap(({ parts }) => parts.map(({ expression }) => expression)),
  ];
  return new Set([
    ...namesIn([...conditionsOf(table), ...expressions].join('\n')),
    ...namesInPartitioning(table.partitioning),
  ]);
}

/** Values worth offering to a condition: the plain ones, then the condition's own constants and their neighbours. */
function candidatesFor(column: Column, table: Table, condition: string): string[] {
  const { type } = storedAs(column, table);
  if (type.values) return type.values.slice(0, 12).map((_, at) => plainValue(type, at + 1));
  const isNumber = isOfFamily(type.name, 'integer', 'decimal', 'float');
  const constants = tokenize(condition).flatMap(({ kind, text }) => {
    if (kind === 'string') return isNumber ? [] : [text, text.replace(/[%_]/g, 'a')];
    if (kind !== 'number') return [];
    if (isNumber) return [text, `${text} + 1`, `${text} - 1`, `-${text}`];
    if (isOfFamily(type.name, 'temporal'))
      return /^\d{4}$/.test(text) ? [`'${Number(text) - 1}-06-01'`, `'${text}-06-01'`] : [];
    return Number(text) <= (type.length ?? 255) ? [`REPEAT('a', ${text})`] : [];
  });
  const plain = [1, 2].map((n) => plainValue(type, n, column.srid));
  return [...new Set([...plain, ...constants.slice(0, 12), ...(column.nullable ? ['NULL'] : [])])];
}

/** A query for values that meet a table's conditions. Its one row holds, for each column, a place in `candidates`. */
export interface ValueSearch {
  readonly sql: string;
  readonly columns: readonly { column: Column; candidates: readonly string[] }[];
}

/** One search for each group of conditions that share columns. Gentle rows meet the goal's conditions too. */
export function valueSearches({ pair: { before, after } }: TableFate, gentle: boolean): ValueSearch[] {
  const reads = (condition: string, table: Table): Column[] => {
    const names = namesIn(condition);
    return table.columns.filter((column) => names.has(lower(column)));
  };
  const stored = storedColumns(before);
  const isAnswerable = (table: Table) => (condition: string) =>
    reads(condition, table).every(({ name }) => findNamed(stored, name));
  const conditions = [before, ...(gentle ? [after] : [])].flatMap((table) =>
    conditionsOf(table).filter(isAnswerable(table)),
  );
  let groups: string[] = [];
  for (const condition of new Set(conditions)) {
    const names = new Set(reads(condition, before).map(lower));
    const joined = groups.filter((group) => overlaps(namesIn(group), names));
    groups = [...groups.filter((group) => !joined.includes(group)), [...joined, `(${condition})`].join(' AND ')];
  }
  return groups.flatMap((group) => {
    const columns = reads(group, before).map((column) => ({
      column,
      candidates: candidatesFor(column, before, group),
    }));
    if (columns.length === 0 || columns.length > MOST_SEARCHED) return [];
    const lists = columns.map(({ column, candidates }, at) => {
      const rows = candidates.map(
        (value, place) => `SELECT ${place} AS tablesmith_${at}, ${value} AS ${quoteId(column.name)}`,
      );
      return `(${rows.join(' UNION ALL ')}) AS list${at}`;
    });
    const places = columns.map((_, at) => `tablesmith_${at}`);
    const sql = `SELECT ${places.join(', ')} FROM ${lists.join(', ')} WHERE (${group}) IS NOT FALSE ORDER BY (${group}) IS NULL, ${places.join(' + ')} LIMIT 1`;
    return [{ sql, columns }];
  });
}

/**
 * Rows for a table as it is before. A column that changes gets a row for each of its boundary values, so that one
 * which a key or a check refuses takes no other with it. Columns that nothing restricts vary in the same rows.
 */
export function boundaryRows(
  { pair, columns: fates }: TableFate,
  { gentle, zeroDates, accepted }: RowsWanted,
): Values[] {
  const { before, after } = pair;
  const [wasUnique, wasRestricted] = [uniqueNames(before), restrictedNames(before)];
  const [willBeUnique, willBeRestricted] = [uniqueNames(after), restrictedNames(after)];
  const newKeys = after.indexes.filter((index) => !before.indexes.some((old) => sameIndex(old, before, index, after)));
  const newlyUnique = uniqueNames({ ...after, indexes: newKeys });
  const linked = new Set(after.foreignKeys.flatMap(({ columns }) => columns.map((name) => name.toLowerCase())));

  const roles = storedColumns(before).map((column) => {
    const fate = fates.find(({ old }) => old === column);
    const goal = fate?.goal ?? column;
    const stored = storedAs(column, before);
    const aspects = changedAspects(column, goal, pair);
    const changes = fate?.named || aspects.length > 0;
    const isUnique = wasUnique.has(lower(column)) || willBeUnique.has(lower(goal));
    const isRestricted = wasRestricted.has(lower(column)) || willBeRestricted.has(lower(goal));
    const mayBeRefused =
      fate?.named ||
      isRestricted ||
      newlyUnique.has(lower(goal)) ||
      linked.has(lower(goal)) ||
      (isUnique && aspects.includes('collation'));
    const ends = [
      ...boundaryValues(stored, { srid: column.srid, zeroDates: zeroDates && !gentle && !!changes }),
      ...(column.nullable ? ['NULL'] : []),
    ];
    const ridesAlong = !changes && !isUnique && !mayBeRefused;
    const short = ends.filter((value) => !value.startsWith('REPEAT'));
    const usual = (n: number): string => {
      if (ridesAlong) return short[n % short.length] ?? 'NULL';
      if (gentle && fate?.named && column.nullable && goal.nullable) return 'NULL';
      return accepted.get(column) ?? plainValue(stored.type, isUnique ? n : 1, column.srid);
    };
    return { column, usual, changes, ends: ridesAlong || (gentle && mayBeRefused) ? [] : ends };
  });

  // Changed columns come first, as a small key runs out of values.
  const varied = roles
    .toSorted((a, b) => Number(!!b.changes) - Number(!!a.changes))
    .flatMap(({ column, ends }) => ends.map((value): [Column, string][] => [[column, value]]));
  return Array.from({ length: Math.max(FEWEST_ROWS, varied.length + 1) }, (_, at) => {
    // Serial values begin at 3, beyond the boundary values 0 and 2, and the last row has the first.
    const n = at < varied.length ? at + 3 : at === varied.length ? 1 : at + 2;
    return new Map([...roles.map(({ column, usual }): [Column, string] => [column, usual(n)]), ...(varied[at] ?? [])]);
  });
}

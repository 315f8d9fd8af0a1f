import type { Sides } from '../compare';
import { type Column, type ColumnRenames, overlaps } from '../model';

export interface TablePair extends Sides {
  readonly renames: ColumnRenames;
}

function isVirtual(column: Column): boolean {
  return column.generated?.stored === false;
}

/** For each column that stays, what it was. No server can turn a virtual column into another kind in place. */
export function pairColumns({ before, after, renames }: TablePair): Map<Column, Column> {
  const goals = new Map(after.columns.map((column) => [column.name.toLowerCase(), column]));
  const taken = new Set([...renames.values()].map((name) => name.toLowerCase()));
  const pairs = new Map<Column, Column>();
  for (const column of before.columns) {
    const own = column.name.toLowerCase();
    const name = renames.get(own)?.toLowerCase() ?? (taken.has(own) ? undefined : own);
    const goal = name === undefined ? undefined : goals.get(name);
    if (goal && isVirtual(goal) === isVirtual(column)) pairs.set(goal, column);
  }
  return pairs;
}

/** What a pair of tables comes to, once their columns are matched. Names are in lower case. */
export interface Matching extends TablePair {
  readonly pairs: Map<Column, Column>;
  readonly dropped: Column[];
  readonly droppedNames: Set<string>;
  /** Dropped or renamed: an expression that names one must be restated, even where its text stays the same. */
  readonly vacatedNames: Set<string>;
}

export function match(pair: TablePair): Matching {
  const pairs = pairColumns(pair);
  const staying = new Set(pairs.values());
  const dropped = pair.before.columns.filter((column) => !staying.has(column));
  const droppedNames = new Set(dropped.map(({ name }) => name.toLowerCase()));
  return { ...pair, pairs, dropped, droppedNames, vacatedNames: new Set([...droppedNames, ...pair.renames.keys()]) };
}

export function mentionsVacated(matching: Matching, names: () => Set<string>): boolean {
  return matching.vacatedNames.size > 0 && overlaps(names(), matching.vacatedNames);
}

import type { RowsResult, TableChoice, TableDifferences } from '@shared/contract/compare-rows';
import { differenceCount } from '@shared/transfer/summaries';

/** What is ticked in one table: every difference or none, but for the `exceptions`. */
export interface Ticks {
  readonly all: boolean;
  readonly exceptions: readonly string[];
}

export type RowChoices = ReadonlyMap<string, Ticks>;

const EVERY: Ticks = { all: true, exceptions: [] };

export function ticksOf(choices: RowChoices, { table }: TableDifferences): Ticks {
  return choices.get(table) ?? EVERY;
}

export function isTicked({ all, exceptions }: Ticks, id: string): boolean {
  return all !== exceptions.includes(id);
}

export function toggled({ all, exceptions }: Ticks, id: string): Ticks {
  return {
    all,
    exceptions: exceptions.includes(id) ? exceptions.filter((other) => other !== id) : [...exceptions, id],
  };
}

export function tickedCount(choices: RowChoices, table: TableDifferences): number {
  const { all, exceptions } = ticksOf(choices, table);
  return all ? differenceCount(table) - exceptions.length : exceptions.length;
}

/** Rows are named one by one where all were listed, so that a later change to another row is no obstacle. */
export function chosenOf(choices: RowChoices, { tables }: RowsResult): TableChoice[] {
  return tables
    .filter((each) => tickedCount(choices, each) > 0)
    .map((each) => {
      const { table, differences, digest } = each;
      const ticks = ticksOf(choices, each);
      if (ticks.all && differences.length < differenceCount(each))
        return { table, except: [...ticks.exceptions], digest };
      return { table, only: differences.map(({ id }) => id).filter((id) => isTicked(ticks, id)) };
    });
}

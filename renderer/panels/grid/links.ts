import { openTab } from '@renderer/workspace/tabs';
import type { ResultColumn } from '@shared/rows/cell';
import { type RowSource, tableColumnsOf } from '@shared/rows/edit-target';
import type { Filter } from '@shared/rows/filters';
import type { Sheet } from '@shared/rows/sheet';
import type { ForeignLink } from '@shared/rows/table-facts';

/** A foreign key whose columns are all in the result, and where they are. */
export interface ShownLink {
  to: ForeignLink['to'];
  indexes: number[];
}

export function shownLinks(columns: readonly ResultColumn[], sources: readonly RowSource[]): ShownLink[] {
  return sources.flatMap(({ facts, alias }) => {
    const names = tableColumnsOf(columns, facts, alias).map((column) => column?.name);
    return facts.links
      .map(({ from, to }) => ({ to, indexes: from.columns.map((name) => names.indexOf(name)) }))
      .filter(({ indexes }) => !indexes.includes(-1));
  });
}

/** The filters that find the row which this one points at; undefined when it points at none. */
export function linkFilters({ to, indexes }: ShownLink, sheet: Sheet, row: number): Filter[] | undefined {
  const values = indexes.map((index) => sheet.value(row, index));
  if (!values.every((value) => typeof value === 'string')) return undefined;
  return to.columns.map((column, index) => ({ column, operator: '=', value: values[index] ?? '' }));
}

/** The rows open in a tab of their own, so the way back finds the scroll position and the staged changes untouched. */
export function openRows(
  { database, table }: ForeignLink['to'],
  filters: Filter[],
  connectionId: string,
  backTo: string,
): void {
  const title = `${table} (${filters.map(({ value }) => value.slice(0, 20)).join(', ')})`;
  openTab({ kind: 'table', title, connectionId, database, params: { table, filters, backTo } });
}

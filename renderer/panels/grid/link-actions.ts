import { keyed } from '@renderer/workspace/commands';
import { type RowSource, tableColumnsOf } from '@shared/rows/edit-target';
import type { Sheet } from '@shared/rows/sheet';
import { IconArrowDownLeft, IconArrowUpRight } from '@tabler/icons-react';
import type { CellPlace } from './grid-selection';
import { linkFilters, openRows, type ShownLink } from './links';
import { chooseReferringRows } from './referring-dialog';
import type { RowAction } from './row-actions';

interface LinkContext {
  /** With its hidden columns, which `place` counts too. */
  whole: Sheet;
  place: CellPlace;
  sources: readonly RowSource[];
  links: readonly ShownLink[];
  connectionId: string;
  tabId: string;
}

export const FOLLOW = 'rows.follow';

function following({ whole, place, links, connectionId, tabId }: LinkContext): RowAction[] {
  const link = links.find(({ indexes }) => indexes.includes(place.column));
  if (!link) return [];
  const filters = linkFilters(link, whole, place.row);
  const run = (): unknown => filters && openRows(link.to, filters, connectionId, tabId);
  const title = `Go to the row in ${link.to.table}`;
  return [{ ...keyed(FOLLOW), title, icon: IconArrowUpRight, section: 0, disabled: !filters, run }];
}

function referring({ whole, place, sources, connectionId, tabId }: LinkContext): RowAction[] {
  const tables = sources.map(({ facts, alias }) => ({ facts, columns: tableColumnsOf(whole.columns, facts, alias) }));
  const source = tables.find(({ columns }) => columns[place.column]) ?? tables[0];
  if (!source || source.facts.isView || place.row < whole.newRows) return [];
  const { facts, columns } = source;
  async function run(): Promise<void> {
    const row = columns.flatMap((column, index) => {
      const value = whole.stored(place.row, index);
      return column && (typeof value === 'string' || value === null) ? [{ column: column.name, value }] : [];
    });
    const chosen = await chooseReferringRows({ connectionId, database: facts.database, table: facts.name, row });
    if (chosen?.filters) openRows(chosen.from, chosen.filters, connectionId, tabId);
  }
  return [{ ...keyed('rows.referring'), icon: IconArrowDownLeft, section: 0, run }];
}

/** The ways from a cell along foreign keys, in both directions. */
export function linkActions(context: LinkContext): RowAction[] {
  return [...following(context), ...referring(context)];
}

import { applyRenames, type Column, findNamed, type Index, type Schema, sameName, type Table } from '../schema/model';
import {
  currentTable,
  type Draft,
  draftPlan,
  nextId,
  sameData,
  type TableDraft,
  updateTable,
  withTable,
} from './draft';

function originalPositions({ original, tracks }: TableDraft): number[] {
  return tracks.map(({ origin }) => original?.columns.findIndex(({ name }) => name === origin) ?? -1);
}

/** The positions of the fewest columns whose moving explains the order. */
export function movedColumns(entry: TableDraft): Set<number> {
  const positions = originalPositions(entry);
  const longest = (runs: readonly number[][]): number[] => runs.reduce((a, b) => (b.length > a.length ? b : a), []);
  const runs: number[][] = [];
  positions.forEach((position, at) => {
    const before = runs.filter((_, n) => (positions[n] ?? 0) < position);
    runs.push(position < 0 ? [] : [...longest(before), at]);
  });
  const stayed = new Set(longest(runs));
  return new Set(positions.flatMap((position, at) => (position < 0 || stayed.has(at) ? [] : at)));
}

export interface DroppedColumn {
  readonly column: Column;
  /** The position that it takes if it is brought back. */
  readonly at: number;
}

export function droppedColumns(entry: TableDraft): DroppedColumn[] {
  const positions = originalPositions(entry);
  const lost = entry.original?.columns.filter((_, position) => !positions.includes(position)) ?? [];
  if (lost.length === 0) return [];
  const moved = movedColumns(entry);
  return lost.map((column) => {
    const was = entry.original?.columns.indexOf(column) ?? 0;
    return { column, at: positions.findLastIndex((each, at) => each >= 0 && each < was && !moved.has(at)) + 1 };
  });
}

/** `items` with `item` put after the last of those that came before it in `order`. */
function putBack<Item extends { readonly name: string }>(
  items: readonly Item[],
  item: Item,
  order: readonly Item[],
): Item[] {
  const earlier = order.slice(
    0,
    order.findIndex(({ name }) => name === item.name),
  );
  return items.toSpliced(items.findLastIndex(({ name }) => findNamed(earlier, name)) + 1, 0, item);
}

/** Gives back what dropping the column took from the keys. A key that was edited since is left as it is. */
function restoreKeys(table: Table, source: Table, name: string): Pick<Table, 'indexes' | 'foreignKeys'> {
  const exists = (column?: string): boolean => column === undefined || findNamed(table.columns, column) !== undefined;
  const isBack = (column = ''): boolean => sameName(column, name);
  let { indexes, foreignKeys } = table;
  for (const index of source.indexes.filter(({ parts }) => parts.some(({ column }) => isBack(column)))) {
    const parts = index.parts.filter(({ column }) => exists(column));
    const left = parts.filter(({ column }) => !isBack(column));
    const now = findNamed(indexes, index.name);
    if (!sameData(now?.parts ?? [], left)) continue;
    indexes = now
      ? indexes.map((each): Index => (each === now ? { ...now, parts } : each))
      : putBack(indexes, { ...index, parts }, source.indexes);
  }
  for (const key of source.foreignKeys) {
    if (key.columns.some(isBack) && key.columns.every(exists) && !findNamed(foreignKeys, key.name)) {
      foreignKeys = putBack(foreignKeys, key, source.foreignKeys);
    }
  }
  return { indexes, foreignKeys };
}

/** Takes back the drop of a column of the table on show, unless another column has taken its name. */
export function restoreColumn(base: Schema, draft: Draft, name: string): Draft {
  const entry = currentTable(draft);
  const dropped = entry && droppedColumns(entry).find(({ column }) => column.name === name);
  if (!entry || !dropped || findNamed(entry.table.columns, name)) return draft;
  const position = base.tables.findIndex((table) => table.name === entry.original?.name);
  const source = applyRenames(base, draftPlan(base, draft).renames).tables[position];
  const column = source && findNamed(source.columns, name);
  if (!column) return draft;
  const table = { ...entry.table, columns: entry.table.columns.toSpliced(dropped.at, 0, column) };
  const tracks = entry.tracks.toSpliced(dropped.at, 0, { id: nextId(entry.tracks), origin: name });
  const restored = withTable({ ...entry, table, tracks }, restoreKeys(table, source, name));
  return updateTable(draft, entry.id, () => restored);
}

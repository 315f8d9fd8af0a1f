import { referenceStem, singular, wordsOf } from '../relations/inflect';
import { findNamed, type Schema, type Table } from '../schema/model';
import { addColumn, editColumn } from './columns';
import { currentTable, type Draft, freeName, openTable, type TableDraft, updateTable } from './draft';
import { addForeignKey, editForeignKey, type ForeignKeyEnds, retarget } from './keys';

/** Opens `table` with one more foreign key, unless it has that one already. */
export function draftForeignKey(base: Schema, draft: Draft, table: string, ends: ForeignKeyEnds): Draft {
  const opened = openTable(base, draft, table);
  const entry = currentTable(opened);
  if (entry?.table.name !== table) return draft;
  const exists = entry.table.foreignKeys.some(
    (key) => key.referencedTable === ends.referencedTable && key.columns.join() === ends.columns.join(),
  );
  return exists ? opened : updateTable(opened, entry.id, (each) => addForeignKey(each, ends));
}

/** The name that convention gives to a column that points at `parent`: `user_id`. */
export function referenceName(parent: string, column: string): string {
  return referenceStem(column) ? column : [...singular(wordsOf(parent)), column].join('_');
}

/** Points a foreign key at `parent`, choosing on this side the columns that are named for it. */
export function pointAt(entry: TableDraft, at: number, parent: Table): TableDraft {
  const key = entry.table.foreignKeys[at];
  if (!key) return entry;
  const patch = retarget(key, parent);
  const columns = patch.referencedColumns?.map(
    (name, n) => patch.columns?.[n] || (findNamed(entry.table.columns, referenceName(parent.name, name))?.name ?? ''),
  );
  return editForeignKey(entry, at, { ...patch, columns });
}

/** Gives one column of a foreign key the type of the column that it points at, creating it if none is chosen. */
export function matchReference(entry: TableDraft, at: number, pair: number, parent: Table): TableDraft {
  const key = entry.table.foreignKeys[at];
  const target = findNamed(parent.columns, key?.referencedColumns[pair] ?? '');
  if (!key || !target) return entry;
  const like = { type: target.type, charset: target.charset, collation: target.collation };
  const { columns } = entry.table;
  const own = findNamed(columns, key.columns[pair] ?? '');
  if (own) return editColumn(entry, columns.indexOf(own), (column) => ({ ...column, ...like }));
  const name = freeName(referenceName(parent.name, target.name), columns);
  // Rows that exist already have no parent to point at.
  const nullable = entry.original !== undefined;
  const created = { name, ...like, nullable, default: { kind: nullable ? 'null' : 'none' } } as const;
  const extended = editColumn(addColumn(entry), columns.length, () => created);
  return editForeignKey(extended, at, { columns: key.columns.with(pair, name) });
}

import { type ForeignKey, renameColumn, renameTables, type Schema, sameName } from '../schema/model';
import { sameTableName } from '../sql/table-names';
import { type Draft, draftTables, type TableDraft, updateTable, withTable } from './draft';
import { followAutomaticNames } from './keys';

function repoint(draft: Draft, target: string, edit: (key: ForeignKey) => ForeignKey, except: number): Draft {
  const follow = (key: ForeignKey): ForeignKey =>
    key.referencedTable === target && !key.referencedDatabase ? edit(key) : key;
  const tables = draft.tables.map((entry) =>
    entry.id === except ? entry : withTable(entry, { foreignKeys: entry.table.foreignKeys.map(follow) }),
  );
  return { ...draft, tables };
}

/** A name that is empty or taken is only remembered, so that typing through it disturbs no key. */
export function typeTableName(base: Schema, draft: Draft, id: number, name: string): Draft {
  const entry = draft.tables.find((each) => each.id === id);
  if (!entry) return draft;
  const others = [...draftTables(base, draft).after.tables, ...base.views].filter((other) => other !== entry.table);
  const dropped = draft.tables.filter((each) => each.dropped).map(({ table }) => table);
  if (name === '' || [...others, ...dropped].some((other) => sameTableName(base, other.name, name))) {
    return updateTable(draft, id, (each) => ({ ...each, typedName: name }));
  }
  const names = new Map([[entry.table.name, name]]);
  const renamed = renameTables({ ...base, tables: draft.tables.map(({ table }) => table) }, names).tables;
  const tables = draft.tables.map((each, at) => {
    const followed = { ...each, table: renamed[at] ?? each.table };
    return each === entry ? followAutomaticNames(each, { ...followed, typedName: undefined }) : followed;
  });
  return { ...draft, tables };
}

function withTypedName(entry: TableDraft, at: number, typedName: string | undefined): TableDraft {
  return { ...entry, tracks: entry.tracks.map((track, n) => (n === at ? { ...track, typedName } : track)) };
}

function typeOneName(draft: Draft, id: number, at: number, name: string): Draft {
  const table = draft.tables.find((each) => each.id === id)?.table;
  const from = table?.columns[at]?.name;
  if (!table || from === undefined) return draft;
  if (name === '' || table.columns.some((other, n) => n !== at && sameName(other.name, name))) {
    return updateTable(draft, id, (entry) => withTypedName(entry, at, name));
  }
  const follow = (key: ForeignKey): ForeignKey => ({
    ...key,
    referencedColumns: key.referencedColumns.map((column) => (sameName(column, from) ? name : column)),
  });
  return updateTable(repoint(draft, table.name, follow, id), id, (entry) =>
    followAutomaticNames(entry, { ...withTypedName(entry, at, undefined), table: renameColumn(table, from, name) }),
  );
}

/** Gives each waiting column the name that was typed for it, if that has become free. */
export function commitTypedNames(draft: Draft, id: number): Draft {
  const tracks = draft.tables.find((each) => each.id === id)?.tracks ?? [];
  return tracks.reduce(
    (result, { typedName }, at) => (typedName ? typeOneName(result, id, at, typedName) : result),
    draft,
  );
}

export function typeColumnName(draft: Draft, id: number, at: number, name: string): Draft {
  return commitTypedNames(typeOneName(draft, id, at, name), id);
}

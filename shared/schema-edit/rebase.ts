import { applyRenames, type Column, findNamed, type Schema, type Table } from '../schema/model';
import { findTable, sameTableName } from '../sql/table-names';
import { type ColumnTrack, type Draft, isEdited, nextId, sameData, sameTable, type TableDraft } from './draft';

/** Theirs, except for each field that was edited. */
function mergeFields<Value extends object>(was: Value, mine: Value, theirs: Value): Value {
  const keys = Object.keys({ ...was, ...mine }) as (keyof Value)[];
  const edits = keys.filter((key) => !sameData(was[key], mine[key])).map((key) => [key, mine[key]]);
  return { ...theirs, ...Object.fromEntries(edits) };
}

function mergeNamed<Item extends { readonly name: string }>(
  was: readonly Item[],
  mine: readonly Item[],
  theirs: readonly Item[],
): Item[] {
  const kept = mine.flatMap((item) =>
    sameData(item, findNamed(was, item.name)) ? (findNamed(theirs, item.name) ?? []) : item,
  );
  return [...kept, ...theirs.filter(({ name }) => !findNamed(was, name) && !findNamed(mine, name))];
}

function mergeColumns(entry: TableDraft, was: Table, theirs: Table): { column: Column; track: ColumnTrack }[] {
  const merged = entry.table.columns.flatMap((column, at) => {
    const track = entry.tracks[at] ?? { id: at };
    const old = track.origin === undefined ? undefined : findNamed(was.columns, track.origin);
    // The draft's own addition or rename may have reached the source already.
    const arrived = findNamed(was.columns, column.name) ? undefined : findNamed(theirs.columns, column.name);
    const live = (old && findNamed(theirs.columns, old.name)) ?? arrived;
    if (!live && sameData(old, column)) return [];
    const edited = old && live ? mergeFields(old, column, live) : column;
    return { column: edited, track: { ...track, origin: live?.name } };
  });
  theirs.columns.forEach((column, at) => {
    if (findNamed(was.columns, column.name) || merged.some(({ track }) => track.origin === column.name)) return;
    const after = merged.findIndex(({ track }) => at > 0 && track.origin === theirs.columns[at - 1]?.name);
    const track = { id: nextId(merged.map((each) => each.track)), origin: column.name };
    merged.splice(after < 0 && at > 0 ? merged.length : after + 1, 0, { column, track });
  });
  return merged;
}

/** The table under the draft's column names, so that a rename does not count as an edit of every key on the column. */
function underDraftNames(table: Table, entry: TableDraft, base: Schema): Table {
  const renames = entry.table.columns.flatMap(({ name }, at) => {
    const from = entry.tracks[at]?.origin;
    if (from === undefined || from === name || !findNamed(table.columns, from)) return [];
    return { kind: 'column' as const, table: table.name, from, to: name };
  });
  return applyRenames({ ...base, tables: [table] }, renames).tables[0] ?? table;
}

function mergeTable(entry: TableDraft, live: Table, base: Schema): TableDraft {
  const mine = entry.table;
  const original = entry.original ?? { ...mine, columns: [], indexes: [], foreignKeys: [], checks: [] };
  const columns = mergeColumns(entry, original, live);
  const was = underDraftNames(original, entry, base);
  const theirs = underDraftNames(live, entry, base);
  const table: Table = {
    ...theirs,
    name: mine.name,
    columns: columns.map(({ column }) => column),
    indexes: mergeNamed(was.indexes, mine.indexes, theirs.indexes),
    foreignKeys: mergeNamed(was.foreignKeys, mine.foreignKeys, theirs.foreignKeys),
    checks: mergeNamed(was.checks, mine.checks, theirs.checks),
    partitioning: sameData(was.partitioning, mine.partitioning) ? theirs.partitioning : mine.partitioning,
    options: mergeFields(was.options, mine.options, theirs.options),
  };
  return { ...entry, original: live, table, tracks: columns.map(({ track }) => track) };
}

function liveTable(base: Schema, draft: Draft, entry: TableDraft): Table | undefined {
  const named = (name?: string): Table | undefined =>
    name === undefined ? undefined : findTable(base, base.tables, name);
  const claimed = draft.tables.some(
    (other) => other !== entry && other.original && sameTableName(base, other.original.name, entry.table.name),
  );
  return named(entry.original?.name) ?? (claimed ? undefined : named(entry.table.name));
}

interface Rebased {
  readonly draft: Draft;
  /** The edited tables that changed in the source meanwhile. */
  readonly moved: readonly string[];
}

/**
 * Carries a draft's edits over to the source as it is now, so that applying it never undoes what somebody else did.
 * The draft comes back untouched when the source has not moved.
 */
export function rebaseDraft(base: Schema, draft: Draft): Rebased {
  const moved: string[] = [];
  const tables = draft.tables.flatMap((entry) => {
    const live = liveTable(base, draft, entry);
    if (live && entry.original ? sameTable(live, entry.original) : live === entry.original) return entry;
    if (isEdited(entry)) moved.push(entry.table.name);
    if (live && !isEdited(entry)) {
      const tracks = live.columns.map(({ name }, at) => ({ id: at + 1, origin: name }));
      return { id: entry.id, original: live, table: live, tracks };
    }
    if (live) return mergeTable(entry, live, base);
    if (entry.dropped || !isEdited(entry)) return [];
    return { ...entry, original: undefined, tracks: entry.tracks.map((track) => ({ ...track, origin: undefined })) };
  });
  const untouched = tables.length === draft.tables.length && tables.every((entry, at) => entry === draft.tables[at]);
  return { draft: untouched ? draft : { ...draft, tables }, moved };
}

import { z } from 'zod';
import { applyRenames, type Plan, type Rename, type Schema, Table } from '../schema/model';
import { findTable, sameTableName } from '../sql/table-names';

const ColumnTrack = z.object({
  /** Stays the same through renames and moves. */
  id: z.number(),
  /** The column's name in the original table; absent for a new column. */
  origin: z.string().optional(),
  /** A name being typed that the column cannot take yet, because it is empty or in use. */
  typedName: z.string().optional(),
  /** Text that was committed in the type box, but names no type. */
  typedType: z.string().optional(),
});
export type ColumnTrack = Readonly<z.infer<typeof ColumnTrack>>;

const TableDraft = z.object({
  id: z.number(),
  original: Table.optional(),
  table: Table,
  tracks: z.array(ColumnTrack).readonly(),
  typedName: z.string().optional(),
  dropped: z.boolean().optional(),
});
export interface TableDraft {
  readonly id: number;
  /** The table as the source had it; absent for a new table. */
  readonly original?: Table;
  readonly table: Table;
  /** One for each column, in the same order. */
  readonly tracks: readonly ColumnTrack[];
  readonly typedName?: string;
  readonly dropped?: boolean;
}

/** The tables that were opened or created on top of a source, and the one on show. */
export const Draft = z.object({ tables: z.array(TableDraft).readonly(), currentId: z.number().optional() });
export interface Draft {
  readonly tables: readonly TableDraft[];
  readonly currentId?: number;
}

export const EMPTY_DRAFT: Draft = { tables: [] };

export function nextId(items: readonly { readonly id: number }[]): number {
  return items.reduce((highest, { id }) => Math.max(highest, id), 0) + 1;
}

/** `stem`, or `stem_2`, `stem_3`... when that is taken. */
export function freeName(stem: string, taken: readonly { readonly name: string }[]): string {
  const used = new Set(taken.map(({ name }) => name.toLowerCase()));
  let name = stem;
  for (let n = 2; used.has(name.toLowerCase()); n++) name = `${stem}_${n}`;
  return name;
}

export function currentTable(draft: Draft): TableDraft | undefined {
  return draft.tables.find(({ id }) => id === draft.currentId);
}

export function updateTable(draft: Draft, id: number, edit: (entry: TableDraft) => TableDraft): Draft {
  return { ...draft, tables: draft.tables.map((entry) => (entry.id === id ? edit(entry) : entry)) };
}

export function withTable(entry: TableDraft, patch: Partial<Table>): TableDraft {
  return { ...entry, table: { ...entry.table, ...patch } };
}

function renamesOf({ original, table, tracks, dropped }: TableDraft): Rename[] {
  if (!original || dropped) return [];
  const renames: Rename[] =
    original.name === table.name ? [] : [{ kind: 'table', from: original.name, to: table.name }];
  table.columns.forEach(({ name }, at) => {
    const from = tracks[at]?.origin;
    if (from !== undefined && from !== name) renames.push({ kind: 'column', table: table.name, from, to: name });
  });
  return renames;
}

/** The source with the draft laid over it. Tables that were not opened follow the renames. */
export function draftPlan(base: Schema, draft: Draft): Plan {
  const renames = draft.tables.flatMap(renamesOf);
  const renamed = renames.length > 0 ? applyRenames(base, renames) : base;
  const opened = new Map(draft.tables.map((entry) => [entry.original?.name, entry]));
  const kept = base.tables.flatMap((table, at) => {
    const entry = opened.get(table.name);
    if (!entry) return renamed.tables[at] ?? table;
    return entry.dropped ? [] : entry.table;
  });
  const tables = [...kept, ...draft.tables.filter(({ original }) => !original).map(({ table }) => table)];
  const names = new Set(tables.map(({ name }) => name));
  const dropped = new Set(draft.tables.filter((entry) => entry.dropped).map(({ original }) => original?.name));
  const triggers = renamed.triggers.filter(({ table }) => names.has(table) || !dropped.has(table));
  return { before: base, after: { ...renamed, tables, triggers }, renames };
}

/** Shows the table that now has this name. */
export function openTable(base: Schema, draft: Draft, name: string): Draft {
  const open = draft.tables.find(({ table }) => sameTableName(base, table.name, name));
  if (open) return { ...draft, currentId: open.id };
  const original = findTable(base, base.tables, name);
  const table = findTable(base, draftPlan(base, draft).after.tables, name);
  if (!original || !table) return draft;
  const id = nextId(draft.tables);
  const tracks = table.columns.map((column, at) => ({ id: at + 1, origin: column.name }));
  return { tables: [...draft.tables, { id, original, table, tracks }], currentId: id };
}

function commonest(values: readonly (string | undefined)[]): string | undefined {
  const counts = new Map<string | undefined, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** A new table takes the database's character set, or in a file that of its neighbours. */
export function addTable(base: Schema, draft: Draft): Draft {
  const options = base.tables.map((table) => table.options);
  const charset = base.charset ?? commonest(options.map((each) => each.charset)) ?? 'utf8mb4';
  const collation =
    base.collation ?? commonest(options.filter((each) => each.charset === charset).map((each) => each.collation));
  const name = freeName('new_table', [...base.tables, ...base.views, ...draft.tables.map(({ table }) => table)]);
  const table: Table = {
    name,
    columns: [],
    indexes: [],
    foreignKeys: [],
    checks: [],
    options: { engine: 'InnoDB', charset, collation },
  };
  const id = nextId(draft.tables);
  return { tables: [...draft.tables, { id, table, tracks: [] }], currentId: id };
}

/** A new table vanishes; an existing one is marked, so that the drop can be taken back. */
export function dropTable(draft: Draft, id: number): Draft {
  if (draft.tables.find((entry) => entry.id === id)?.original) {
    return updateTable(draft, id, (entry) => ({ ...entry, dropped: true, typedName: undefined }));
  }
  const tables = draft.tables.filter((entry) => entry.id !== id);
  return { tables, currentId: tables.at(-1)?.id };
}

/** Equality of plain data in which a missing field, `undefined` and `false` all mean the same. */
export function sameData(a: unknown, b: unknown): boolean {
  if (a === b || ((a ?? false) === false && (b ?? false) === false)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  const [left, right] = [a, b] as [Record<string, unknown>, Record<string, unknown>];
  return Object.keys({ ...left, ...right }).every((key) => sameData(left[key], right[key]));
}

/** Equality of two tables apart from the AUTO_INCREMENT counter, which moves with every insert. */
export function sameTable(a: Table, b: Table): boolean {
  const uncounted = (table: Table): Table => ({ ...table, options: { ...table.options, autoIncrement: undefined } });
  return a === b || sameData(uncounted(a), uncounted(b));
}

export function isEdited(entry: TableDraft): boolean {
  return !entry.original || entry.dropped === true || !sameTable(entry.original, entry.table);
}

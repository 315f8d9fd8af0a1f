import { z } from 'zod';
import { Fill, MemberMove } from '../refactor';
import {
  applyRenames,
  Column,
  type Encoding,
  type Plan,
  PlannedStep,
  type Rename,
  type Schema,
  Table,
  withObjects,
} from '../schema/model';
import { findTable, sameTableName } from '../sql/table-names';
import { draftObjects, ObjectDraft } from './draft-objects';
import { memberChangesOf, stepsOf } from './draft-steps';

const ColumnTrack = z.object({
  /** Stays the same through renames and moves. */
  id: z.number(),
  /** The column's name in the original table; absent for a new column. */
  origin: z.string().optional(),
  /** A name being typed that the column cannot take yet, because it is empty or in use. */
  typedName: z.string().optional(),
  /** Text that was committed in the type box, but names no type. */
  typedType: z.string().optional(),
  /** Where the rows go that hold the original's ENUM or SET members. */
  moves: z.array(MemberMove).readonly().optional(),
  fill: Fill.optional(),
  /** A latin1 column holds UTF-8 bytes, in all of its rows or in some, which a conversion is to read as such. */
  utf8: z.enum(['all', 'some']).optional(),
  /** What ticking Generated took away, for when it is unticked. */
  plain: Column.pick({ nullable: true, default: true, autoIncrement: true, onUpdate: true }).optional(),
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

/** A data step of one's own, on the table with this id. */
const OwnStep = PlannedStep.omit({ table: true }).extend({ tableId: z.number() });
export type OwnStep = Readonly<z.infer<typeof OwnStep>>;

/** What was opened, edited or created on top of a source, and the table on show. */
export const Draft = z.object({
  tables: z.array(TableDraft).readonly(),
  currentId: z.number().optional(),
  objects: z.array(ObjectDraft).readonly().optional(),
  steps: z.array(OwnStep).readonly().optional(),
  defaults: Table.shape.options.pick({ charset: true, collation: true }).optional(),
});
export interface Draft {
  readonly tables: readonly TableDraft[];
  readonly currentId?: number;
  readonly objects?: readonly ObjectDraft[];
  readonly steps?: readonly OwnStep[];
  /** The database's new character set and collation. */
  readonly defaults?: Encoding;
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

export function withTrack(entry: TableDraft, at: number, patch: Partial<ColumnTrack>): TableDraft {
  return { ...entry, tracks: entry.tracks.map((track, n) => (n === at ? { ...track, ...patch } : track)) };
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

/** The source with the draft's tables laid over it, and no more. Tables that were not opened follow the renames. */
export function draftTables(base: Schema, draft: Draft): Plan {
  const renames = draft.tables.flatMap(renamesOf);
  const renamed = renames.length > 0 ? applyRenames(base, renames) : base;
  const opened = new Map(draft.tables.map((entry) => [entry.original?.name, entry]));
  const kept = base.tables.flatMap((table, at) => {
    const entry = opened.get(table.name);
    if (!entry) return renamed.tables[at] ?? table;
    return entry.dropped ? [] : entry.table;
  });
  const tables = [...kept, ...draft.tables.filter(({ original }) => !original).map(({ table }) => table)];
  return { before: base, after: { ...renamed, tables }, renames };
}

function ownSteps({ tables, steps = [] }: Draft): PlannedStep[] {
  return steps.flatMap(({ tableId, ...step }) => {
    const entry = tables.find(({ id, dropped }) => id === tableId && !dropped);
    return entry ? { ...step, table: entry.table.name, when: entry.original ? step.when : 'after' } : [];
  });
}

/** All that a draft comes to, and the places in views and programs where its renames could not be followed. */
export function draftOutcome(base: Schema, draft: Draft): { plan: Plan; unfollowed: string[] } {
  const plan = draftTables(base, draft);
  const { objects, unfollowed } = draftObjects(plan, draft.tables.flatMap(memberChangesOf), draft);
  const names = new Set(plan.after.tables.map(({ name }) => name));
  const dropped = new Set(draft.tables.filter((entry) => entry.dropped).map(({ original }) => original?.name));
  const kept = objects.filter(
    (object) => object.kind !== 'trigger' || names.has(object.table) || !dropped.has(object.table),
  );
  const defaults = draft.defaults && { charset: draft.defaults.charset, collation: draft.defaults.collation };
  // A step of one's own that runs first sees the rows as they are.
  const steps = [...ownSteps(draft), ...draft.tables.flatMap(stepsOf)];
  const after = { ...withObjects(plan.after, kept), ...defaults };
  return { plan: { ...plan, after, ...(steps.length > 0 && { steps }) }, unfollowed };
}

export function draftPlan(base: Schema, draft: Draft): Plan {
  return draftOutcome(base, draft).plan;
}

/** Shows the table that now has this name. */
export function openTable(base: Schema, draft: Draft, name: string): Draft {
  const open = draft.tables.find(({ table }) => sameTableName(base, table.name, name));
  if (open) return { ...draft, currentId: open.id };
  const original = findTable(base, base.tables, name);
  const table = findTable(base, draftTables(base, draft).after.tables, name);
  if (!original || !table) return draft;
  const id = nextId(draft.tables);
  const tracks = table.columns.map((column, at) => ({ id: at + 1, origin: column.name }));
  return { ...draft, tables: [...draft.tables, { id, original, table, tracks }], currentId: id };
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
  return { ...draft, tables: [...draft.tables, { id, table, tracks: [] }], currentId: id };
}

/** A new table vanishes; an existing one is marked, so that the drop can be taken back. */
export function dropTable(draft: Draft, id: number): Draft {
  if (draft.tables.find((entry) => entry.id === id)?.original) {
    return updateTable(draft, id, (entry) => ({ ...entry, dropped: true, typedName: undefined }));
  }
  const tables = draft.tables.filter((entry) => entry.id !== id);
  const steps = draft.steps?.filter(({ tableId }) => tableId !== id);
  return { ...draft, tables, currentId: tables.at(-1)?.id, ...(steps && { steps }) };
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

/** Whether the draft holds anything but edits to tables. */
export function reachesBeyondTables(draft: Draft): boolean {
  return !!(draft.objects?.length || ownSteps(draft).length || draft.defaults);
}

import { z } from 'zod';

/** A row's values in the key's columns. Among equal rows without a key, a number follows. */
const Key = z.array(z.string().nullable());
export type Key = z.infer<typeof Key>;

const Assignment = z.strictObject({
  column: z.string(),
  value: z.union([
    z.string(),
    z.null(),
    z.strictObject({ default: z.literal(true) }),
    z.strictObject({ expression: z.string() }),
  ]),
});
export type Assignment = z.infer<typeof Assignment>;
export type EditValue = Assignment['value'];

export const USE_DEFAULT: EditValue = { default: true };

export function isDefault(value: unknown): value is { default: true } {
  return typeof value === 'object' && value !== null && 'default' in value;
}

/** SQL that the user chose to have evaluated. Typed text is never one. */
export function isExpression(value: unknown): value is { expression: string } {
  return typeof value === 'object' && value !== null && 'expression' in value;
}

const Insert = z.strictObject({
  values: z.array(Assignment),
  /** The server copies what `values` leaves out from this row, so that no bit is lost on the way. */
  copyOf: z.strictObject({ key: Key, shown: z.array(Assignment) }).optional(),
});
export type Insert = z.infer<typeof Insert>;

const TableEdits = z.strictObject({
  database: z.string(),
  table: z.string(),
  keyColumns: z.array(z.string()).min(1),
  /** `keyColumns` is no key, only all the columns that were read. */
  byValues: z.literal(true).optional(),
  updates: z.array(z.strictObject({ key: Key, values: z.array(Assignment).min(1) })),
  deletes: z.array(Key),
  inserts: z.array(Insert),
});
export type TableEdits = z.infer<typeof TableEdits>;
export type TableIdentity = Pick<TableEdits, 'database' | 'table' | 'keyColumns' | 'byValues'>;

/** Staged changes to a table. Rows are named by key, so the changes outlive a page, a reconnection and a restart. */
export const RowEdits = TableEdits.extend({
  connectionId: z.string(),
  /** The zone in which TIMESTAMP values were read. */
  timeZone: z.string(),
  /** Changed cells in the other tables of a join. */
  joined: z.array(TableEdits).optional(),
});
export type RowEdits = z.infer<typeof RowEdits>;

/** A stored row by its key, or a new one by its place among the inserts. */
export type RowName = Key | number;

export interface CellEdit extends Assignment {
  row: RowName;
  /** Given for a cell of a joined table. */
  table?: TableIdentity;
  /** The value is what the row holds already, so the edit only takes back an earlier one. */
  unchanged: boolean;
}

export function keyText(key: Readonly<Key>): string {
  return JSON.stringify(key);
}

export function noEdits(table: TableIdentity): TableEdits {
  return { ...table, updates: [], deletes: [], inserts: [] };
}

export function isSameTable(a: TableIdentity, b: TableIdentity): boolean {
  const identity = (of: TableIdentity): string => JSON.stringify([of.database, of.table, of.keyColumns, of.byValues]);
  return identity(a) === identity(b);
}

export function editsOf(edits: RowEdits, table: TableIdentity): TableEdits | undefined {
  return [edits, ...(edits.joined ?? [])].find((part) => isSameTable(part, table));
}

function countIn({ updates, deletes, inserts }: TableEdits): number {
  const deleted = new Set(deletes.map(keyText));
  return updates.filter(({ key }) => !deleted.has(keyText(key))).length + deleted.size + inserts.length;
}

/** The tables that have changes. */
export function editedTables(edits: RowEdits): TableEdits[] {
  return [edits, ...(edits.joined ?? [])].filter((part) => countIn(part) > 0);
}

export function editedNames(edits: RowEdits): string {
  return [...new Set(editedTables(edits).map(({ table }) => table))].join(' and ');
}

export function countEdits(edits: RowEdits): number {
  return editedTables(edits).reduce((total, part) => total + countIn(part), 0);
}

function assign(values: readonly Assignment[], { column, value, unchanged }: CellEdit): Assignment[] {
  const others = values.filter((assignment) => assignment.column !== column);
  return unchanged ? others : [...others, { column, value }];
}

function withOwnCells<Edits extends TableEdits>(edits: Edits, cells: readonly CellEdit[]): Edits {
  const updates = new Map(edits.updates.map((update) => [keyText(update.key), update]));
  const inserts = [...edits.inserts];
  for (const cell of cells) {
    const { row } = cell;
    if (typeof row === 'number') inserts[row] = { ...inserts[row], values: assign(inserts[row]?.values ?? [], cell) };
    else updates.set(keyText(row), { key: row, values: assign(updates.get(keyText(row))?.values ?? [], cell) });
  }
  return { ...edits, inserts, updates: [...updates.values()].filter(({ values }) => values.length > 0) };
}

export function withCells(edits: RowEdits, cells: readonly CellEdit[]): RowEdits {
  const parts = [...(edits.joined ?? [])];
  for (const { table } of cells) {
    if (table && ![edits, ...parts].some((part) => isSameTable(part, table))) parts.push(noEdits(table));
  }
  const cellsOf = (part: TableEdits): CellEdit[] =>
    cells.filter(({ table }) => (table ? isSameTable(table, part) : part === edits));
  const joined = parts.map((part) => withOwnCells(part, cellsOf(part))).filter((part) => countIn(part) > 0);
  return { ...withOwnCells(edits, cellsOf(edits)), joined: joined.length > 0 ? joined : undefined };
}

/** Takes back all that is staged for these rows. */
export function withoutRows(edits: RowEdits, rows: readonly RowName[]): RowEdits {
  const names = new Set(rows.map((row) => (typeof row === 'number' ? row : keyText(row))));
  return {
    ...edits,
    updates: edits.updates.filter(({ key }) => !names.has(keyText(key))),
    deletes: edits.deletes.filter((key) => !names.has(keyText(key))),
    inserts: edits.inserts.filter((_, index) => !names.has(index)),
  };
}

export function withDeleted(edits: RowEdits, rows: readonly RowName[]): RowEdits {
  const rest = withoutRows(edits, rows);
  // A join may show one row several times.
  const keys = new Map(rows.filter((row) => typeof row !== 'number').map((key) => [keyText(key), key]));
  return { ...rest, deletes: [...rest.deletes, ...keys.values()] };
}

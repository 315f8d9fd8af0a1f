import { z } from 'zod';

const Key = z.array(z.string());
const Assignment = z.strictObject({
  column: z.string(),
  value: z.union([z.string(), z.null(), z.strictObject({ default: z.literal(true) })]),
});
export type Assignment = z.infer<typeof Assignment>;
export type EditValue = Assignment['value'];

export const USE_DEFAULT: EditValue = { default: true };

const Insert = z.strictObject({
  values: z.array(Assignment),
  /** The server copies what `values` leaves out from this row, so that no bit is lost on the way. */
  copyOf: z.strictObject({ key: Key, shown: z.array(Assignment) }).optional(),
});
export type Insert = z.infer<typeof Insert>;

/** Staged changes to one table. Rows are named by key, so the changes outlive a page, a reconnection and a restart. */
export const RowEdits = z.strictObject({
  connectionId: z.string(),
  database: z.string(),
  table: z.string(),
  /** The zone in which TIMESTAMP values were read. */
  timeZone: z.string(),
  keyColumns: z.array(z.string()).min(1),
  updates: z.array(z.strictObject({ key: Key, values: z.array(Assignment).min(1) })),
  deletes: z.array(Key),
  inserts: z.array(Insert),
});
export type RowEdits = z.infer<typeof RowEdits>;

/** A stored row by its key, or a new one by its place among the inserts. */
export type RowName = string[] | number;

export interface CellEdit extends Assignment {
  row: RowName;
  /** The value is what the row holds already, so the edit only takes back an earlier one. */
  unchanged: boolean;
}

export function keyText(key: readonly string[]): string {
  return JSON.stringify(key);
}

export function countEdits(edits: RowEdits): number {
  const deleted = new Set(edits.deletes.map(keyText));
  return edits.updates.filter(({ key }) => !deleted.has(keyText(key))).length + deleted.size + edits.inserts.length;
}

function assign(values: readonly Assignment[], { column, value, unchanged }: CellEdit): Assignment[] {
  const others = values.filter((assignment) => assignment.column !== column);
  return unchanged ? others : [...others, { column, value }];
}

export function withCells(edits: RowEdits, cells: readonly CellEdit[]): RowEdits {
  const updates = new Map(edits.updates.map((update) => [keyText(update.key), update]));
  const inserts = [...edits.inserts];
  for (const cell of cells) {
    const { row } = cell;
    if (typeof row === 'number') inserts[row] = { ...inserts[row], values: assign(inserts[row]?.values ?? [], cell) };
    else updates.set(keyText(row), { key: row, values: assign(updates.get(keyText(row))?.values ?? [], cell) });
  }
  return { ...edits, inserts, updates: [...updates.values()].filter(({ values }) => values.length > 0) };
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
  return { ...rest, deletes: [...rest.deletes, ...rows.filter((row) => typeof row !== 'number')] };
}

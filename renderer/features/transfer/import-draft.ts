import { toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { ImportFile, type InspectedField, type Inspection } from '@shared/contract/transfer';
import { isOfFamily, type Table } from '@shared/schema/model';
import { printTable } from '@shared/schema/print';
import {
  insertStatement,
  type MappedColumn,
  matchByPosition,
  matchFields,
  newTable,
  resolveMapping,
} from '@shared/transfer/import-plan';
import { Duplicates, type FieldMapping, NewColumn } from '@shared/transfer/options';
import { z } from 'zod';

/** What the user changed about a field. An empty `column` leaves it out of an existing table. */
const FieldEdit = NewColumn.omit({ field: true })
  .extend({ name: z.string(), type: z.string(), skip: z.boolean(), column: z.string() })
  .partial();
export type FieldEdit = z.infer<typeof FieldEdit>;

export const ImportForm = z.object({
  path: z.string(),
  reading: ImportFile.omit({ path: true }),
  create: z.boolean(),
  table: z.string(),
  newName: z.string(),
  duplicates: Duplicates,
  keepGoing: z.boolean(),
  rejectsPath: z.string(),
  edits: z.array(z.tuple([z.string(), FieldEdit])),
});
export type ImportForm = z.infer<typeof ImportForm>;

export interface DraftField extends InspectedField {
  /** As a column of a new table. */
  column: NewColumn & { skip?: boolean };
  /** The column of the existing table that it goes to, or nothing. */
  target: string;
}

/** What the import would do, given the file as inspected and the user's changes. */
export interface ImportDraft {
  fields: DraftField[];
  plan?: { create?: NewColumn[]; mapping?: FieldMapping[]; mapped: MappedColumn[]; sql: string };
  /** Why there is no plan, or why it cannot run yet. */
  problem?: unknown;
}

function planFor(
  fields: DraftField[],
  existing: Table | undefined,
  form: ImportForm,
  rows: number,
): ImportDraft['plan'] {
  const create = existing ? undefined : fields.flatMap(({ column: { skip, ...column } }) => (skip ? [] : [column]));
  const table = existing ?? newTable(form.newName.trim(), create ?? []);
  const pairs = fields.map(({ column, target }) => ({
    field: column.field,
    column: existing ? target : column.skip ? '' : column.name,
  }));
  const mapping = pairs.filter(({ column }) => column);
  const mapped = resolveMapping(
    mapping,
    pairs.map(({ field }) => field),
    table,
  );
  const names = mapped.map(({ column }) => column.name);
  const insert = insertStatement(table, names, form.duplicates, `(${names.map(() => '?').join(', ')})`);
  const sql = `${existing ? '' : `${printTable(table)};\n\n`}-- For each of ${countOf(rows, 'row')}:\n${insert};`;
  return { create, mapping: existing && mapping, mapped, sql };
}

export function draftImport(inspection: Inspection, form: ImportForm): ImportDraft {
  const { table } = inspection;
  const names = inspection.fields.map(({ suggested }) => suggested.field);
  const pairs = table ? (form.reading.headerLine === 0 ? matchByPosition : matchFields)(names, table) : [];
  const matched = new Map(pairs.map(({ field, column }) => [field, column]));
  const edits = new Map(form.edits);
  const fields = inspection.fields.map((field): DraftField => {
    const { column: target = matched.get(field.suggested.field) ?? '', ...edit } =
      edits.get(field.suggested.field) ?? {};
    return { ...field, column: { ...field.suggested, ...edit }, target };
  });
  if (form.create ? !form.newName.trim() : !table) return { fields };
  if (form.create && fields.some(({ column }) => !column.skip && !(column.name.trim() && column.type.trim()))) {
    return { fields, problem: { message: 'Every column needs a name and a type.' } };
  }
  try {
    const plan = planFor(fields, form.create ? undefined : table, form, inspection.rows);
    const asked = plan?.mapped.find(
      ({ position, column }) => fields[position]?.ambiguity && !isOfFamily(column.type.name, 'char', 'text', 'enum'),
    );
    return { fields, plan, problem: asked && fields[asked.position]?.ambiguity };
  } catch (error) {
    return { fields, problem: toErrorInfo(error) };
  }
}

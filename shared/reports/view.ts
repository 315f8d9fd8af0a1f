import { z } from 'zod';
import { AppError } from '../base/error';
import { readBinary } from '../rows/binary-forms';
import { type Cell, columnLabels, isNumeric, isOmitted, type ResultColumn } from '../rows/cell';

export const View = z.strictObject({
  kind: z.enum(['table', 'bar', 'line', 'pie', 'scatter', 'pivot']),
  /** The columns whose values are a pivot's rows. A chart uses the first. */
  by: z.array(z.string()).default([]),
  /** The column whose values are a chart's series, or a pivot's columns. */
  split: z.string().optional(),
  /** With none, rows are counted. A table adds these up in its last row. */
  values: z.array(z.string()).default([]),
  aggregate: z.enum(['sum', 'average', 'min', 'max', 'count', 'distinct']).default('sum'),
  /** What dates are grouped by. */
  period: z.enum(['exact', 'day', 'month', 'quarter', 'year']).default('exact'),
  order: z.enum(['result', 'label', 'value']).default('result'),
  stacked: z.boolean().default(false),
  horizontal: z.boolean().default(false),
});
/** How rows are shown. Columns are named by their labels, so a query may gain or reorder them. */
export type View = z.infer<typeof View>;

export interface Rows {
  columns: readonly ResultColumn[];
  rows: readonly (readonly Cell[])[];
  /** The query has more rows than these. */
  partial: boolean;
  /** The server's first warning, such as of a value that it could not read as a date. */
  warning?: string;
}

/** The labels of the columns that this kind of view reads. */
export function usedColumns({ kind, by, split, values }: View): { by: string[]; split?: string; values: string[] } {
  if (kind === 'table') return { by: [], values };
  if (kind === 'pie') return { by: by.slice(0, 1), values: values.slice(0, 1) };
  return { by: kind === 'pivot' ? by : by.slice(0, 1), split, values };
}

export function fits(view: View, columns: readonly ResultColumn[]): boolean {
  const labels = columnLabels(columns);
  const { by, split, values } = usedColumns(view);
  return [...by, ...values, ...(split === undefined ? [] : [split])].every((label) => labels.includes(label));
}

export interface Field {
  label: string;
  place: number;
  column: ResultColumn;
}

export function fieldOf(columns: readonly ResultColumn[], label: string): Field {
  const labels = columnLabels(columns);
  const place = labels.indexOf(label);
  const column = columns[place];
  if (column) return { label, place, column };
  throw new AppError('unknown-column', `The result has no column ${label}.`, {
    hint: `Its columns are ${labels.join(', ')}.`,
  });
}

export function textOf(column: ResultColumn, cell: Cell | undefined): string | null {
  if (isOmitted(cell)) return `(${cell.omittedBytes} bytes)`;
  return cell == null ? null : (column.kind === 'binary' && readBinary(column, cell)) || cell;
}

const IDENTIFIER = /(?:^|_)id$|^year$/i;

/** A first view of these columns: the last measure by the first label. */
export function guessView(columns: readonly ResultColumn[], kind?: View['kind']): View {
  const fields = columnLabels(columns).map((label) => fieldOf(columns, label));
  const numbers = fields.filter(({ column }) => isNumeric(column.kind));
  const measures = numbers.filter(({ label }) => !IDENTIFIER.test(label));
  const labels = fields.filter(({ column }) => column.kind === 'text' || column.kind === 'temporal');
  const named = (chosen: (Field | undefined)[]): string[] => chosen.flatMap((field) => field?.label ?? []);
  if (kind === 'table') return View.parse({ kind });
  if (kind === 'scatter') {
    const [x, y] = measures.length > 1 ? measures.slice(-2) : [numbers[0], numbers.at(-1)];
    return View.parse({ kind, by: named([x]), values: named([y]) });
  }
  const by = labels[0] ?? fields[0];
  const overTime = by?.column.kind === 'temporal';
  return View.parse({
    kind: kind ?? (overTime ? 'line' : 'bar'),
    by: named([by]),
    split: kind === 'pivot' ? labels[1]?.label : undefined,
    values: named([measures.findLast((field) => field !== by)]),
    period: overTime ? 'day' : 'exact',
    order: overTime ? 'label' : 'result',
  });
}

/** Keeps what the user has chosen, where it suits the new kind. */
export function withKind(view: View, kind: View['kind'], columns: readonly ResultColumn[]): View {
  const groups = ({ kind: each }: Pick<View, 'kind'>): boolean => each !== 'table' && each !== 'scatter';
  return groups(view) && groups({ kind }) && view.by.length > 0 ? { ...view, kind } : guessView(columns, kind);
}

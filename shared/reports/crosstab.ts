import { type Cell, isNumeric } from '../rows/cell';
import { compareDecimals, type Decimal, parseDecimal } from '../rows/decimals';
import { Tally } from './tally';
import { type Field, fieldOf, type Rows, textOf, usedColumns, type View } from './view';

type Key = string | null;

/** Rows that share their keys, with a tally for each measure. */
export interface Group {
  keys: Key[];
  totals: Tally[];
}

export interface Line extends Group {
  cells: Map<Group, Tally[]>;
}

/** Rows grouped in two directions: what both a pivot table and a chart show. */
export interface Crosstab {
  by: Field[];
  split?: Field;
  measures: string[];
  lines: Line[];
  /** One group without keys when nothing splits the rows. */
  columns: Group[];
  /** The totals of several groups together. */
  combined(groups: readonly Group[]): Tally[];
}

export const AGGREGATE_NAMES: Record<View['aggregate'], string> = {
  sum: 'Sum',
  average: 'Average',
  min: 'Minimum',
  max: 'Maximum',
  count: 'Count',
  distinct: 'Distinct count',
};

export function keyLabel(key: Key | undefined): string {
  return key === '' ? '(empty)' : (key ?? '(NULL)');
}

/** Cut from the server's text, so no time zone moves a row to another day. */
function periodOf(text: string, period: View['period']): string {
  if (period === 'exact' || !/^\d{4}-\d\d-\d\d/.test(text)) return text;
  if (period === 'quarter') return `${text.slice(0, 4)}-Q${Math.ceil(Number(text.slice(5, 7)) / 3)}`;
  return text.slice(0, { day: 10, month: 7, year: 4 }[period]);
}

export function keyOf({ column, place }: Field, row: readonly Cell[], period: View['period']): Key {
  const text = textOf(column, row[place]);
  return text !== null && column.kind === 'temporal' ? periodOf(text, period) : text;
}

function compareNumbers(a: Decimal | undefined, b: Decimal | undefined): number {
  return a && b ? compareDecimals(a, b) : Number(Boolean(a)) - Number(Boolean(b));
}

function byLabel<Each extends Group>(groups: Each[], fields: readonly Field[]): Each[] {
  const collator = new Intl.Collator('en', { numeric: true });
  const compare = ({ column }: Field, a: Key = null, b: Key = null): number => {
    if (a === null || b === null) return Number(a !== null) - Number(b !== null);
    return isNumeric(column.kind) ? compareNumbers(parseDecimal(a), parseDecimal(b)) : collator.compare(a, b);
  };
  return groups.toSorted((a, b) =>
    fields.reduce((order, field, index) => order || compare(field, a.keys[index], b.keys[index]), 0),
  );
}

export function largestFirst<Each extends Group>(groups: readonly Each[]): Each[] {
  return groups.toSorted((a, b) => compareNumbers(b.totals[0]?.value, a.totals[0]?.value));
}

function kept<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

function mergeInto(totals: readonly Tally[], parts: readonly Tally[]): void {
  for (const [index, part] of parts.entries()) totals[index]?.merge(part);
}

export function crosstabOf({ columns, rows }: Rows, view: View): Crosstab {
  const used = usedColumns(view);
  const by = used.by.map((label) => fieldOf(columns, label));
  const split = used.split === undefined ? undefined : fieldOf(columns, used.split);
  const values = used.values.map((label) => fieldOf(columns, label));
  const fresh = (): Tally[] => (values.length > 0 ? values.map(() => new Tally(view.aggregate)) : [new Tally('count')]);
  const lines = new Map<string, Line>();
  const splits = new Map<Key, Group>();
  for (const row of rows) {
    const keys = by.map((field) => keyOf(field, row, view.period));
    const line = kept(lines, JSON.stringify(keys), () => ({ keys, totals: fresh(), cells: new Map() }));
    const key = split ? keyOf(split, row, view.period) : null;
    const column = kept(splits, key, () => ({ keys: split ? [key] : [], totals: fresh() }));
    for (const [index, tally] of kept(line.cells, column, fresh).entries()) {
      const field = values[index];
      tally.add(field ? textOf(field.column, row[field.place]) : '');
    }
  }
  for (const line of lines.values()) {
    for (const [column, cell] of line.cells) {
      mergeInto(line.totals, cell);
      mergeInto(column.totals, cell);
    }
  }
  const found = [...lines.values()];
  return {
    by,
    split,
    measures:
      values.length > 0 ? values.map(({ label }) => `${AGGREGATE_NAMES[view.aggregate]} of ${label}`) : ['Rows'],
    lines: view.order === 'label' ? byLabel(found, by) : view.order === 'value' ? largestFirst(found) : found,
    columns: byLabel([...splits.values()], split ? [split] : []),
    combined(groups) {
      const totals = fresh();
      for (const group of groups) mergeInto(totals, group.totals);
      return totals;
    },
  };
}

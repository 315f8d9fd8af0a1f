import { columnLabels, isNumeric } from '../rows/cell';
import { AGGREGATE_NAMES, crosstabOf, type Group, keyLabel } from './crosstab';
import { cutNote, resultNotes, skippedNote } from './notes';
import { Tally } from './tally';
import { fieldOf, type Rows, textOf, type View } from './view';

/** A table or a pivot table, as exact text. */
export interface Listing {
  head: string[];
  numeric: boolean[];
  rows: (string | null)[][];
  totals?: string[];
  notes: string[];
}

const MOST_PIVOT_COLUMNS = 100;

function withTotalsNote(cuts: string[], hasTotals: boolean): string[] {
  return cuts.length > 0 && hasTotals ? [...cuts, 'The totals include those that are not.'] : cuts;
}

function tableOf(result: Rows, view: View, mostRows: number): Listing {
  const { columns, rows } = result;
  const sums = new Map(view.values.map((label) => [fieldOf(columns, label).place, new Tally('sum')]));
  for (const [place, tally] of sums) {
    for (const row of rows) tally.add(columns[place] ? textOf(columns[place], row[place]) : null);
  }
  const totals = columns.map((_, place) => sums.get(place)?.text ?? (place === 0 ? 'Total' : ''));
  return {
    head: columnLabels(columns),
    numeric: columns.map(({ kind }) => isNumeric(kind)),
    rows: rows.slice(0, mostRows).map((row) => columns.map((column, place) => textOf(column, row[place]))),
    totals: sums.size > 0 ? totals : undefined,
    notes: [
      ...resultNotes(result),
      ...withTotalsNote(cutNote('first', mostRows, rows.length, 'rows'), sums.size > 0),
      ...skippedNote([...sums.values()]),
    ],
  };
}

function pivotOf(result: Rows, view: View, mostRows: number): Listing {
  const { by, split, measures, lines, columns, combined } = crosstabOf(result, view);
  const shown = split ? columns.slice(0, MOST_PIVOT_COLUMNS) : [];
  const texts = (tallies?: Tally[]): string[] => measures.map((_, index) => tallies?.[index]?.text ?? '');
  const headings = (name: string): string[] =>
    measures.length > 1 ? measures.map((measure) => `${name} · ${measure}`) : [name];
  const corner = by.map(({ label }) => label);
  const head = [
    ...corner,
    ...shown.flatMap(({ keys }: Group) => headings(keyLabel(keys[0]))),
    ...(split ? headings('Total') : measures),
  ];
  const grand = combined(columns);
  const totals = [
    ...corner.map((_, index) => (index === 0 ? 'Total' : '')),
    ...shown.flatMap((column) => texts(column.totals)),
    ...texts(grand),
  ];
  const cuts = [
    ...cutNote('first', mostRows, lines.length, 'rows'),
    ...cutNote('first', MOST_PIVOT_COLUMNS, columns.length, 'columns'),
  ];
  return {
    head,
    numeric: head.map((_, index) => index >= corner.length),
    rows: lines
      .slice(0, mostRows)
      .map(({ keys, cells, totals: own }) => [
        ...keys.map(keyLabel),
        ...shown.flatMap((column) => texts(cells.get(column))),
        ...texts(own),
      ]),
    totals: by.length > 0 ? totals : undefined,
    notes: [...resultNotes(result), ...withTotalsNote(cuts, true), ...skippedNote(grand)],
  };
}

export function isListing({ kind }: View): boolean {
  return kind === 'table' || kind === 'pivot';
}

export function listingOf(result: Rows, view: View, mostRows: number): Listing {
  return (view.kind === 'pivot' ? pivotOf : tableOf)(result, view, mostRows);
}

/** What a pivot table's cells are, which its headings do not say when a column splits it. */
export function captionOf({ kind, split, values, aggregate }: View): string | undefined {
  if (kind !== 'pivot' || split === undefined) return undefined;
  return `${values.length > 0 ? `${AGGREGATE_NAMES[aggregate]} of ${values.join(', ')}` : 'Rows'} for each ${split}`;
}

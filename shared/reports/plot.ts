import { AppError } from '../base/error';
import { countOf } from '../base/format';
import { columnLabels, isNumeric } from '../rows/cell';
import { SQL_NUMBER } from '../sql/parameters';
import { type Crosstab, crosstabOf, keyLabel, keyOf, largestFirst } from './crosstab';
import { cutNote, resultNotes, skippedNote } from './notes';
import { type Field, fieldOf, type Rows, textOf, usedColumns, type View } from './view';

/** `x` and `y` only place a point. What is written about it is its exact text. */
export interface Point {
  x: number;
  y: number | null;
  label: string;
  text: string | null;
}

export interface Plot {
  view: View;
  scale: 'category' | 'time' | 'value';
  xTitle: string;
  yTitle: string;
  series: { name: string; points: Point[] }[];
  notes: string[];
}

const MOST = { bars: 200, points: 5000, series: 12, slices: 12 };

/** Where a date, a month, a quarter or a year begins, read as UTC so that it is drawn as the server wrote it. */
function timeOf(text: string): number {
  const quarter = /^(\d{4})-Q([1-4])$/.exec(text);
  if (quarter) return Date.UTC(Number(quarter[1]), (Number(quarter[2]) - 1) * 3);
  if (!/^\d{4}(?:-|$)/.test(text) || /^0000|-00/.test(text)) return Number.NaN;
  return Date.parse(text.includes(' ') ? `${text.replace(' ', 'T')}Z` : text);
}

function numberOf(text: string | null): number {
  return text !== null && SQL_NUMBER.test(text.trim()) ? Number(text) : Number.NaN;
}

function placeOf({ column }: Field, text: string | null): number {
  return column.kind === 'temporal' ? timeOf(text ?? '') : numberOf(text);
}

function pointAt(x: number, label: string, text: string | null = null): Point {
  const y = numberOf(text);
  return { x, y: Number.isFinite(y) ? y : null, label, text };
}

type Drawn = Pick<Plot, 'scale' | 'yTitle' | 'series' | 'notes'>;

function pie({ lines, measures: [name = ''], combined }: Crosstab): Drawn {
  const sign = ({ totals }: (typeof lines)[number]): bigint => totals[0]?.value?.units ?? 0n;
  const positive = largestFirst(lines.filter((line) => sign(line) > 0n));
  const negative = lines.filter((line) => sign(line) < 0n).length;
  const own = positive.length > MOST.slices ? positive.slice(0, MOST.slices - 1) : positive;
  const rest = positive.slice(own.length);
  const points = own.map(({ keys, totals }, x) => pointAt(x, keyLabel(keys[0]), totals[0]?.text));
  if (rest.length > 0) points.push(pointAt(own.length, countOf(rest.length, 'other'), combined(rest)[0]?.text));
  const notes = negative > 0 ? [`Left out: ${countOf(negative, 'negative value')}, which a pie cannot show.`] : [];
  return { scale: 'category', yTitle: name, series: [{ name, points }], notes };
}

function barsOrLines({ lines, columns, measures, split }: Crosstab, view: View, by: Field): Drawn {
  const most = view.kind === 'bar' ? MOST.bars : MOST.points;
  const shown = lines.slice(0, most).map((line, index) => ({ line, index, at: placeOf(by, line.keys[0] ?? null) }));
  // A line over dates or numbers keeps their distances, so that a gap shows as one.
  const isMeasured = by.column.kind === 'temporal' || isNumeric(by.column.kind);
  const spaced = view.kind === 'line' && isMeasured && shown.every(({ at }) => Number.isFinite(at));
  if (spaced) shown.sort((a, b) => a.at - b.at);
  const largest = new Set(largestFirst(columns).slice(0, MOST.series));
  const series = columns
    .filter((column) => largest.has(column))
    .flatMap((column) =>
      measures.map((measure, place) => ({
        name: [split && keyLabel(column.keys[0]), (!split || measures.length > 1) && measure]
          .filter(Boolean)
          .join(' · '),
        points: shown.map(({ line, index, at }) =>
          pointAt(spaced ? at : index, keyLabel(line.keys[0]), line.cells.get(column)?.[place]?.text),
        ),
      })),
    );
  return {
    scale: !spaced ? 'category' : by.column.kind === 'temporal' ? 'time' : 'value',
    yTitle: measures.length === 1 ? (measures[0] ?? '') : '',
    series,
    notes: [
      ...cutNote(view.order === 'value' ? 'largest' : 'first', most, lines.length, `values of ${by.label}`),
      ...cutNote('largest', MOST.series, columns.length, 'series'),
    ],
  };
}

function scatter({ columns, rows }: Rows, view: View, by: Field): Drawn {
  const values = view.values.map((label) => fieldOf(columns, label));
  if (values.length === 0) throw new AppError('bad-view', 'A scatter chart needs a column of numbers for Y.');
  const split = view.split === undefined ? undefined : fieldOf(columns, view.split);
  const groups = new Map<string, Plot['series'][number]>();
  let unplaced = 0;
  for (const row of rows.slice(0, MOST.points)) {
    const label = textOf(by.column, row[by.place]);
    const key = split && keyOf(split, row, view.period);
    for (const field of values) {
      const text = textOf(field.column, row[field.place]);
      const point = { x: placeOf(by, label), y: numberOf(text), label: label ?? '', text };
      if (!Number.isFinite(point.x) || !Number.isFinite(point.y)) {
        unplaced++;
        continue;
      }
      const id = JSON.stringify([key, field.place]);
      const name = [split && keyLabel(key), (!split || values.length > 1) && field.label].filter(Boolean).join(' · ');
      if (!groups.has(id)) groups.set(id, { name, points: [] });
      groups.get(id)?.points.push(point);
    }
  }
  const all = [...groups.values()];
  return {
    scale: by.column.kind === 'temporal' ? 'time' : 'value',
    yTitle: view.values.join(', '),
    series: all.slice(0, MOST.series),
    notes: [
      ...cutNote('first', MOST.points, rows.length, 'rows'),
      ...cutNote('first', MOST.series, all.length, 'series'),
      ...(unplaced > 0 ? [`Left out: ${countOf(unplaced, 'point')} whose X or Y is NULL or not a number.`] : []),
    ],
  };
}

function grouped(result: Rows, view: View, by: Field): Drawn {
  const crosstab = crosstabOf(result, view);
  const drawn = view.kind === 'pie' ? pie(crosstab) : barsOrLines(crosstab, view, by);
  return { ...drawn, notes: [...drawn.notes, ...skippedNote(crosstab.combined(crosstab.columns))] };
}

export function plotOf(result: Rows, view: View): Plot {
  const [xTitle] = usedColumns(view).by;
  if (xTitle === undefined) throw new AppError('bad-view', 'The chart needs a column to draw its values by.');
  const drawn = (view.kind === 'scatter' ? scatter : grouped)(result, view, fieldOf(result.columns, xTitle));
  // The legend takes two series of one name for the same.
  const names = columnLabels(drawn.series);
  const series = drawn.series.map(({ points }, index) => ({ name: names[index] ?? '', points }));
  return { ...drawn, view, xTitle, series, notes: [...resultNotes(result), ...drawn.notes] };
}

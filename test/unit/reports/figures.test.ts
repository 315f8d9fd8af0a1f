import { drawChart } from '@shared/reports/draw';
import { writeReport } from '@shared/reports/html';
import { listingOf } from '@shared/reports/listing';
import { plotOf } from '@shared/reports/plot';
import { Report, resolveParameters } from '@shared/reports/report';
import { guessView, View } from '@shared/reports/view';
import type { Cell, CellKind } from '@shared/rows/cell';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';

const result = (kinds: Record<string, CellKind>, rows: Cell[][], partial = false) => ({
  columns: Object.entries(kinds).map(([name, kind]) => ({ name, kind })),
  rows,
  partial,
});
const named = (rows: Cell[][], partial = false) => result({ k: 'text', v: 'decimal' }, rows, partial);
const view = (kind: string, more = {}) => View.parse({ kind, by: ['k'], values: ['v'], ...more });
const texts = (plot: ReturnType<typeof plotOf>) => plot.series[0]?.points.map(({ label, text }) => [label, text]);

test('a chart writes the exact sum, and says in the picture that it is partial', () => {
  const rows = named(
    [
      ['a', '9007199254740993.1'],
      ['a', '0.2'],
      [null, '1'],
      ['', '2'],
      ['b', 'n/a'],
    ],
    true,
  );
  const plot = plotOf(rows, view('bar', { horizontal: true }));
  expect(texts(plot)).toEqual([
    ['a', '9007199254740993.3'],
    ['(NULL)', '1'],
    ['(empty)', '2'],
    ['b', null],
  ]);
  const { svg } = drawChart(plot);
  expect(svg).toContain('>9007199254740993.3<');
  expect(svg).toContain('only 5 fetched rows');
  expect(svg).toContain('1 value that is not a number');
});

test('a pie gathers its small slices and names what it cannot show', () => {
  const rows = named([...Array.from({ length: 20 }, (_, index) => [`n${index}`, `${index + 1}.1`]), ['loss', '-4']]);
  const plot = plotOf(rows, view('pie'));
  expect(texts(plot)?.at(-1)).toEqual(['9 others', '45.9']);
  expect(plot.notes).toEqual(['Left out: 1 negative value, which a pie cannot show.']);
});

test('a line over dates keeps their distances, unless one is no date', () => {
  const days = [
    ['2024-12-31 23:59:59', '1'],
    ['2024-01-01 00:00:00', '2'],
    ['2024-03-31 10:00:00', '3'],
  ];
  const plot = (rows: Cell[][]) =>
    plotOf(result({ k: 'temporal', v: 'integer' }, rows), view('line', { period: 'quarter' }));
  expect(plot(days).series[0]?.points.map(({ x, label, text }) => [x, label, text])).toEqual([
    [Date.UTC(2024, 0), '2024-Q1', '5'],
    [Date.UTC(2024, 9), '2024-Q4', '1'],
  ]);
  expect(plot([...days, ['0000-00-00 00:00:00', '9']]).scale).toBe('category');
});

test('what is past a limit is named, and still counts in the totals', () => {
  const rows = named(Array.from({ length: 300 }, (_, index) => [`n${index}`, '1']));
  expect(plotOf(rows, view('bar')).notes).toEqual(['Only the first 200 of 300 values of k are shown.']);
  const listing = listingOf(rows, view('pivot'), 10);
  expect(listing.totals).toEqual(['Total', '300']);
  expect(listing.notes[0]).toBe('Only the first 10 of 300 rows are shown.');
});

test('the first view measures a figure, not an id', () => {
  const { columns } = result({ name: 'text', total: 'decimal', user_id: 'integer' }, []);
  expect(guessView(columns)).toMatchObject({ kind: 'bar', by: ['name'], values: ['total'] });
});

test('any text gives a well-formed picture with no element of its own', () => {
  const awkward = fc.constantFrom('<script>x</script>', '"><img>', '__proto__', '{a|b}{c}', ']]>', '\0\ud800', '&', '');
  const text = fc.oneof(awkward, fc.string({ unit: 'binary' }));
  const kind = fc.constantFrom('bar', 'line', 'pie', 'scatter');
  const property = fc.property(kind, text, fc.array(fc.tuple(text, text), { minLength: 1 }), (chosen, name, pairs) => {
    const rows = result(
      { k: 'text', s: 'text', x: 'integer' },
      pairs.map((pair) => [...pair, '1', '2']),
    );
    rows.columns.push({ name: `v${name}`, kind: 'integer' });
    const shown = view(chosen, { by: [chosen === 'scatter' ? 'x' : 'k'], split: 's', values: [`v${name}`] });
    const parser = new SaxesParser();
    parser.on('opentag', (tag) => expect(tag.name).toMatch(/^(svg|g|rect|path|polyline|text|style|defs|clipPath)$/));
    parser.write(drawChart(plotOf(rows, shown)).svg).close();
  });
  fc.assert(property, { seed: 7, numRuns: 30 });
});

test('a label that names an inherited property leaves the prototype alone', () => {
  const rows = named([
    ['__proto__', '1'],
    ['constructor', '2'],
    ['other', '3'],
  ]);
  for (const kind of ['bar', 'pie'])
    expect(drawChart(plotOf(rows, view(kind, { split: 'k' }))).svg).not.toContain('NaN');
  expect([Object.keys(Object.prototype), Object.keys(Object)]).toEqual([[], []]);
});

test('a report keeps every name and value as text', () => {
  const bad = '</td><script>alert(1)</script>';
  const report = Report.parse({
    title: bad,
    sections: [{ kind: 'table' }, { kind: 'pivot', by: [bad], split: bad }, { kind: 'bar', by: [bad] }].map((each) => ({
      title: bad,
      text: bad,
      sql: 'q',
      view: each,
    })),
  });
  const parameters = [{ name: 'p', type: 'text' as const, value: bad }];
  const html = writeReport(report, {
    at: 'now',
    database: bad,
    parameters,
    answers: [{ sql: 'q', ...result({ [bad]: 'text' }, [[bad]]) }],
  });
  expect(html).not.toContain('<script');
  expect(html).toContain('&#60;script&#62;alert(1)');
});

test('a date parameter may count from today, and must be a real day', () => {
  const day = (value: string) =>
    resolveParameters([{ name: 'd', type: 'date', value }], new Date(2024, 2, 1, 23))[0]?.value;
  expect(['today', 'Today - 1', 'today+31', '2024-02-29'].map(day)).toEqual([
    '2024-03-01',
    '2024-02-29',
    '2024-04-01',
    '2024-02-29',
  ]);
  for (const value of ['', '2023-02-29', '1/2/2024', 'yesterday']) expect(() => day(value)).toThrow(':d is not a date');
});

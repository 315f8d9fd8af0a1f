import { guessBinaryForm, readBinary, writeBinary } from '@shared/rows/binary-forms';
import { formatRange, rangeValues, withPasted } from '@shared/rows/clipboard';
import { compareResults } from '@shared/rows/compare-results';
import { editability } from '@shared/rows/edit-target';
import { noEdits } from '@shared/rows/edits';
import { forEachCell, summarise, withoutRange } from '@shared/rows/selection';
import { Sheet } from '@shared/rows/sheet';
import { toHex } from '@shared/sql/quote';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const seeded = { seed: 17, numRuns: 500 };
const cellsOf = (ranges) => {
  const cells: string[] = [];
  forEachCell(ranges, (row, column) => cells.push(`${row},${column}`));
  return cells.sort();
};

test('bytes that are shown as text or a UUID are typed back as the same bytes', () => {
  const byte = fc.constantFrom(0, 9, 13, 0x30, 0x78, 0xc3, 0xa9, 0xef, 0xbb, 0xbf, 0xff);
  const text = fc
    .string({ unit: fc.constantFrom(...'\ufeffa é😀\r\n\0') })
    .map((each) => new TextEncoder().encode(each));
  const bytes = fc.oneof(
    text,
    fc.array(byte).map((each) => Uint8Array.from(each)),
    fc.uint8Array({ minLength: 16, maxLength: 16 }),
  );
  fc.assert(
    fc.property(bytes, fc.constantFrom('text', 'uuid', 'swapped-uuid'), fc.boolean(), (value, form, fixed) => {
      const hex = `0x${toHex(value)}`;
      const look = { form, paddedTo: fixed ? value.length : undefined };
      const shown = readBinary(look, hex);
      if (shown !== undefined) expect(writeBinary(look, shown)).toBe(hex);
    }),
    { ...seeded, numRuns: 3000 },
  );
});

test('a hash and an image stay hex', () => {
  expect(guessBinaryForm('digest', 'binary(16)', ['0xD41D8CD98F00B204E9800998ECF8427E'])).toBe('hex');
  expect(guessBinaryForm('photo', 'blob', ['0x89504E470D0A1A0A'])).toBe('hex');
});

test('a binary cell is pasted as its bytes into a binary column, and as its text into another', () => {
  const origin = (column) => ({ database: 'd', table: 't', column });
  const columns: any = [
    { name: 'id', kind: 'text', origin: origin('id') },
    { name: 'raw', kind: 'binary', form: 'text', origin: origin('raw') },
  ];
  const facts: any = {
    database: 'd',
    name: 't',
    keys: [['id']],
    columns: columns.map((each) => ({ ...each, generated: false })),
  };
  const sheet = new Sheet(
    columns,
    [
      ['a', '0x6869'],
      ['b', '0xFF'],
      ['c', null],
    ],
    editability(columns, facts).target,
  );
  const at = (top, left) => ({ top, left, bottom: top, right: left });
  const blank: any = noEdits({ database: 'd', table: 't', keyColumns: ['id'] });
  const pasted = (from, to) =>
    withPasted(blank, sheet, to, { rows: rangeValues(sheet, [from]), exact: true }).updates[0]?.values[0]?.value;
  expect([pasted(at(1, 1), at(2, 1)), pasted(at(0, 1), at(2, 0)), pasted(at(0, 0), at(2, 1))]).toEqual([
    '0xFF',
    'hi',
    '0x61',
  ]);
  expect([formatRange(sheet, at(0, 1), 'cells'), formatRange(sheet, at(0, 1), 'insert')]).toEqual([
    'hi',
    expect.stringContaining('6869'),
  ]);
});

test('taking a range out of a selection leaves just the other cells, each once', () => {
  const index = fc.nat(4);
  const range = fc
    .tuple(index, index, index, index)
    .map(([top, left, down, across]) => ({ top, left, bottom: top + down, right: left + across }));
  fc.assert(
    fc.property(fc.array(range, { maxLength: 3 }), range, (ranges, cut) => {
      const all = [...new Set(ranges.flatMap((each) => cellsOf([each])))].sort();
      expect(cellsOf(withoutRange(ranges, cut))).toEqual(all.filter((cell) => !cellsOf([cut]).includes(cell)));
    }),
    seeded,
  );
});

test('a mean that does not end, and a rounded FLOAT, are marked as not exact', () => {
  const of = (column, values) =>
    summarise(
      new Sheet(
        [{ name: 'n', kind: 'double', ...column }],
        values.map((value) => [value]),
      ),
      [{ top: 0, left: 0, bottom: values.length - 1, right: 0 }],
    ).numbers;
  expect(of({}, ['0.1', '2e-1', null])).toEqual({
    count: 2,
    sum: '0.3',
    mean: '0.15',
    sumIsExact: true,
    meanIsExact: true,
  });
  expect(of({}, ['-1', '-1', '0'])).toMatchObject({ mean: '-0.6667', meanIsExact: false });
  expect(of({ rounded: true }, ['1'])).toMatchObject({ sumIsExact: false, meanIsExact: false });
});

test('the differences between two results turn the one into the other', () => {
  const cell = fc.constantFrom(null, '', 'NULL', 'a');
  const rows = fc.array(fc.tuple(cell, cell), { maxLength: 8 });
  const side = (names, values): any => ({ columns: names.map((name) => ({ name, kind: 'text' })), rows: values });
  const texts = (list) =>
    list
      .filter(Boolean)
      .map((row) => JSON.stringify(row))
      .sort();
  fc.assert(
    fc.property(rows, rows, fc.subarray(['x']), (before, after, key) => {
      const swapped = side(
        ['y', 'x'],
        after.map((row) => row.toReversed()),
      );
      const { differences, same } = compareResults(side(['x', 'y'], before), swapped, key);
      const [gone, come] = [
        texts(differences.map((each) => each.before)),
        texts(differences.map((each) => each.after)),
      ];
      expect([...texts(before), ...come].sort()).toEqual([...texts(after), ...gone].sort());
      expect([gone.filter((row) => come.includes(row)), same]).toEqual([[], before.length - gone.length]);
    }),
    seeded,
  );
});

import { formatRange, parsePasted, withPasted } from '@shared/rows/clipboard';
import { editability } from '@shared/rows/edit-target';
import { countEdits, type RowEdits, withCells, withDeleted, withoutRows } from '@shared/rows/edits';
import { Sheet } from '@shared/rows/sheet';
import { indentJson, withLineEndsOf, withPlainLineEnds } from '@shared/rows/viewing';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const KINDS = { id: 'integer', name: 'text', flags: 'bits' };
const columns: any = Object.entries(KINDS).map(([name, kind]) => ({
  name,
  kind,
  origin: { database: 'd', table: 't', column: name },
}));
const facts: any = {
  database: 'd',
  name: 't',
  keys: [['id']],
  columns: columns.map(({ name }) => ({ name, generated: false })),
};
const blank: RowEdits = {
  connectionId: 'c',
  database: 'd',
  table: 't',
  timeZone: '',
  keyColumns: ['id'],
  updates: [],
  deletes: [],
  inserts: [],
};
const ROWS = [
  ['1', 'a', '0101'],
  ['2', null, null],
];
const sheetWith = (edits = blank, rows = ROWS) => new Sheet(columns, rows, editability(columns, facts).target, edits);
const at = (top: number, left: number) => ({ top, left, bottom: top, right: left });

test('typing the stored value again takes the edit back, even after the key was edited', () => {
  const edited = withCells(blank, [sheetWith().edit(0, 0, '9')]);
  expect([sheetWith(edited).value(0, 0), sheetWith(edited).rowName(0)]).toEqual(['9', ['1']]);
  expect(withCells(edited, [sheetWith(edited).edit(0, 0, '1')])).toEqual(blank);
});

test('a row is found again by its key after the rows were read anew', () => {
  const later = sheetWith(blank, [ROWS[1]!, ['3', 'a', '0101']]);
  expect([later.rowOf(sheetWith(), 1, 1), later.rowOf(sheetWith(), 0, 1)]).toEqual([0, undefined]);
});

test('deleting a new row forgets it, and a deleted row can be taken back', () => {
  const deleted = withDeleted({ ...blank, inserts: [{ values: [] }] }, [0, ['2']]);
  expect([countEdits(deleted), sheetWith(deleted).rowState(1)]).toEqual([1, 'deleted']);
  expect(withoutRows(deleted, [['2']])).toEqual(blank);
});

test('a paste into a new row grows downwards and never spills onto stored rows', () => {
  const added = { ...blank, inserts: [{ values: [] }] };
  const pasted = withPasted(added, sheetWith(added), at(0, 1), parsePasted('x\t5\r\n\t\r\n'));
  expect(pasted.updates).toEqual([]);
  expect(pasted.inserts.map(({ values }) => values.map(({ value }) => value))).toEqual([
    ['x', '101'],
    ['', null],
  ]);
});

test('a paste that does not fit is refused whole', () => {
  expect(() => withPasted(blank, sheetWith(), at(1, 1), parsePasted('a\nb'))).toThrow('2 rows');
  expect(() => withPasted(blank, sheetWith(), at(0, 2), parsePasted('a\tb'))).toThrow('2 columns');
});

test('any text survives a copy and a paste, and none is a formula in between', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 \t\n\r"\'=+@-,é') });
  fc.assert(
    fc.property(text, (value) => {
      const copied = formatRange(sheetWith(blank, [['1', value, '11']]), { ...at(0, 0), right: 2 }, 'cells');
      expect(copied).not.toMatch(/^1\t"?[=@]/);
      expect(parsePasted(copied).rows).toEqual([['1', value, '3']]);
    }),
    { seed: 4, numRuns: 1000 },
  );
});

test('indenting JSON changes only its white space', () => {
  fc.assert(
    fc.property(fc.json(), (json) => JSON.stringify(JSON.parse(indentJson(json))) === JSON.stringify(JSON.parse(json))),
    { seed: 4 },
  );
  expect(indentJson('{"p":1.0,"a":[]}')).toBe('{\n  "p": 1.0,\n  "a": []\n}');
});

test("a text box does not change a value's line ends", () => {
  expect([withLineEndsOf('a\r\nb\rc', 'a\nb\nc'), withLineEndsOf('a\r\nb', 'a\nc')]).toEqual(['a\r\nb\rc', 'a\r\nc']);
  expect(withLineEndsOf('a\r\nb\nc\rd', 'A\nb\nc\nD')).toBe('A\r\nb\nc\rD');
  expect(withLineEndsOf('a\nb\r\nc', 'a\nb\n\nc', 4)).toBe('a\nb\r\n\r\nc');
});

test('an edit anywhere in mixed line ends touches only its own place', () => {
  const pieces = fc.array(fc.constantFrom('a', 'b', '\n', '\r\n', '\rc'), { maxLength: 12 });
  fc.assert(
    fc.property(pieces, pieces, pieces, fc.constantFrom('', 'x'), (...[head, cut, tail, typed]) => {
      const [before, after] = [head.join('') + typed, tail.join('')];
      const original = [head, cut, tail].flat().join('');
      const caret = withPlainLineEnds(before).length;
      expect(withLineEndsOf(original, withPlainLineEnds(before + after), caret)).toBe(before + after);
    }),
    { seed: 4, numRuns: 2000 },
  );
});

import { AppError } from '@shared/base/error';
import { CsvReader, detectSeparator, MAX_FIELDS } from '@shared/transfer/csv-reader';
import { unguardFormula } from '@shared/transfer/formula-guard';
import { JsonReader } from '@shared/transfer/json-reader';
import { formatRows } from '@shared/transfer/row-formats';
import { cellText } from '@shared/transfer/source-row';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const options = { seed: 8, numRuns: 400 };
const textOf = (alphabet: string[]) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 30, size: 'max' });
const chunkSize = fc.integer({ min: 1, max: 12 });

function read<Row>(reader: { push(text: string): Row[]; end(): Row[] }, text: string, size = text.length || 1) {
  const rows: Row[] = [];
  for (let at = 0; at < text.length; at += size) rows.push(...reader.push(text.slice(at, at + size)));
  return [...rows, ...reader.end()];
}

function outcome(work: () => unknown) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    return { code: error.code, line: error.line };
  }
}

test('whatever is written as CSV reads back the same, however it is cut into pieces', () => {
  const cell = textOf([...'a", ;\t\r\n\'=-é']);
  const columns = ['a', 'b'].map((name) => ({ name, kind: 'text' as const }));
  fc.assert(
    fc.property(
      fc.array(fc.tuple(cell, cell)),
      chunkSize,
      fc.constantFrom('\n', '\r\n', '\r'),
      (rows, size, lineEnd) => {
        const text = formatRows('csv', columns, rows, { lineEnd });
        const records = read(new CsvReader(detectSeparator(text)!), text, size).slice(1);
        expect(records.map(({ cells }) => cells.map(unguardFormula))).toEqual(rows);
        expect(records.flatMap(({ cells }) => cells).filter((value) => /^\s*[=-]/.test(value))).toEqual([]);
      },
    ),
    options,
  );
});

test('JSON rows read as JSON.parse reads them, however they are cut into pieces', () => {
  const rows = fc.array(fc.record({ a: fc.jsonValue({ maxDepth: 2 }), 'b"': fc.string({ unit: 'grapheme' }) }));
  fc.assert(
    fc.property(rows, chunkSize, fc.constantFrom(0, 2), (objects, size, indent) => {
      const text = JSON.stringify(objects, null, indent);
      const same = (value: unknown) => (typeof value === 'boolean' ? String(value) : value);
      const found = read(new JsonReader(false), text, size).map(({ cells }) =>
        cells.map((cell) => (cell && typeof cell === 'object' ? JSON.parse(cell.text) : cell)),
      );
      expect(found).toEqual(JSON.parse(text).map((row: object) => Object.values(row).map(same)));
    }),
    options,
  );
});

test.for([
  ['CSV', () => new CsvReader(','), [...'a", \r\n']],
  ['JSON Lines', () => new JsonReader(true), [...'[]{},:\n"', '{"a":', '1', '{"a":1}\n']],
  ['JSON', () => new JsonReader(false), [...'[]{},: \n/\\"', '"a"', '{"a":', '"data"', '1', '-1.5e3', 'true', 'null']],
] as const)('any text gives the same %s rows or the same named error, whole or in pieces', ([, reader, alphabet]) => {
  fc.assert(
    fc.property(textOf([...alphabet]), chunkSize, (text, size) => {
      expect(outcome(() => read<unknown>(reader(), text, size))).toEqual(outcome(() => read<unknown>(reader(), text)));
    }),
    { ...options, numRuns: 3000 },
  );
});

test('lines are counted through quoted line ends, and a stray quotation mark is text', () => {
  expect(read(new CsvReader(','), 'a,"x\r\ny"\r\n5" disk,"Hi" she said\r\n')).toMatchObject([
    { line: 1, cells: ['a', 'x\r\ny'] },
    { line: 3, cells: ['5" disk', '"Hi" she said'] },
  ]);
});

test('a broken line of JSON Lines spoils only its own row', () => {
  expect(read(new JsonReader(true), '{"a":1}\n{"a":2,"b":\n{"a":"3"}\n{"a":"x', 4)).toMatchObject([
    { line: 1, problem: undefined },
    { line: 2, problem: expect.stringContaining('not a valid JSON row') },
    { line: 3, cells: ['3'] },
    { line: 4, problem: expect.any(String) },
  ]);
});

test('JSON numbers and nested values keep their text', () => {
  const [row] = read(new JsonReader(true), '{"n": 9007199254740993, "j": {"p": 1.0}}');
  expect(row!.cells.map(cellText)).toEqual(['9007199254740993', '{"p": 1.0}']);
});

test.for([
  ['a;b\n1,5;2,5\n3,5;4,5\n', ';'],
  ['name\nSmith, Jo\nJones, Al\n', undefined],
  ['price\n1,5\n2,5\n', undefined],
  ['Sales, north\na\tb\tc\n1\t2\t3\n', '\t'],
  ['a,b\n"x;y;z",2\n', ','],
  ['q1,q2\n', ','],
  ['Report\nq1,q2\n1,2\n3,4\n5,6\n', ','],
  ['tags,n\na|b|c,1\nd|e|f,2\ng|h|i,3\n', ','],
] as const)('the separator of %j is %j', ([text, separator]) => {
  expect(detectSeparator(text)).toBe(separator);
});

test('too many fields, too deep a value and too long a row are refused', () => {
  expect(() => read(new CsvReader(','), ','.repeat(MAX_FIELDS))).toThrow('more than 16384 fields');
  expect(() => read(new JsonReader(false), `{"a":${'['.repeat(100_000)}`)).toThrow('nested more than 512');
  expect(() => read(new CsvReader(','), `"${'x'.repeat(2 ** 26 + 1)}`, 2 ** 22)).toThrow('longer than 64 MiB');
});

test('Markdown and INSERT keep markup and quotes as text', () => {
  const columns = [
    { name: 'a|`b', kind: 'text' as const },
    { name: 'bytes', kind: 'binary' as const },
  ];
  const rows = [["<b>it's</b>\n|", '0xFF']];
  expect(formatRows('markdown', columns, rows)).toBe(
    "| a\\|\\`b | bytes |\n| --- | --- |\n| \\<b\\>it's\\</b\\><br>\\| | 0xFF |\n",
  );
  expect(formatRows('insert', columns, rows, { table: 't' })).toBe(
    "INSERT INTO `t` (`a|``b`, `bytes`) VALUES\n  ('<b>it''s</b>\n|', X'FF');\n",
  );
});

import { gzipSync } from 'node:zlib';
import { importRows, inspectImport } from '@shared/contract/transfer';
import iconv from 'iconv-lite';
import { afterAll, expect, test } from 'vitest';
import { transferSetup } from '../../support/transfer';
import { workbook } from '../../support/workbook';

const t = await transferSetup();
afterAll(() => t[Symbol.asyncDispose]());

const CLEAN = `id,name,zip,price,born,seen,big
1,Zoë Müller,00123,1234.50,1990-01-25,2024-03-10 14:30:00,9007199254740993
2,"O'Neil, ""Jo""",04500,-0.75,1985-12-03,,12
`;
const EXPECTED = [
  [1, 'Zoë Müller', '00123', '1234.50', '1990-01-25', '2024-03-10 14:30:00', '9007199254740993'],
  [2, 'O\'Neil, "Jo"', '04500', '-0.75', '1985-12-03', null, '12'],
];
const TYPES = ['int', 'varchar(50)', 'varchar(50)', 'decimal(10,2)', 'date', 'datetime', 'bigint'];

const separatedBy = (separator: string) => CLEAN.replace(/,(?! )/g, separator);
const dated = (first: string, second: string) => CLEAN.replace('1990-01-25', first).replace('1985-12-03', second);
const priced = (first: string, second: string) => separatedBy(';').replace('1234.50', first).replace('-0.75', second);
const OBJECTS = [
  '{"id":1,"name":"Zoë Müller","zip":"00123","price":1234.50,"born":"1990-01-25","seen":"2024-03-10T14:30:00","big":9007199254740993}',
  '{"id":2,"name":"O\'Neil, \\"Jo\\"","zip":"04500","price":-0.75,"born":"1985-12-03","seen":null,"big":12}',
];
const JSON_TEXT = `[${OBJECTS.join(',\n')}]`;

const STRINGS = [
  'id',
  'name',
  'zip',
  'price',
  'born',
  'seen',
  'big',
  '<r><t>Zoë </t></r><r><t>Müller</t></r><rPh><t>ゾエ</t></rPh>',
  '9007199254740993',
  'Report',
];
const sheet = (shift = 0, top = 1) => `
  <row r="${top}">${[0, 1, 2, 3, 4, 5, 6].map((at) => `<c t="s"><v>${at}</v></c>`).join('')}</row>
  <row><c><v>1</v></c><c t="s"><v>7</v></c><c s="3"><v>123</v></c><c><f>1234+0.5</f><v>1234.5</v></c>
    <c s="1"><v>${32898 - shift}</v></c><c s="2"><v>${45361.604166666664 - shift}</v></c><c t="s"><v>8</v></c></row>
  <row><c s="1"/></row>
  <row r="9"><c r="A9"><v>2</v></c><c r="B9" t="inlineStr"><is><t>O'Neil, &quot;Jo&quot;</t></is></c><c r="C9" t="str"><v>04500</v></c>
    <c r="D9"><v>-0.75000000000000011</v></c><c r="E9" s="1"><v>${31384 - shift}</v></c><c r="G9"><v>12</v></c></row>`;

const VARIATIONS: Record<string, string | Buffer> = {
  'clean.csv': CLEAN,
  'mark.CSV': `\ufeff${CLEAN}`,
  'utf16.txt': iconv.encode(separatedBy('\t').replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true }),
  'windows-1252.csv': iconv.encode(CLEAN, 'windows-1252'),
  'old-mac.csv': CLEAN.replaceAll('\n', '\r').trimEnd(),
  'packed.csv.gz': gzipSync(CLEAN),
  'tabs.tsv': separatedBy('\t'),
  'bars.csv': separatedBy('|'),
  'declared.csv': `sep=;\n${separatedBy(';')}`,
  'spaces.csv': separatedBy(', '),
  'trailing-separator.csv': CLEAN.replaceAll('\n', ',\n'),
  'all-quoted.csv': `${[CLEAN.split('\n')[0]!.split(','), ...EXPECTED].map((row) => row.map((cell) => `"${String(cell ?? '').replaceAll('"', '""')}"`).join()).join('\n')}\n`,
  'null-word.csv': CLEAN.replace(',,', ',NULL,'),
  'excel-text.csv': CLEAN.replace('00123', '"=""00123"""').replace('04500', '="04500"'),
  'titles.csv': `People,,,,,,\nExported,2024-01-01\n,,,,,,\n${CLEAN}`,
  'empty-rows.csv': `\n${CLEAN.replace('\n2', '\n\n  \n,,,,,,\n2')}\n\n`,
  'repeated-header.csv': CLEAN.replace('\n2', `\n${CLEAN.split('\n')[0]}\n2`),
  'header-case.csv': CLEAN.replace('id,name,zip', 'ID, Name ,ZIP'),
  'decimal-comma.csv': priced('1.234,50', '-0,75'),
  'thousands-space.csv': priced('1\u00a0234,50', '−0,75'),
  'thousands-comma.csv': priced('1,234.50', '(0.75)'),
  'exponent.csv': priced('1.23450E+03', '-7.5e-1'),
  'day-first.csv': dated('25/01/1990', '03/12/1985'),
  'month-first.csv': dated('1/25/1990', '12/3/1985').replace('2024-03-10 14:30:00', '3/10/2024 2:30 PM'),
  'dots.csv': dated('25.01.1990', '3.12.1985'),
  'month-names.csv': dated('25-Jan-90', '"December 3, 1985"'),
  'zoned.csv': CLEAN.replace('2024-03-10 14:30:00', '2024-03-10T16:30:00.000+02:00'),
  'array.json': JSON_TEXT,
  'utf16.json': iconv.encode(JSON_TEXT.replaceAll(',"', ',\r\n  "'), 'utf-16be', { addBOM: true }),
  'wrapped.json': `{"count": 2, "data": ${JSON_TEXT}, "next": null}`,
  'missing-key.json': JSON_TEXT.replace('"seen":null,', '').replace('ë', '\\u00eb').replace(']', ',]'),
  'arrays.json': JSON.stringify([CLEAN.split('\n')[0]!.split(','), ...EXPECTED]),
  'lines.jsonl': `\ufeff${OBJECTS.join('\r\n\r\n')}`,
  'array-misnamed.jsonl': JSON_TEXT,
  'lines-misnamed.json': `${OBJECTS.join('\n')}\n`,
  'excel.xlsx': await workbook({ People: sheet() }, { strings: STRINGS }),
  'mac.xlsx': await workbook({ People: sheet(1462) }, { strings: STRINGS, from1904: true }),
  'second-sheet.xlsx': await workbook(
    {
      Empty: '',
      Cover: '<row><c t="s"><v>9</v></c></row>',
      People: `<row r="1"><c t="s"><v>9</v></c></row>${sheet(0, 3)}`,
    },
    { strings: STRINGS },
  ),
};

test.for(Object.keys(VARIATIONS))('%s gives the same types and rows as a clean file', async (name) => {
  const file = { path: t.file(name, VARIATIONS[name]!) };
  const create = (await t.call(inspectImport, { file })).fields.map(({ suggested }) => suggested);
  expect(create.map(({ type }) => type)).toEqual(TYPES);

  await t.call(importRows, { ...t.place, table: name, file, create });
  expect(await t.db.rows(`SELECT * FROM \`${name}\``)).toEqual(EXPECTED);

  await t.db.run(`DELETE FROM \`${name}\``);
  await t.call(importRows, { ...t.place, table: name, file });
  expect(await t.db.rows(`SELECT * FROM \`${name}\``)).toEqual(EXPECTED);
});

test.for([
  [
    'dates.csv',
    'day,amount\n01/02/2024,1\n',
    /"01\/02\/2024" in "day" on line 2/,
    { dateOrder: 'mdy' },
    ['2024-01-02', '1.000'],
  ],
  [
    'commas.csv',
    'day;amount\n2024-01-02;1,234\n',
    /"1,234" in "amount" on line 2/,
    { decimal: 'comma' },
    ['2024-01-02', '1.234'],
  ],
  [
    'points.csv',
    'day;amount\n2024-01-02;1.234\n',
    /"1.234" in "amount" on line 2/,
    { decimal: 'comma' },
    ['2024-01-02', '1234.000'],
  ],
  ['headless.csv', '2024-01-02,5\n', /Line 1 .* looks like data/, { headerLine: 0 }, ['2024-01-02', '5.000']],
  ['total.csv', 'day,amount\n2024-01-02,5\nTotal,5\n', /line 3.* a total/, { footerRows: 1 }, ['2024-01-02', '5.000']],
  [
    'absent.csv',
    'day,amount\n2024-01-02,n/a\n',
    /Line 2.*"n\/a" is not a number/,
    { nullText: ['n/a'] as string[] },
    ['2024-01-02', null],
  ],
] as const)('%s is refused by name until an option settles it', async ([name, content, message, answer, row]) => {
  await t.db.run('DROP TABLE IF EXISTS sums; CREATE TABLE sums (day DATE, amount DECIMAL(10,3))');
  const path = t.file(name, content);
  await expect(t.call(importRows, { ...t.place, table: 'sums', file: { path } })).rejects.toThrow(message);
  await t.call(importRows, { ...t.place, table: 'sums', file: { path, ...answer } });
  expect(await t.db.rows('SELECT * FROM sums')).toEqual([row]);
});

test('a row near the end of a long file settles the spelling and the types of those before it', async () => {
  const file = {
    path: t.file('late.csv', `day;amount;code\n${'01/02/2024;1,250;7\n'.repeat(9000)}13/02/2024;0,5;007\n`),
  };
  const create = (await t.call(inspectImport, { file })).fields.map(({ suggested }) => suggested);
  expect(create.map(({ type }) => type)).toEqual(['date', 'decimal(11,3)', 'varchar(50)']);
  await t.call(importRows, { ...t.place, table: 'late', file, create });
  expect(await t.db.rows('SELECT DISTINCT * FROM late ORDER BY 1')).toEqual([
    ['2024-02-01', '1.250', '7'],
    ['2024-02-13', '0.500', '007'],
  ]);
});

test.for([
  ['empty.csv', '', /is empty/],
  ['open-quote.csv', 'a,b\n1,2\n3,"x\n', /Line 3 opens a quotation mark/],
  ['short.csv', iconv.encode('name\nДида Зипеде\n', 'windows-1251'), /too little text to tell its code page/],
  ['cut.json', '[{"a":1},\n{"a":', /line 2: the file ends/],
  ['cut.xlsx', 'PK\x03\x04 and no more', /cannot be read as an XLSX/],
  ['old.xlsx', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel workbook/],
  ['cut.csv.gz', gzipSync(CLEAN).subarray(0, 60), /cut short/],
  ['notes.doc', 'a,b', /does not give a format/],
] as const)('%s is refused with its cause', async ([name, content, message]) => {
  await expect(t.call(inspectImport, { file: { path: t.file(name, content) } })).rejects.toThrow(message);
});

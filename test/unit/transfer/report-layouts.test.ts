import { writeFileSync } from 'node:fs';
import { cellText } from '@shared/transfer/source-row';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, test } from 'vitest';
import { openSource } from '../../../electron/transfer/import/open-source';
import { tempDir } from '../../support/temp';
import { workbook } from '../../support/workbook';

const dir = tempDir();
afterAll(() => dir[Symbol.dispose]());

/** Rows are written and returned as `a,b / 1,2`. */
async function read(content: string | Buffer, options = {}, columns: string[] = []) {
  const path = dir.join('file.csv');
  writeFileSync(path, typeof content === 'string' ? `${content.replaceAll(' / ', '\n')}\n` : content);
  const source = await openSource({ path, ...options }, { columns });
  const lines = [source.fields.join()];
  for await (const rows of source.batches)
    for (const { cells, problem } of rows) lines.push(problem ?? cells.map(cellText).join());
  return { table: lines.join(' / '), notes: source.notes().join('\n') };
}

/** A formula is written `=A1*2>0`, with its saved result. */
function sheet(rows: string, { merges = '', calcPr = '' } = {}) {
  const cell = (text: string, reference: string) => {
    const [, formula, result] = /^=(.*)>(.*)$/.exec(text) ?? [];
    if (formula) return `<c r="${reference}"><f>${formula}</f><v>${result}</v></c>`;
    if (/^\d+$/.test(text)) return `<c r="${reference}"><v>${text}</v></c>`;
    return text && `<c r="${reference}" t="inlineStr"><is><t>${text}</t></is></c>`;
  };
  const xml = rows.split(' / ').map((row, at) => {
    const cells = row.split(',').map((text, column) => cell(text, `${'ABCDEFG'[column]}${at + 1}`));
    return `<row r="${at + 1}">${cells.join('')}</row>`;
  });
  const merged = merges && `<mergeCells>${merges.replace(/\S+/g, '<mergeCell ref="$&"/>')}</mergeCells>`;
  return workbook({ Sheet: xml.join('') + merged }, { calcPr });
}

describe('totals', () => {
  test.for([
    ['id,item,qty / 1,a,5 / 2,b,6 / ,,11', 4, 'id,item,qty / 1,a,5 / 2,b,6'],
    ['item,qty / a,5 / b,6 / Total,11 / , / Source: accounts,', 4, 'item,qty / a,5 / b,6'],
    ['item,qty / a,5 / b,7 / Total,99 / Source: accounts / Printed:,2024-01-31', 4, 'item,qty / a,5 / b,7'],
    ['item,qty / a,5 / Subtotal,5 / b,6 / Subtotal,6 / Grand total,11', 3, 'item,qty / a,5 / b,6'],
    ['area,qty / North,5 / North Total,5 / South,6 / South Total,6', 3, 'area,qty / North,5 / South,6'],
    ['area,item,qty / N,a,1 / N,b,2 / N,Total,3 / S,c,4 / S,Total,4', 4, 'area,item,qty / N,a,1 / N,b,2 / S,c,4'],
    ['item,qty / a,1 / b,2 / ,3 / c,4 / ,4 / ,7', 4, 'item,qty / a,1 / b,2 / c,4'],
    ['id;sum / 1;1.000,50 € / 2;-0,25 € / Alles;1.000,25 €', 4, 'id,sum / 1,1.000,50 € / 2,-0,25 €'],
    ['品名,数 / a,5 / b,6 / 合計,11', 4, '品名,数 / a,5 / b,6'],
    ['id,item,qty / 1,a,5 / 2,b,6 / Total,11', 4, 'id,item,qty / 1,a,5 / 2,b,6'],
  ] as const)('%s is a question, and can be left out', async ([text, line, table]) => {
    await expect(read(text)).rejects.toMatchObject({ code: 'total-row', line });
    expect(await read(text, { totals: 'skip' })).toEqual({ table, notes: expect.stringContaining(`Line ${line}`) });
    expect((await read(text, { totals: 'keep' })).table.length).toBeGreaterThan(table.length);
  });

  test('a formula that sums its column is a total under any label', async () => {
    const file = await sheet('item,qty / a,5 / b,6 / Both,=SUM(B2:B3)>11 / c,=SUM(A2:A3)>1');
    expect((await read(file, { totals: 'skip' })).table).toBe('item,qty / a,5 / b,6 / c,1');
  });

  test.for([
    ['item,qty / Total,11 / a,5 / b,6', /Line 2: this is the total of the rows below/],
    ['item,qty / a,5 / Subtotal,9 / b,6', /Line 3: this is labelled as a total/],
    ['item,qty / a,5 / b,6 / Source: accounts,', /Line 4: this looks like a remark/],
  ] as const)('%s is read whole, with a note', async ([table, note]) => {
    expect(await read(table)).toEqual({ table, notes: expect.stringMatching(note) });
  });
});

describe('headers', () => {
  test.for([
    ['Account:,12345678, / Period:,January, / ,, / Date,Text,Amount / 2024-01-02,Rent,-500.00', 'Date,Text,Amount'],
    ['Customer list,,Printed 2024-01-31 / id,name,qty / 1,a,5 / 2,b,6', 'id,name,qty'],
    ['Customer list,,Printed 2024-01-31 / name,city,land / a,b,c / d,e,f', 'name,city,land'],
    ['Customer list,,Acme Ltd / id,name,qty / 1,a,5', 'id,name,qty'],
    ['Report,Acme,31.01.2024 / id,name,qty / 1,a,5', 'id,name,qty'],
    ['Account:,123 / Period:,May / Date,Amount / 2024-01-02,5', 'Date,Amount'],
    ['Owner,Jo / Period,May / , / Date,Amount / 2024-01-02,5', 'Date,Amount'],
    ['id,Name,,Sales, / ,First,Last,Q1,Q2 / 1,a,b,5,6', 'id,Name First,Name Last,Sales Q1,Sales Q2'],
    ['Report / ,Plan,,Actual, / id,Q1,Q2,Q1,Q2 / 1,3,4,5,6', 'id,Plan Q1,Plan Q2,Actual Q1,Actual Q2'],
  ])('%s has the names %s', async ([text, names]) => {
    const { table, notes } = await read(text!);
    expect(table.split(' / ')[0]).toBe(names);
    expect(notes).toMatch(/title|joined/);
  });

  test('merged header cells are joined below a merged title, unless told otherwise', async () => {
    const file = await sheet('Report / id,Sales,,Name / ,2023,2024, / 1,5,6,a', { merges: 'A1:D1 A2:A3 B2:C2 D2:D3' });
    const table = 'id,Sales 2023,Sales 2024,Name / 1,5,6,a';
    expect((await read(file)).table).toBe(table);
    expect((await read(file, {}, ['id', 'name', 'sales_2023'])).table).toBe(table);
    expect((await read(file, { headerRows: 1 })).table).toMatch(/^id,Sales,column_3,Name \/ id,2023/);
  });

  test('a second row is joined on request', async () => {
    expect((await read('item,weight / ,kg / a,5', { headerRows: 2 })).table).toBe('item,weight kg / a,5');
  });
});

test('merged cells are filled down, and an empty cell that is not merged stays empty', async () => {
  const file = await sheet('area,item,qty / N,a,1 / ,b,2 / ,c,4 / ,d,8 / S,e,9 / ,,', { merges: 'A2:A4 A6:A7 B6:B7' });
  expect(await read(file)).toEqual({
    table: 'area,item,qty / N,a,1 / N,b,2 / N,c,4 / ,d,8 / S,e,9',
    notes: expect.stringMatching(/^Line 3 and 1 more: the value of merged cells/),
  });
});

test('zeros are refused only from a workbook that was never calculated', async () => {
  const zeros = 'a,b / 1,=A2*2>0 / 2,=A3*2>0';
  const pending = { calcPr: '<calcPr calcId="124519" fullCalcOnLoad="1"/>' };
  const table = 'a,b / 1,0 / 2,0';
  await expect(read(await sheet(zeros, pending))).rejects.toThrow(/never calculated.*B2/);
  expect(await read(await sheet(zeros, pending), { uncalculated: true })).toEqual({ table, notes: '' });
  expect(await read(await sheet(zeros, { calcPr: '<calcPr calcId="191029"/>' }))).toEqual({ table, notes: '' });
  expect((await read(await sheet('a,b / 1,=A2>1 / 2,=A3>0', pending))).notes).toMatch(/B3 may be a placeholder/);
  expect((await read(await sheet('a,b / 1,2 / =A2>,=B2>'))).table).toMatch(/B3 is a formula that was never/);
});

test('plain rows and those that need the XML parser read alike', async () => {
  const row = (line: number, text: string) =>
    `<row r="${line}"><c r="A${line}" t="inlineStr"><is><t>${text}</t></is></c><c r="B${line}" t="s"><v>${line % 3}</v></c></row>`;
  const texts = Array.from({ length: 3000 }, (_, at) => (at % 7 ? `é${at}` : `a&amp;${at}`));
  const xml = `${texts.map((text, at) => row(at + 1, text)).join('')}<!-- </row>${row(9999, 'hidden')} -->`;
  const { table } = await read(await workbook({ Sheet: xml }, { strings: ['x', 'ü_x000A_', '&lt;'] }));
  const expected = texts.map((text, at) => `${text.replace('&amp;', '&')},${['x', 'ü\n', '<'][(at + 1) % 3]}`);
  expect(table.split(' / ').slice(1)).toEqual(expected.slice(1));
});

describe('encodings', () => {
  const encoded = (table: string, encoding: string) => iconv.encode(table.replaceAll(' / ', '\r\n'), encoding);

  test.for([
    'id,name / 1,スズキ / 2,タナカ / 3,カトウ',
    'name,city / 山田太郎,東京 / 佐藤花子,大阪',
    'name,item / 表ソフト,Tシャツ',
    'id,name / 1,ﾔﾏﾀﾞ ﾀﾛｳ / 2,ｽｽﾞｷ',
  ])('%s is read as Shift-JIS', async (table) => {
    expect(await read(encoded(table, 'shift_jis'))).toEqual({ table, notes: expect.stringContaining('shift_jis') });
  });

  test.for([
    ['shift_jis', '東京'],
    ['euc-jp', 'すずき'],
    ['gb18030', '北京'],
    ['big5', '台北市'],
    ['euc-kr', '김철수'],
  ])('a word in %s is a question that shows it', async ([encoding, sample]) => {
    await expect(read(encoded(`id,name / 1,${sample}`, encoding!))).rejects.toMatchObject({
      details: { readings: expect.arrayContaining([{ encoding, sample }]) },
    });
  });

  test.for([
    ['euc-jp', '山田太郎,東京都の会社です / 佐藤花子,大阪にあります'],
    ['gb18030', '王小明,北京市的一家公司 / 李华,上海是中国的大城市'],
    ['big5', '王小明,台北市的一家公司 / 李華,高雄是一個大城市'],
    ['euc-kr', '김철수,서울에 있는 회사입니다 / 이영희,부산은 큰 도시이다'],
    ['windows-1252', 'Müller,“l’été” à 5 °C / Åsa’s,— / ÉCOLE,••••'],
  ])('a longer file in %s is read', async ([encoding, rows]) => {
    const table = `name,about${` / ${rows}`.repeat(encoding === 'windows-1252' ? 1 : 3)}`;
    expect((await read(encoded(table, encoding!))).table).toBe(table);
  });

  test('ISO-2022-JP does not pass for ASCII', async () => {
    const file = 'id,name / 1,\x1b$BEl5~\x1b(B';
    await expect(read(file)).rejects.toMatchObject({ hint: expect.stringContaining('東京') });
    expect((await read(file, { encoding: 'iso-2022-jp' })).table).toBe('id,name / 1,東京');
  });
});

test.for([
  'id,name,qty / 1,a,1 / 2,b,2 / 3,,3',
  'name,qty / a,5 / b,6 / c,11',
  'company,staff / Shell,90 / Total,100 / BP,70',
  'film,year / Ghost,1990 / Total Recall,1990',
  'id,code,value / 1,subtotal,10 / 2,tax,2 / 3,total,12',
  'name,qty / a,0 / b,0 / ,0',
  'name,qty / a,5 / ,5',
  'name,note,qty / a,x,1 / b,y,2 / c,,3',
  'name,qty / a,n/a / b,5 / c,6',
  'name,size / a,large / b,5 / c,6',
  'Name:,Age: / Jo,old / Al,5',
  'name,city,land / Jo,,UK / Al,Rome,IT',
  'region,kind,unit,2024 / North,a,t,2 / South,b,t,4',
])('the clean file %s is read as it is, without a note', async (table) => {
  expect(await read(table)).toEqual({ table, notes: '' });
});

test('a header that lacks a name is still the header', async () => {
  expect(await read(',name,city / a,Jo,Rome / b,Al,Oslo')).toMatchObject({ notes: '' });
  expect(await read(',name,qty / 0,Jo,5 / 1,Al,6')).toMatchObject({ notes: '' });
});

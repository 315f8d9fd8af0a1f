import { writeFileSync } from 'node:fs';
import { fillTables } from '@shared/contract/testdata';
import { importRows } from '@shared/contract/transfer';
import { formatRange, portableValue } from '@shared/rows/clipboard';
import { withDeleted } from '@shared/rows/edits';
import { geometryText } from '@shared/rows/geometry';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { serverIs } from '../../support/mariadb';
import { tempDir } from '../../support/temp';
import { workbench } from './workbench';

const onMariaDb = await serverIs('mariadb');
const POINT = '0xE6100000010100000000000000000028400000000000004140';
const whole = (column: number) => ({ top: 0, bottom: 0, left: column, right: column });

test.for([
  ['BIGINT', '9007199254740993', '9007199254740993'],
  ['DECIMAL(30,12)', '123456789012345678.000000000010', '123456789012345678.000000000010'],
  ['DATETIME(6)', "'2024-03-10 02:30:00.000123'", '2024-03-10 02:30:00.000123'],
  // MySQL's default mode refuses to write these.
  ...(onMariaDb ? ['0000-00-00', '2024-00-15'].map((date) => ['DATE', `'${date}'`, date]) : []),
  ['BIT(10)', "b'1000000001'", '1000000001'],
  ['BINARY(16)', "X'FF00'", `0xFF${'0'.repeat(30)}`],
  ['DOUBLE', '0.1e0 + 0.2e0', '0.30000000000000004'],
  ['VARCHAR(20)', "'😀 ''\\\\\\0'", "😀 '\\\0"],
])('%s %s is exact in a result, a table, a filter and an edit', async ([type, literal, shown]) => {
  await using bench = await workbench(`SET sql_mode = ''; CREATE TABLE t (id INT PRIMARY KEY, v ${type});
    INSERT INTO t VALUES (1, ${literal}), (2, NULL)`);
  expect((await bench.run('SELECT v FROM t')).rows).toEqual([[shown], [null]]);
  const choice = { filters: [{ column: 'v', operator: '=', value: shown }], where: '' };
  expect((await bench.browse('t', { choice })).rows).toEqual([['1', shown]]);

  const { edit } = await bench.sheetOf('t');
  await bench.save(edit([1, 1, shown!]));
  expect(await bench.db.value('SELECT COUNT(*) FROM t a JOIN t b ON a.v = b.v')).toBe('4');
});

test('a BIGINT does not match its neighbour, and reaches the clipboard whole', async () => {
  await using bench = await workbench(
    'CREATE TABLE t (id BIGINT PRIMARY KEY); INSERT INTO t VALUES (9007199254740993), (9007199254740992)',
  );
  const choice = { filters: [{ column: 'id', operator: '=', value: '9007199254740993' }], where: '' };
  expect((await bench.browse('t', { choice })).rows).toEqual([['9007199254740993']]);
  const { sheet } = await bench.sheetOf('t');
  for (const format of ['cells', 'tsv', 'csv', 'json', 'markdown', 'insert'] as const) {
    expect(formatRange(sheet, { ...whole(0), top: 1, bottom: 1 }, format)).toContain('9007199254740993');
  }
});

test('a FLOAT keeps every bit when it is shown, copied, duplicated, edited beside and used as a key', async () => {
  await using bench = await workbench(`CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, f FLOAT, note TEXT);
    INSERT INTO t VALUES (1, 1.2345678, 'a'); CREATE TABLE k (f FLOAT PRIMARY KEY, note TEXT); INSERT INTO k VALUES (1.2345678, 'a')`);
  const { sheet, edit } = await bench.sheetOf('t');
  expect(sheet.value(0, 1)).toBe('1.2345678');
  await bench.save({ ...edit([0, 2, 'b']), inserts: [sheet.duplicate(0)] });
  await bench.db.run(formatRange(sheet, whole(1), 'insert'));
  expect(await bench.db.rows('SELECT COUNT(*), COUNT(DISTINCT f + 0e0) FROM t')).toEqual([['3', '1']]);

  await bench.save((await bench.sheetOf('k')).edit([0, 1, 'b']));
  expect(await bench.db.value('SELECT note FROM k')).toBe('b');
  expect((await bench.run('SELECT f FROM k')).results[0].columns[0].rounded).toBe(true);
});

test('a time in the gap of the local zone is the server text, and the session zone is reported', async () => {
  await using bench = await workbench(
    "CREATE TABLE t (at DATETIME(6)); INSERT INTO t VALUES ('2024-03-10 02:30:00.000123')",
  );
  const { stdout } = await runCli(['query', bench.db.url, '-e', 'SELECT at FROM t', '--format', 'json'], {
    env: { TZ: 'America/New_York' },
  });
  expect(JSON.parse(stdout)).toEqual([{ at: '2024-03-10 02:30:00.000123' }]);
  expect((await bench.run("SET time_zone = '+05:30'")).state.timeZoneLabel).toBe('+05:30');
});

test('a TIMESTAMP is written in the zone in which it was read', async () => {
  await using bench = await workbench(
    'CREATE TABLE t (id INT PRIMARY KEY, at TIMESTAMP NULL); INSERT INTO t VALUES (1, NULL)',
  );
  const { edit } = await bench.sheetOf('t');
  await bench.save({ ...edit([0, 1, '1970-01-02 05:30:00']), timeZone: '+05:30' });
  expect(Number(await bench.db.value('SELECT UNIX_TIMESTAMP(at) FROM t'))).toBe(86_400);
});

test('a binary key finds its row for an update and a delete', async () => {
  await using bench = await workbench(
    "CREATE TABLE t (id BINARY(16) PRIMARY KEY, v INT); INSERT INTO t VALUES (X'FF00', 1), (X'FF01', 2)",
  );
  const { sheet, edit } = await bench.sheetOf('t');
  await bench.save(withDeleted(edit([0, 1, '7']), [sheet.rowName(1)]));
  expect(await bench.db.rows('SELECT LEFT(HEX(id), 4), v FROM t')).toEqual([['FF00', 7]]);
});

test('JSON stays text, and its null is not SQL NULL', async () => {
  const json = '{"n": 9007199254740993, "p": 1.0}';
  await using bench = await workbench(
    `CREATE TABLE t (id INT PRIMARY KEY, j JSON); INSERT INTO t VALUES (1, '${json}'), (2, 'null'), (3, NULL)`,
  );
  expect((await bench.run('SELECT j FROM t')).rows).toEqual([[json], ['null'], [null]]);
  expect((await bench.browse('t')).columns[1]?.kind).toBe('json');
});

test('a point keeps its SRID through the clipboard and through an edit as text', async () => {
  await using bench = await workbench(
    `CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, p POINT); INSERT INTO t VALUES (1, ${POINT}), (2, NULL)`,
  );
  const { sheet, edit } = await bench.sheetOf('t');
  const text = geometryText(sheet.value(0, 1) as string)!;
  expect(text).toBe('SRID=4326;POINT(12 34)');
  await bench.save(edit([1, 1, text]));
  await bench.db.run(formatRange(sheet, whole(1), 'insert'));
  expect(await bench.db.rows("SELECT CONCAT('0x', HEX(p)) FROM t")).toEqual([[POINT], [POINT], [POINT]]);
});

test('shapes read as the server prints them', async () => {
  await using bench = await workbench();
  const shapes = [
    'POLYGON((0 0,4 0,4 4.5,0 0))',
    'MULTILINESTRING((0 0,1 1),(2 2,3 3))',
    'GEOMETRYCOLLECTION(POINT(1 2),LINESTRING(0 0,1 1))',
  ];
  const { rows } = await bench.run(`SELECT ${shapes.map((shape) => `ST_GeomFromText('${shape}')`)}`);
  expect(rows[0].map(geometryText)).toEqual(shapes);
});

test('two columns of one name stay two', async () => {
  await using bench = await workbench();
  const { results } = await bench.run('SELECT 7 AS id, 8 AS id');
  expect(results[0]).toMatchObject({ columns: [{ name: 'id' }, { name: 'id' }], rows: [['7', '8']] });
});

// As bytes, each of these values is also a row of digits, or the other way round.
test.for([
  [1, [0n, 1n]],
  [8, [1n, 49n]],
  [10, [49n, 513n]],
  [16, [49n, 13369n]],
  [16, [0xc2bcn, 0x8081n]],
  [64, [12345678n, 0x3132333435363738n]],
] as const)('no expression of a BIT is misread: %$', async ([width, values]) => {
  await using bench = await workbench(`CREATE TABLE t (id INT PRIMARY KEY, b BIT(${width}));
    INSERT INTO t VALUES (1, ${values[0]}), (2, ${values[1]}); CREATE VIEW v AS SELECT id, b, COALESCE(b) AS c FROM t`);
  const expressions = ['b', 'COALESCE(b)', 'IFNULL(b, b)', 'GREATEST(b, b)', 'IF(id, b, b)', 'CASE WHEN id THEN b END'];
  const items = [...expressions, '(SELECT b FROM t AS u WHERE u.id = t.id)', 'FIRST_VALUE(b) OVER (PARTITION BY id)'];
  const queries = [
    ...items.flatMap((item) => [
      `SELECT ${item} FROM t`,
      `SELECT ${item} AS x FROM t`,
      `SELECT * FROM (SELECT ${item} x FROM t) d`,
    ]),
    ...['id', 'id + 1'].map((group) => `SELECT MAX(b) AS most FROM t GROUP BY ${group}`),
    'SELECT DISTINCT COALESCE(b) FROM t',
    'SELECT b FROM t WHERE id = 1 UNION ALL SELECT COALESCE(b) FROM t WHERE id = 2',
    'SELECT b FROM v',
    'SELECT c FROM v',
  ];
  const { results, error } = await bench.run(queries.join(';'));
  const read = results.map(({ columns, rows }, at) => [
    queries[at],
    new Set(rows.map(([cell]) => BigInt(portableValue(columns[0].kind, cell)!))),
  ]);
  expect([error, read]).toEqual([undefined, queries.map((sql) => [sql, new Set(values)])]);
});

test("a shape that is typed, imported or made up takes its column's SRID", async ({ skip }) => {
  skip(onMariaDb, 'MariaDB does not hold a column to an SRID');
  await using bench = await workbench(
    'CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, p POINT SRID 4326); INSERT INTO t VALUES (1, NULL)',
  );
  using dir = tempDir();
  await bench.save((await bench.sheetOf('t')).edit([0, 1, 'POINT(12 34)']));
  writeFileSync(dir.join('t.csv'), 'id,p\n2,POINT(12 34)\n');
  await bench.host.call(importRows, { ...bench.place, table: 't', file: { path: dir.join('t.csv') } });
  expect(await bench.db.rows("SELECT CONCAT('0x', HEX(p)) FROM t")).toEqual([[POINT], [POINT]]);
  await bench.host.call(fillTables, { ...bench.place, seed: 1, tables: [{ name: 't', rows: 20 }] });
  expect(await bench.db.rows('SELECT DISTINCT ST_SRID(p) FROM t WHERE id > 2 AND p IS NOT NULL')).toEqual([['4326']]);
});

test('a value too large for the window is named by its size and never copied in part', async () => {
  await using bench = await workbench(
    "CREATE TABLE t (id INT PRIMARY KEY, v LONGTEXT); INSERT INTO t VALUES (1, REPEAT('x', 5000000))",
  );
  const { sheet } = await bench.sheetOf('t');
  expect(sheet.value(0, 1)).toEqual({ omittedBytes: 5_000_000 });
  expect(() => formatRange(sheet, whole(1), 'csv')).toThrow('too large');
});

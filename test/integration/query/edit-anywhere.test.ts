import { countRows, previewEdits, referringRows, saveEdits } from '@shared/contract/query';
import { AS_RECEIVED, arrangeRows } from '@shared/rows/arrange';
import { readBinary } from '@shared/rows/binary-forms';
import { withPasted } from '@shared/rows/clipboard';
import { withBinaryLooks } from '@shared/rows/column-looks';
import { withCells, withDeleted } from '@shared/rows/edits';
import { summarise } from '@shared/rows/selection';
import { Sheet } from '@shared/rows/sheet';
import { expect, test } from 'vitest';
import { workbench } from './workbench';

const BLOG = `CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(9)); INSERT INTO author VALUES (1, 'ann'), (2, 'bo');
  CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(9) DEFAULT 'new', author_id INT, FOREIGN KEY (author_id) REFERENCES author (id));
  INSERT INTO post VALUES (1, 'one', 1), (2, 'two', 1), (3, 'three', NULL);`;
const TITLES = 'SELECT title FROM post ORDER BY id';
const SETTINGS = `SELECT @@sql_mode, @@time_zone, @@foreign_key_checks, @@lock_wait_timeout, @@innodb_lock_wait_timeout,
  @@character_set_client, @@collation_connection`;

test.for(['SET autocommit = 0', 'BEGIN'])("after %s, edits are the tab's to commit or roll back", async (opening) => {
  await using bench = await workbench(BLOG);
  const { edit } = await bench.sheetOf('post');
  const seen = async () => [(await bench.run(TITLES)).rows.join(), (await bench.db.rows(TITLES)).join()];
  await bench.run(opening);
  await expect(bench.save(edit([0, 1, 'lost'], [1, 0, '1']))).rejects.toMatchObject({ errno: 1062 });
  const edits = edit([0, 1, 'uno']);
  expect((await bench.host.call(previewEdits, { edits, sessionId: 'tab' })).inTransaction).toBe(true);
  await bench.save(edits);
  await expect(bench.save(edit([1, 1, 'dos'], [2, 0, '1']))).rejects.toThrow('earlier changes stay');
  expect(await seen()).toEqual(['uno,two,three', 'one,two,three']);
  await bench.run('ROLLBACK');
  expect(await seen()).toEqual(['one,two,three', 'one,two,three']);
  await bench.run(opening);
  await bench.save(edits);
  await bench.run('COMMIT');
  expect(await seen()).toEqual(['uno,two,three', 'uno,two,three']);
});

test("an edit in the tab's transaction neither takes nor changes the tab's settings", async () => {
  await using bench = await workbench(`${BLOG} ALTER TABLE post CONVERT TO CHARACTER SET utf8mb4`);
  const { edit } = await bench.sheetOf('post');
  await bench.run(
    "SET sql_mode = 'NO_BACKSLASH_ESCAPES', foreign_key_checks = 0, time_zone = '+03:00'; SET NAMES latin1; BEGIN",
  );
  const before = (await bench.run(SETTINGS)).rows;
  await expect(bench.save(edit([0, 2, '99']))).rejects.toMatchObject({ errno: 1452 });
  await expect(bench.save(edit([0, 1, 'far too long']))).rejects.toMatchObject({ errno: 1406 });
  await bench.save(edit([0, 1, "😀\\'"]));
  expect((await bench.run(`COMMIT; ${SETTINGS}`)).rows).toEqual(before);
  expect(await bench.db.value(TITLES)).toBe("😀\\'");
});

test('edits that were reviewed for a transaction are never committed once it has gone', async () => {
  await using bench = await workbench(BLOG);
  const edits = (await bench.sheetOf('post')).edit([0, 1, 'uno']);
  const { rows } = await bench.run('BEGIN; SELECT CONNECTION_ID()');
  await bench.db.run(`KILL ${rows[0][0]}`);
  await expect(bench.host.call(saveEdits, { edits, sessionId: 'tab', inTransaction: true })).rejects.toThrow(
    /transaction/,
  );
  expect(await bench.db.value(TITLES)).toBe('one');
});

test.for(['InnoDB', 'MyISAM'])('without a key, exactly one row changes or none does (%s)', async (engine) => {
  await using bench = await workbench(`CREATE TABLE t (s VARCHAR(9), n INT) ENGINE = ${engine};
    INSERT INTO t VALUES ('A', NULL), ('a ', NULL), ('a', NULL), ('b', 1), ('b', 1), ('b', 1), ('c', 1), ('c', 2)`);
  const all = async () => (await bench.db.rows('SELECT * FROM t ORDER BY HEX(s), n')).join(' | ');
  const { sheet, edit } = await bench.sheetOf('t');
  const edits = withDeleted(edit([2, 1, '7'], [3, 1, '8']), [sheet.rowName(4)!]);
  await bench.save({ ...edits, inserts: [sheet.duplicate(5), { values: [{ column: 's', value: 'd' }] }] });
  const saved = 'A, | a,7 | a , | b,1 | b,1 | b,8 | c,1 | c,2 | d,';
  expect(await all()).toBe(saved);

  const partial = await bench.resultOf("SELECT s FROM t WHERE s = 'c' AND n = 2");
  await expect(bench.save(partial.edit([0, 0, 'x']))).rejects.toMatchObject({ code: 'ambiguous-row' });
  await expect(bench.save(edit([2, 1, '9']))).rejects.toMatchObject({ code: 'row-changed' });
  expect(await all()).toBe(saved);
});

test('rows that differ only in a column that the account cannot see are not taken for equal', async () => {
  await using bench = await workbench('CREATE TABLE t (a INT, secret INT); INSERT INTO t VALUES (1, 1), (1, 2)');
  const { name, url } = bench.db;
  const edits = (await bench.resultOf('SELECT a FROM t')).edit([1, 0, '5']);
  await bench.db.run(`CREATE USER ${name}; GRANT SELECT (a), UPDATE (a) ON t TO ${name}`);
  try {
    const connectionId = bench.host.connect(Object.assign(new URL(url), { username: name, password: '' }).href);
    await expect(bench.save({ ...edits, connectionId })).rejects.toMatchObject({ code: 'ambiguous-row' });
  } finally {
    await bench.db.run(`DROP USER ${name}`);
  }
});

test('a row without a key is found by values of every type', async () => {
  await using bench =
    await workbench(`SET sql_mode = ''; CREATE TABLE t (mark INT, f FLOAT, g FLOAT(7, 2), d DOUBLE, m DECIMAL(30, 10),
      b BIT(5), y YEAR, z DATE, at DATETIME(3), ts TIMESTAMP NULL, tm TIME, e ENUM('2', '1'), s SET('a', 'b'), j JSON, p POINT,
      raw BINARY(4), l TEXT CHARACTER SET latin1, c CHAR(5));
    INSERT INTO t VALUES (1, 1.2345678, 10.1, 0.1e0 + 0.2e0, 1e19, 5, 2024, '0000-00-00', '2024-01-02 03:04:05.6', '2024-01-02', '-100:00:01',
      '1', 'a,b', '{"b": [1.0, "é"]}', POINT(1, 2), X'FF', 'café\\r\\n', 'x');
    INSERT INTO t (mark) VALUES (1)`);
  await bench.save((await bench.sheetOf('t')).edit([0, 0, '2'], [1, 0, '3']));
  await bench.save((await bench.resultOf('SELECT * FROM t WHERE mark = 2')).edit([0, 0, '4']));
  expect((await bench.db.rows('SELECT mark FROM t ORDER BY mark')).flat()).toEqual([3, 4]);
});

test('a view is edited through its own columns', async () => {
  await using bench = await workbench(`${BLOG} CREATE VIEW plain AS SELECT id AS number, title AS heading FROM post;
    CREATE VIEW computed AS SELECT id, title, UPPER(title) AS loud FROM post; CREATE VIEW owners AS SELECT author_id FROM post;
    CREATE VIEW signed AS SELECT p.id, p.title, a.name FROM post p JOIN author a ON a.id = p.author_id`);
  const plain = await bench.resultOf('SELECT * FROM plain v ORDER BY number');
  const added = { values: [{ column: 'number', value: '4' }] };
  await bench.save({ ...withDeleted(plain.edit([0, 1, 'uno']), [plain.sheet.rowName(2)!]), inserts: [added] });
  const computed = await bench.sheetOf('computed');
  expect([computed.sheet.canEdit(1, 1), computed.sheet.canEdit(1, 2)]).toEqual([true, false]);
  await bench.save(computed.edit([1, 1, 'dos']));
  await bench.save((await bench.resultOf('SELECT * FROM signed ORDER BY name, title')).edit([0, 2, 'anna']));
  await expect(
    bench.save((await bench.resultOf('SELECT * FROM owners WHERE author_id = 1')).edit([0, 0, '2'])),
  ).rejects.toMatchObject({
    code: 'ambiguous-row',
  });
  expect(
    (await bench.db.rows('SELECT title, name FROM post LEFT JOIN author a ON a.id = author_id ORDER BY post.id')).join(
      ' ',
    ),
  ).toBe('uno,anna dos,anna new,');
});

test("a join's cells go to their own tables, all or none", async () => {
  await using bench = await workbench(BLOG);
  const { sheet, edit } = await bench.resultOf(
    'SELECT a.id, a.name, p.id, p.title FROM post p LEFT JOIN author a ON a.id = p.author_id ORDER BY p.id',
  );
  expect([sheet.target?.facts.name, sheet.canEdit(2, 1), sheet.canEdit(2, 3)]).toEqual(['post', false, true]);
  await expect(bench.save(edit([0, 3, 'lost'], [1, 1, 'far too long']))).rejects.toThrow('Nothing was saved');
  await bench.save(edit([1, 3, 'dos'], [1, 1, 'anna']));
  expect((await bench.db.rows(`(${TITLES} LIMIT 9) UNION ALL SELECT name FROM author`)).join()).toBe(
    'one,dos,three,anna,bo',
  );

  const twice = await bench.resultOf('SELECT a.id, a.title, b.title FROM post a JOIN post b ON b.id = a.id + 1');
  expect([twice.sheet.canEdit(0, 1), twice.sheet.canEdit(0, 2)]).toEqual([true, false]);
  const disguised = await bench.resultOf(
    'SELECT * FROM post JOIN (SELECT id, title AS name FROM post) author USING (id)',
  );
  expect(disguised.sheet.canEdit(0, 3)).toBe(false);
});

test('only a chosen expression is evaluated, and it stays within its cell', async () => {
  await using bench = await workbench(
    "CREATE TABLE t (id INT PRIMARY KEY, a TEXT, b TEXT, n INT); INSERT INTO t VALUES (1, 'old', '', 5)",
  );
  const { sheet, edit } = await bench.sheetOf('t');
  for (const expression of ['1), n = (0', '1 -- ', '1; DO 1', '/*!1*/']) {
    await expect(bench.save(edit([0, 1, { expression }]))).rejects.toMatchObject({ code: 'bad-expression' });
  }
  await bench.save(
    edit([0, 1, sheet.typed(0, 1, 'NOW()')], [0, 2, { expression: 'UPPER(a)' }], [0, 3, sheet.typed(0, 3, '')]),
  );
  expect(await bench.db.rows('SELECT a, b, n FROM t')).toEqual([['NOW()', 'OLD', null]]);
});

test('binary columns are read, filtered and written as the text or UUID that they hold', async () => {
  const uuid = '6ccd780c-baba-4026-9564-5b8c656024db';
  await using bench =
    await workbench(`CREATE TABLE page (id BINARY(16) PRIMARY KEY, title VARBINARY(255), code BINARY(4), made BINARY(16));
    INSERT INTO page VALUES (UNHEX(REPLACE('${uuid}', '-', '')), 'Zürich', 'ab', X'11EEBABA6CCD780C95645B8C656024DB')`);
  const { columns, rows, facts } = await bench.browse('page');
  const looks = withBinaryLooks(columns, rows, facts.columns);
  const shown = [uuid, 'Zürich', 'ab', '6ccd780c-baba-11ee-9564-5b8c656024db'];
  expect(looks.map((look, index) => readBinary(look, rows[0]?.[index] as string))).toEqual(shown);
  for (const [index, { name: column }] of columns.entries()) {
    for (const [operator, value, count] of [
      ['=', shown[index], 1],
      ['=', rows[0]?.[index], 1],
      ['≠', shown[index], 0],
      ['starts with', shown[index]?.slice(0, 11), 1],
      ['ends with', shown[index]?.slice(-2), 1],
      ['contains', 'ff', 0],
    ] as any[]) {
      const filters = [{ column, operator, value }];
      const onServer = await bench.host.call(countRows, {
        ...bench.place,
        table: 'page',
        choice: { filters, where: '' },
      });
      const inWindow = arrangeRows(looks, rows, { ...AS_RECEIVED, filters }).length;
      expect([onServer, inWindow], `${column} ${operator} ${value}`).toEqual([count, count]);
    }
  }
  const typed = new Sheet(looks, rows).typed(0, 1, '0x41 é');
  await bench.save((await bench.sheetOf('page')).edit([0, 1, typed]));
  expect(await bench.db.value('SELECT HEX(title) FROM page')).toBe('3078343120C3A9');
});

test("a result's order, sum and mean are the server's", async () => {
  await using bench =
    await workbench(`CREATE TABLE t (id INT PRIMARY KEY, big BIGINT, m DECIMAL(30, 9), d DOUBLE, tm TIME, s VARCHAR(9));
    INSERT INTO t VALUES (1, 9007199254740993, 0.1, 1e21, '100:00:00', 'b'), (2, 9007199254740992, -123456789012345678.000000002, 5, '-01:00:00', 'C'),
      (3, NULL, -123456789012345678.000000001, -1e-7, '99:00:00', NULL), (4, -11, 10, NULL, '-02:00:00', 'a')`);
  const [{ columns, rows }] = (await bench.run('SELECT * FROM t')).results;
  for (const { name } of columns) {
    const sorted = arrangeRows(columns, rows, { ...AS_RECEIVED, sort: [{ column: name, descending: true }] });
    expect(sorted, name).toEqual((await bench.run(`SELECT * FROM t ORDER BY ${name} DESC`)).rows);
  }
  for (const column of [1, 2]) {
    const { count, numbers } = summarise(new Sheet(columns, rows), [
      { top: 0, bottom: 3, left: column, right: column },
    ]);
    const { name } = columns[column];
    const judged = await bench.run(
      `SELECT COUNT(${name}) = ${count}, SUM(${name}) = ${numbers?.sum}, ROUND(AVG(${name}), ${column === 1 ? 4 : 13}) = ${numbers?.mean} FROM t`,
    );
    expect(judged.rows).toEqual([['1', '1', '1']]);
  }
});

test('the rows that point at a row are counted for each foreign key', async () => {
  await using bench = await workbench(BLOG);
  const find = (row) => bench.host.call(referringRows, { ...bench.place, table: 'author', row });
  expect(await find([{ column: 'id', value: '1' }])).toMatchObject([
    { from: { table: 'post' }, count: 2, filters: [{ column: 'author_id', operator: '=', value: '1' }] },
  ]);
  expect(await find([{ column: 'name', value: 'ann' }])).toMatchObject([{ problem: 'Select id too.' }]);
});

test('an ENUM or a SET of the binary character set is read and written by its members', async () => {
  await using bench =
    await workbench(`CREATE TABLE link (n INT, kind ENUM('page', 'subcat'), flags SET('a', 'b')) CHARSET binary;
    INSERT INTO link VALUES (1, 'page', 'a,b'), (1, 'subcat', '')`);
  const table = await bench.sheetOf('link');
  expect([table.sheet.text(0, 1), table.sheet.text(0, 2)]).toEqual(['page', 'a,b']);
  await bench.save(table.edit([1, 0, '2']));
  const result = await bench.resultOf('SELECT * FROM link ORDER BY n');
  await bench.save(result.edit([0, 1, 'subcat'], [0, 2, 'b']));
  expect((await bench.db.rows('SELECT n, kind + 0, flags + 0 FROM link ORDER BY n')).join(' ')).toBe('1,2,2 2,2,0');
});

test('an emptied BINARY(n) becomes NULL, typed or pasted, and a VARBINARY becomes empty', async () => {
  await using bench = await workbench(`CREATE TABLE seen (id INT PRIMARY KEY, at BINARY(14), note VARBINARY(9));
    INSERT INTO seen VALUES (1, '20240101000000', 'a'), (2, '20240102000000', 'b')`);
  const { columns, rows, facts } = await bench.browse('seen');
  const { sheet: plain, blank } = await bench.sheetOf('seen');
  const sheet = new Sheet(withBinaryLooks(columns, rows, facts.columns), rows, plain.target);
  const typed = withCells(
    blank,
    [1, 2].map((column) => sheet.edit(0, column, sheet.typed(0, column, ''))),
  );
  await bench.save(
    withPasted(typed, sheet, { top: 1, bottom: 1, left: 1, right: 1 }, { rows: [['', '']], exact: false }),
  );
  expect(await bench.db.rows('SELECT HEX(at), HEX(note) FROM seen')).toEqual([
    [null, ''],
    [null, ''],
  ]);
});

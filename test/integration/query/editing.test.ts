import { countRows, describeTable, lookUpChoices, previewEdits } from '@shared/contract/query';
import { editability } from '@shared/rows/edit-target';
import { USE_DEFAULT, withDeleted } from '@shared/rows/edits';
import { expect, test } from 'vitest';
import { startMariaDb } from '../../support/mariadb';
import { workbench } from './workbench';

const POST = `CREATE TABLE post (id INT PRIMARY KEY AUTO_INCREMENT, title VARCHAR(20) DEFAULT 'new', price DECIMAL(6, 2));
  INSERT INTO post VALUES (1, 'one', 1), (2, 'two', 2);`;
const titles = async ({ db }) => (await db.rows('SELECT title FROM post ORDER BY id')).flat();

test('a NOT NULL unique key finds a row', async () => {
  await using bench = await workbench(
    "CREATE TABLE coded (a INT, code CHAR(2) NOT NULL UNIQUE); INSERT INTO coded VALUES (1, 'x'), (1, 'y')",
  );
  await bench.save((await bench.sheetOf('coded')).edit([1, 0, '2']));
  expect(await bench.db.rows('SELECT * FROM coded')).toEqual([
    [1, 'x'],
    [2, 'y'],
  ]);
});

test("a result is editable only when its rows are a table's own and carry the key", async () => {
  await using bench = await workbench(
    `${POST} CREATE VIEW counted AS SELECT title, COUNT(*) AS n FROM post GROUP BY title`,
  );
  const refusal = (sql: string) =>
    bench.resultOf(sql).then(
      () => undefined,
      ({ message }) => message,
    );
  expect(
    await refusal('SELECT p.title AS name, id AS number, 1 + 1 FROM post p WHERE id IN (SELECT id FROM post)'),
  ).toBeUndefined();
  expect(await refusal('SELECT title FROM post')).toContain('key of post is not in the result');
  expect(await refusal('SELECT id + 1 AS id, title FROM post')).toContain('key of post is not in the result');
  expect(await refusal('SELECT * FROM (SELECT id + 1 AS id, title FROM post) post')).toContain(
    'does not come from a table',
  );
  expect(await refusal('SELECT id, title FROM post GROUP BY id')).toContain('GROUP');
  await expect(bench.sheetOf('counted')).rejects.toThrow('cannot write through the view');
  const [asBytes] = (await bench.run('SET character_set_results = binary; SELECT id, title FROM post')).results;
  const { target } = editability(
    asBytes.columns,
    await bench.host.call(describeTable, { ...bench.place, table: 'post' }),
  );
  expect(target?.columns.map((column) => column?.name)).toEqual(['id', undefined]);
});

test('a row that someone else deleted rolls the whole save back', async () => {
  await using bench = await workbench(POST);
  const { edit } = await bench.sheetOf('post');
  await bench.db.run('DELETE FROM post WHERE id = 2');
  await expect(bench.save(edit([0, 1, 'uno'], [1, 1, 'dos']))).rejects.toThrow(
    /2 of 2.*matched 0 rows.*Nothing was saved/,
  );
  expect(await titles(bench)).toEqual(['one']);
});

test('digits after the seconds are never cut, while a generated column may round', async () => {
  await using bench = await workbench(`CREATE TABLE t (id INT PRIMARY KEY, at DATETIME(1), price DECIMAL(6, 2),
    tax DECIMAL(6, 2) AS (price * 0.19) STORED); INSERT INTO t (id) VALUES (1)`);
  const { edit } = await bench.sheetOf('t');
  await expect(bench.save(edit([0, 1, '2024-01-31 10:00:00.25']))).rejects.toThrow('does not fit at');
  await expect(bench.save(edit([0, 2, '9.999']))).rejects.toThrow('would not keep a value');
  await bench.save(edit([0, 1, '2024-01-31 10:00:00.500'], [0, 2, '9.99']));
  expect(await bench.db.rows('SELECT at, tax FROM t')).toEqual([['2024-01-31 10:00:00.5', '1.90']]);
});

test('a short year, a time without colons and the number of a member are refused, not guessed at', async () => {
  await using bench = await workbench(`CREATE TABLE t (id INT PRIMARY KEY, y YEAR, d DATE, dt DATETIME,
    ts TIMESTAMP NULL, tm TIME, e ENUM('a', 'b', '7'), s SET('r', 'w')); INSERT INTO t (id) VALUES (1)`);
  const { edit } = await bench.sheetOf('t');
  const review = (edits) => bench.host.call(previewEdits, { edits, refuseGuesses: true });
  const refused = {
    y: ['99', '5', '00', '0099', '+69'],
    d: ['99-1-2', '1/2/24', '990102', ' 24.01.02'],
    dt: ['69-01-02 03:04:05', '9901020304', '990102030405'],
    ts: ['24-01-02 03:04:05'],
    tm: ['1030'],
    e: ['2'],
    s: ['3'],
  };
  for (const [at, [name, texts]] of Object.entries(refused).entries()) {
    for (const text of texts) await expect(review(edit([0, at + 1, text]))).rejects.toThrow(`not fit ${name}.`);
  }
  const kept = ['0000', '0099-01-02', '19990102030405', '2024-1-2 3:04', '10:30', '7', 'r'];
  const edits = edit(...kept.map((text, at): [number, number, string] => [0, at + 1, text]));
  await review(edits);
  await bench.save(edits);
  expect(await bench.db.value("SELECT CONCAT_WS('|', y, d, dt, ts, tm, e, s) FROM t")).toBe(
    '0000|0099-01-02|1999-01-02 03:04:05|2024-01-02 03:04:00|10:30:00|7|r',
  );
  // A program that calls the route may mean the server's reading.
  await bench.save(edit([0, 1, '99'], [0, 6, '2']));
  expect(await bench.db.value("SELECT CONCAT_WS('|', y, e) FROM t")).toBe('1999|b');
});

test('a row that already holds the new value counts as found', async () => {
  await using bench = await workbench(POST);
  const { edit } = await bench.sheetOf('post');
  await bench.db.run("UPDATE post SET title = 'uno' WHERE id = 1");
  await bench.save(edit([0, 1, 'uno'], [1, 1, USE_DEFAULT]));
  expect(await titles(bench)).toEqual(['uno', 'new']);
});

test('an invisible key is read by name, and a copy leaves generated columns to the server', async () => {
  await using bench =
    await workbench(`CREATE TABLE t (id INT AUTO_INCREMENT INVISIBLE PRIMARY KEY, v INT, twice INT AS (v * 2));
    INSERT INTO t (v) VALUES (1), (1)`);
  const { sheet, edit } = await bench.sheetOf('t');
  expect(sheet.canEdit(0, 2)).toBe(false);
  await bench.save({ ...edit([1, 1, '5']), inserts: [sheet.duplicate(1), { values: [] }] });
  expect(await bench.db.rows('SELECT v, twice FROM t ORDER BY id')).toEqual([
    [1, 2],
    [5, 10],
    [1, 2],
    [null, null],
  ]);
});

test("the editor's settings do not reach a grid edit", async () => {
  await using bench =
    await workbench(`${POST} CREATE TABLE note (id INT PRIMARY KEY, post_id INT, FOREIGN KEY (post_id) REFERENCES post (id));
    INSERT INTO note VALUES (1, 1)`);
  await bench.run('SET foreign_key_checks = 0');
  await expect(bench.save((await bench.sheetOf('note')).edit([0, 1, '99']))).rejects.toMatchObject({ errno: 1452 });
  expect(
    await bench.host.call(lookUpChoices, { ...bench.place, table: 'post', columns: ['id'], search: 'TW' }),
  ).toEqual([{ values: ['2'], label: 'two' }]);
});

test("rows of the tab's temporary table are not saved into the real table", async () => {
  await using bench = await workbench(POST);
  const edits = (await bench.sheetOf('post')).edit([0, 1, 'uno']);
  for (const script of ['CREATE TEMPORARY TABLE post (id INT PRIMARY KEY, title TEXT)', 'BEGIN']) {
    await bench.run(script);
    await expect(bench.save(edits)).rejects.toMatchObject({ code: 'temporary-table' });
  }
  expect(await titles(bench)).toEqual(['one', 'two']);
});

test('a table without transactions says what stays saved', async () => {
  await using bench = await workbench(`${POST} ALTER TABLE post ENGINE = MyISAM`);
  const edits = (await bench.sheetOf('post')).edit([0, 1, 'uno'], [1, 0, '1']);
  expect((await bench.host.call(previewEdits, { edits })).transactional).toBe(false);
  await expect(bench.save(edits)).rejects.toThrow('what ran up to here stays saved');
  expect(await titles(bench)).toEqual(['uno', 'two']);
});

test('production asks for the name before a delete, and read-only refuses', async () => {
  await using production = await workbench(POST, { profile: { production: true } });
  await expect(production.save(withDeleted((await production.sheetOf('post')).blank, [['1']]))).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(production.host.questions).toMatchObject([{ typeToConfirm: 'post' }]);
  await using readOnly = await workbench(POST, { profile: { readOnly: true } });
  await expect(readOnly.save((await readOnly.sheetOf('post')).edit([0, 1, 'x']))).rejects.toMatchObject({
    code: 'read-only',
  });
  expect([await titles(production), await titles(readOnly)]).toEqual([
    ['one', 'two'],
    ['one', 'two'],
  ]);
});

test('on a lax server with ANSI_QUOTES and NO_BACKSLASH_ESCAPES values are stored exactly or not at all', async () => {
  await using server = await startMariaDb({ args: ['--sql-mode=ANSI_QUOTES,NO_BACKSLASH_ESCAPES'] });
  await using bench = await workbench(POST, { server: server.url });
  const { edit } = await bench.sheetOf('post');
  const path = String.raw`C:\tmp\o'neil"`;
  await bench.save(edit([0, 1, path]));
  expect(await titles(bench)).toEqual([path, 'two']);
  const choice = { filters: [{ column: 'title', operator: 'contains', value: "\\o'" }], where: '"id" > 0' };
  expect((await bench.browse('post', { choice })).rows).toHaveLength(1);
  const { rows } = await bench.run('SELECT "id" FROM post WHERE title = :path', {
    parameters: [{ name: 'path', type: 'text', value: path }],
  });
  expect(rows).toEqual([['1']]);

  await expect(bench.save(edit([1, 1, 'x'.repeat(21)]))).rejects.toMatchObject({ errno: 1406 });
  await expect(bench.save(edit([1, 2, '1.239']))).rejects.toMatchObject({ code: 'value-altered' });
  await expect(bench.save(edit([1, 0, '2.5']))).rejects.toMatchObject({ code: 'bad-value' });
  expect(await bench.db.rows('SELECT * FROM post WHERE id > 1')).toEqual([[2, 'two', '2.00']]);
});

test("pages in both directions give the server's own order, whatever the sort column", async () => {
  const rows = Array.from({ length: 23 }, (_, i) => {
    const or = (text: string) => (i % 5 === 0 ? 'NULL' : text);
    return `(${i % 4}, 'k${i}', ${or(`'${'zyx'[i % 3]}'`)}, ${or(`${i % 3}.2345678`)}, ${or(`'${'aAbB'[i % 4]}'`)}, ${or(`'t${i % 6}'`)}, ${i % 7})`;
  });
  await using bench =
    await workbench(`CREATE TABLE t (a INT, b VARCHAR(9), e ENUM('z', 'y', 'x'), f FLOAT, s CHAR(1), body TEXT,
    bits BIT(3), PRIMARY KEY (a, b)); INSERT INTO t VALUES ${rows}`);
  for (const column of ['a', 'e', 'f', 's', 'body', 'bits']) {
    for (const descending of [false, true]) {
      const way = descending ? 'DESC' : '';
      const expected = (await bench.db.rows(`SELECT b FROM t ORDER BY ${column} ${way}, a ${way}, b ${way}`)).flat();
      for (const backwards of [false, true]) {
        const pages: unknown[][] = [];
        let cursor;
        do {
          const page = await bench.browse('t', {
            sort: [{ column, descending }],
            size: 6,
            page: { backwards, cursor },
          });
          pages.push(page.rows.map((row) => row[1]));
          cursor = backwards ? page.before : page.after;
        } while (cursor !== undefined && pages.length < 9);
        expect((backwards ? pages.reverse() : pages).flat(), `${column} ${way} ${backwards}`).toEqual(expected);
      }
    }
  }
});

test('a late page reads no more rows than the first', async () => {
  // The function counts the rows that the server looks at.
  await using bench = await workbench(`CREATE TABLE t (id INT PRIMARY KEY); CREATE TABLE seen (id INT) ENGINE = MEMORY;
    INSERT INTO t VALUES ${Array.from({ length: 3000 }, (_, i) => `(${i})`)};
    CREATE FUNCTION look(id INT) RETURNS INT NOT DETERMINISTIC READS SQL DATA BEGIN INSERT INTO seen VALUES (id); RETURN 1; END`);
  const request = { choice: { filters: [], where: 'look(id)' }, size: 10 };
  const last = await bench.browse('t', { ...request, page: { backwards: true } });
  const before = await bench.browse('t', { ...request, page: { backwards: true, cursor: last.before } });
  expect([before.rows[0], last.rows.at(-1), last.after]).toEqual([['2980'], ['2999'], undefined]);
  expect(Number(await bench.db.value('SELECT COUNT(*) FROM seen'))).toBeLessThan(30);
});

test('filters take text as text, and a condition cannot leave its brackets', async () => {
  await using bench = await workbench(`${POST} INSERT INTO post (title) VALUES ('50%_!'), (NULL)`);
  const count = (operator, value, where = '') =>
    bench.host.call(countRows, {
      ...bench.place,
      table: 'post',
      choice: { filters: [{ column: 'title', operator, value }], where },
    });
  expect([
    await count('contains', '%_!'),
    await count('starts with', '_'),
    await count('≠', 'one'),
    await count('is NULL', ''),
  ]).toEqual([1, 0, 3, 1]);
  expect(await count('is one of', 'one, two', 'WHERE id = 1 OR id = 3; -- mine')).toBe(1);
  await expect(count('=', 'one', '0) UNION SELECT (1')).rejects.toMatchObject({ code: 'bad-condition' });
});

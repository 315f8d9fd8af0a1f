import { findObjects, listTableParts } from '@shared/contract/explorer';
import { findValue } from '@shared/contract/finder';
import { countRows } from '@shared/contract/query';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { linkTo } from '../../support/connections';
import { scratchDatabase } from '../../support/mariadb';

test('lists the columns, indexes and keys of a table, and finds objects by a part of their name', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const [connectionId, mark] = [host.connect(db.url), db.name.slice(5)];
  await db.run(`CREATE TABLE a${mark} (id BIGINT PRIMARY KEY, note TEXT, up BIGINT, UNIQUE KEY pair (up, note(5)), FULLTEXT words (note),
      CONSTRAINT to_parent FOREIGN KEY (up) REFERENCES a${mark} (id));
    CREATE VIEW V${mark} AS SELECT 1; CREATE PROCEDURE p${mark}() SELECT 1;
    CREATE TRIGGER t${mark} BEFORE INSERT ON a${mark} FOR EACH ROW SET NEW.up = NULL;
    CREATE EVENT e${mark} ON SCHEDULE EVERY 1 DAY DISABLE DO SELECT 1`);
  const parts = await host.call(listTableParts, { connectionId, database: db.name, name: `a${mark}` });
  expect(parts.map(({ kind, name, detail }) => `${kind} ${name} ${detail.replace('(20)', '')}`)).toEqual([
    'column id bigint',
    'column note text null',
    'column up bigint null',
    'index PRIMARY (id)',
    'index pair (up, note(5)) unique',
    'index words (note) fulltext',
    `key to_parent (up) → a${mark} (id)`,
  ]);
  const kinds = async (text: string, except: string[] = []) =>
    (await host.call(findObjects, { connectionId, text, except })).objects.map(({ kind }) => kind).sort();
  expect(await kinds(mark.toUpperCase())).toEqual(['event', 'procedure', 'table', 'trigger', 'view']);
  expect([
    await kinds(`v${mark}`),
    await kinds(mark, [db.name]),
    await kinds(`_${mark}`),
    await kinds("😀'\\"),
  ]).toEqual([['view'], [], [], []]);
});

test('finds a value in every kind of column, and its condition opens exactly those rows', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const place = { connectionId: (await linkTo(host, { readOnly: true })).profile.id, database: db.name };
  await db.run(String.raw`CREATE TABLE ${'`a b`'} (latin VARCHAR(40) CHARSET latin1, exact VARCHAR(40) COLLATE utf8mb4_bin, title VARBINARY(40),
      padded BINARY(16), bytes BLOB, doc JSON, n BIGINT, f FLOAT, y YEAR, at DATETIME, e ENUM('small', 'Café'), g POINT, b BIT(8));
    INSERT INTO ${'`a b`'} VALUES
      ('café', '50%_off\\ it''s!', 'Main_Page Café', 'Café', X'FF436166C3A9', '{"k": "café"}', 9007199254740993, 1.1, 2024, '2024-02-29 10:00:00', 'Café', POINT(1, 2), 24),
      ('cafe', '50 off 😀', 'why?', X'1026BABA6CCD780C95645B8C656024DB', X'FFFE', '[]', 9007199254740992, 24, 1999, NULL, 'small', NULL, NULL);
    CREATE VIEW v AS SELECT latin FROM ${'`a b`'}`);
  async function found(text: string, how = {}, views = false) {
    const { hits, skipped } = await host.call(findValue, {
      ...place,
      views,
      wanted: { text, whole: false, matchCase: false, ...how },
    });
    expect(skipped).toEqual([]);
    for (const { table, where, rows } of hits)
      expect([rows, await host.call(countRows, { ...place, table, choice: { filters: [], where } })]).toEqual([1, 1]);
    return hits.map(({ column }) => column).join(' ');
  }
  expect(await found('Café')).toBe('latin title padded bytes doc e');
  expect(await found('Café', { matchCase: true })).toBe('title padded bytes e');
  expect(await found('CAFÉ', { whole: true }, true)).toBe('latin padded e latin');
  for (const [text, columns] of Object.entries({
    main_page: 'title',
    "%_off\\ it's!": 'exact',
    '\\': 'exact',
    '😀': 'exact',
    '😁': '',
    '?': 'title',
    '9007199254740993': 'n',
    '1.1': 'f',
    '24': 'f',
    '1e999': '',
    '2024-02-29': 'at',
    '6ccd780c-baba-1026-9564-5b8c656024db': 'padded',
    '0xfffe': 'bytes',
  }))
    expect([text, await found(text)]).toEqual([text, columns]);
});

test('a search says what it could not read, and a cancelled one keeps what it found', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE TABLE a (t TEXT); INSERT INTO a VALUES ('needle'); CREATE TABLE gone (t TEXT);
    CREATE VIEW broken AS SELECT t FROM gone; DROP TABLE gone; CREATE TABLE locked (t TEXT); LOCK TABLES locked WRITE`);
  const stop = new AbortController();
  const found = await host.call(
    findValue,
    {
      connectionId: host.connect(db.url),
      database: db.name,
      views: true,
      wanted: { text: 'needle', whole: false, matchCase: false },
    },
    { signal: stop.signal, onProgress: ({ current }) => void (current === 'locked' && stop.abort()) },
  );
  await db.run('UNLOCK TABLES');
  expect(found).toMatchObject({ hits: [{ table: 'a' }], skipped: [{ table: 'broken' }], done: 2, total: 3 });
});

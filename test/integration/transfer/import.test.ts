import { existsSync, readFileSync } from 'node:fs';
import { importRows, inspectImport } from '@shared/contract/transfer';
import { expect, test } from 'vitest';
import { cancelAt, transferSetup } from '../../support/transfer';

const many = (count: number, row: (id: number) => string) =>
  Array.from({ length: count }, (_, at) => `${row(at + 1)}\n`).join('');

test('one bad row far into the file names its line, and nothing is kept', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (id INT PRIMARY KEY, code VARCHAR(3))');
  const path = t.file('items.csv', `id,code\n${many(20_000, (id) => `${id},${id === 17_000 ? 'long' : 'ok'}`)}`);

  await expect(t.call(importRows, { ...t.place, table: 'item', file: { path } })).rejects.toMatchObject({
    line: 17_001,
    message: expect.stringMatching(/Line 17001: .*'code'.*Nothing was imported/),
  });
  expect(await t.db.value('SELECT COUNT(*) FROM item')).toBe('0');
});

test('a generated column that rounds does not make its row bad', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (price DECIMAL(6,2), tax DECIMAL(6,2) AS (price * 0.19) STORED)');
  await t.call(importRows, { ...t.place, table: 'item', file: { path: t.file('items.csv', 'price,tax\n9.99,1.90') } });
  expect(await t.db.rows('SELECT * FROM item')).toEqual([['9.99', '1.90']]);
});

test('values that the server would round, cut or guess go to the rejects file with line and reason', async () => {
  await using t = await transferSetup();
  await t.db.run(`CREATE TABLE owner (id INT PRIMARY KEY); INSERT INTO owner VALUES (1);
    CREATE TABLE item (id INT PRIMARY KEY, qty TINYINT CHECK (qty <> 13), price DECIMAL(5,2), day DATE, at DATETIME,
      size ENUM('s','m'), owner INT, big BIGINT, FOREIGN KEY (owner) REFERENCES owner (id))`);
  const rows: [string, RegExp?][] = [
    ['1,5,1.50,2024-01-31,2024-01-31 10:00:00,s,1,1'],
    ['2,1.5,,,,,,', /not a whole number/],
    ['3,300,,,,,,', /Out of range/],
    ['4,13,,,,,,', /constraint/i],
    ['5,,0.125,,,,,', /more than 2 decimal places/],
    ['6,,,2024-02-30,,,,', /date value/i],
    ['7,,,2024-01-31 10:00,,,,', /has a time/],
    ['8,,,,2024-01-31 10:00:00.5,,,', /digits after the seconds/],
    ['9,,,,,2,,', /not a listed value/],
    ['10,,,,,,9,', /foreign key/],
    ['11,,,,,,,1.23457E+15', /rounded by a spreadsheet/],
    ['12,1', /2 fields where the header has 8/],
    ['1,,,,,,,', /Duplicate entry/],
    ['13,2.0,,,,m,,'],
  ];
  const path = t.file('items.csv', `id,qty,price,day,at,size,owner,big\n${rows.map(([row]) => row).join('\n')}`);
  const rejectsPath = t.dir.join('bad.csv');

  const result = await t.call(importRows, { ...t.place, table: 'item', file: { path }, rejectsPath });

  expect(result).toMatchObject({ imported: 2, rejected: 12 });
  expect(await t.db.rows('SELECT id, qty FROM item')).toEqual([
    [1, 5],
    [13, 2],
  ]);
  const lines = readFileSync(rejectsPath, 'utf8').split('\n');
  for (const [at, [row, reason]] of rows.entries()) {
    const line = lines.find((text) => text.startsWith(`${at + 2},`));
    expect(line).toEqual(reason && expect.stringMatching(reason));
    if (line) expect(line).toContain(row);
  }
});

test.for([
  [
    'skip',
    { imported: 1, skipped: 2 },
    [
      [1, 'old', 5],
      [2, 'same', 6],
      [3, 'third', 9],
    ],
  ],
  [
    'update',
    { imported: 3, updated: 1 },
    [
      [1, 'new', 5],
      [2, 'same', 6],
      [3, 'third', 9],
    ],
  ],
] as const)('duplicates can %s, and a missing key leaves its column alone', async ([duplicates, counts, rows]) => {
  await using t = await transferSetup();
  await t.db.run(
    "CREATE TABLE item (id INT PRIMARY KEY, name TEXT, qty INT DEFAULT 9); INSERT INTO item VALUES (1, 'old', 5), (2, 'same', 6)",
  );
  const path = t.file('items.jsonl', '{"id":1,"name":"new"}\n{"id":2,"name":"same","qty":6}\n{"id":3,"name":"third"}');

  expect(await t.call(importRows, { ...t.place, table: 'item', file: { path }, duplicates })).toMatchObject(counts);
  expect(await t.db.rows('SELECT * FROM item')).toEqual(rows);
});

test('an update found by another unique key keeps its id, and a row with no id gets the next', async () => {
  await using t = await transferSetup();
  await t.db.run(`CREATE TABLE item (id INT AUTO_INCREMENT PRIMARY KEY, code CHAR(1) UNIQUE, qty INT);
    INSERT INTO item VALUES (1, 'a', 0), (2, 'b', 0)`);
  const path = t.file(
    'items.jsonl',
    '{"code":"c","qty":3}\n{"id":null,"code":"a","qty":1}\n{"id":70,"code":"b","qty":2}',
  );
  await t.call(importRows, { ...t.place, table: 'item', file: { path }, duplicates: 'update' });
  expect(await t.db.rows('SELECT id, qty FROM item ORDER BY id')).toEqual([
    [1, 1],
    [2, 2],
    [3, 3],
  ]);
});

test('text arrives unchanged whether its batch is loaded or, after a bad row, inserted', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (id TINYINT PRIMARY KEY, body TEXT)');
  const bodies = ['\\N', 'a\\', '\\t\t\r\n\0\x1a', "é€😀'", '', null];
  for (const last of [9, 999]) {
    const path = t.file(
      'items.json',
      JSON.stringify([...bodies.map((body, id) => ({ id, body })), { id: last, body: '' }]),
    );
    await t.db.run('DELETE FROM item');
    await t.call(importRows, { ...t.place, table: 'item', file: { path }, rejectsPath: t.dir.join('bad.csv') });
    expect((await t.db.rows('SELECT body FROM item WHERE id < 9 ORDER BY id')).flat()).toEqual(bodies);
  }
});

test('a batch of INSERTs keeps every character, and counts each row once despite a bad one', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (id INT PRIMARY KEY, body VARCHAR(300), more MEDIUMTEXT)');
  const bodies = ['\\N', "\\'", '\\t\t\r\n\0\x1a', "é€😀'),(", '', null, 'x'.repeat(300)];
  const rows = Array.from({ length: 14_000 }, (_, id) => ({
    id,
    body: bodies[id % 7],
    more: id === 7 ? 'y'.repeat(70_000) : bodies[id % 5],
  }));
  for (const bad of [[], [{ id: -1, body: 'x'.repeat(301), more: '' }]]) {
    const file = { path: t.file('items.json', JSON.stringify([...rows.slice(0, 5000), ...bad, ...rows.slice(5000)])) };
    await t.db.run('TRUNCATE item');
    // An update never goes by LOAD DATA.
    const request = {
      ...t.place,
      table: 'item',
      file,
      duplicates: 'update' as const,
      rejectsPath: bad[0] && t.dir.join('bad.csv'),
    };
    expect(await t.call(importRows, request)).toMatchObject({ imported: 14_000, updated: 0, rejected: bad.length });
    expect(await t.db.rows('SELECT * FROM item ORDER BY id')).toEqual(rows.map(Object.values));
  }
});

test('a JSON key that first appears far into the file reaches its column', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (id INT PRIMARY KEY, qty INT DEFAULT 1)');
  const path = t.file('items.jsonl', `${many(20_000, (id) => `{"id":${id}}`)}{"id":0,"qty":5,"extra":1}`);
  const { notes } = await t.call(importRows, { ...t.place, table: 'item', file: { path } });
  expect(await t.db.rows('SELECT COUNT(*), SUM(qty) FROM item')).toEqual([['20001', '20005']]);
  expect(notes).toEqual([expect.stringContaining('"extra"')]);
});

test('skipping duplicates skips nothing else', async () => {
  await using t = await transferSetup();
  await t.db.run("CREATE TABLE item (id INT PRIMARY KEY, code VARCHAR(2)); INSERT INTO item VALUES (1, 'a')");
  const path = t.file('items.csv', 'id,code\n1,b\n2,long\n3,c\n');
  await expect(t.call(importRows, { ...t.place, table: 'item', file: { path }, duplicates: 'skip' })).rejects.toThrow(
    /Line 3: Data too long/,
  );
});

test('fields can be mapped, the rest are named, and generated ids have no gaps', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (id INT AUTO_INCREMENT PRIMARY KEY, title TEXT NOT NULL, unit_price INT)');
  const file = { path: t.file('items.csv', `Name,Unit Price,Extra\n${many(10_000, (id) => `n${id},${id},x`)}`) };
  await expect(t.call(importRows, { ...t.place, table: 'item', file })).rejects.toThrow('"title" needs a value');

  const { notes } = await t.call(importRows, {
    ...t.place,
    table: 'item',
    file,
    rename: [{ field: 'Name', column: 'title' }],
  });
  await t.call(importRows, { ...t.place, table: 'item', file, mapping: [{ field: 'Extra', column: 'title' }] });

  expect(notes).toEqual([expect.stringContaining('"Extra"')]);
  expect(await t.db.rows("SELECT MAX(id), SUM(id = unit_price), SUM(title = 'x') FROM item")).toEqual([
    [20_000, '10000', '10000'],
  ]);
});

test('a time with a zone keeps its instant in a TIMESTAMP, and a shape may be well-known text', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE visit (at TIMESTAMP NULL, place GEOMETRY)');
  const path = t.file('visits.csv', 'at,place\n2001-09-09T03:46:40+02:00,SRID=4326;POINT(12 34)\n');
  await t.call(importRows, { ...t.place, table: 'visit', file: { path } });
  // The first coordinate as stored, which is 12 on either vendor.
  expect(
    await t.db.rows('SELECT UNIX_TIMESTAMP(at), CONCAT(ST_SRID(place)), HEX(SUBSTRING(place, 10, 8)) FROM visit'),
  ).toEqual([['1000000000', '4326', '0000000000002840']]);
});

test('a failed or cancelled import into a new table leaves no table and no rejects file', async () => {
  await using t = await transferSetup();
  const file = { path: t.file('items.csv', `id,a\`b"c\n${many(40_000, (id) => `${id},${id === 39_000 ? 'x' : id}`)}`) };
  const { fields } = await t.call(inspectImport, { file });
  expect(fields[1]!.mixed).toContain('line 39001 holds "x"');
  const create = fields.map(({ suggested }) => ({ ...suggested, type: 'int' }));
  const rejectsPath = t.dir.join('bad.csv');

  await expect(t.call(importRows, { ...t.place, table: 'item', file, create })).rejects.toThrow('Line 39001');
  await expect(
    t.call(importRows, { ...t.place, table: 'item', file, create, rejectsPath }, cancelAt(/Importing/)),
  ).rejects.toMatchObject({ code: 'cancelled' });
  create[1]!.type = 'int); DROP TABLE x; --';
  await expect(t.call(importRows, { ...t.place, table: 'item', file, create })).rejects.toMatchObject({
    code: 'bad-type',
  });

  expect(await t.db.tables()).toEqual([]);
  expect(existsSync(rejectsPath)).toBe(false);
});

test('a table that cannot roll back needs consent, and a failure says what it kept', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (id INT PRIMARY KEY) ENGINE=MyISAM');
  const path = t.file('items.csv', 'id\n1\n2\n2\n3\n');
  await expect(t.call(importRows, { ...t.place, table: 'item', file: { path } })).rejects.toThrow(
    /Line 4.*keeps 2 rows/,
  );
  expect(t.host.questions).toMatchObject([{ title: 'item cannot roll back' }]);
  expect(await t.db.rows('SELECT id FROM item')).toEqual([[1], [2]]);
});

test('read-only connections refuse, and production ones ask for the name', async () => {
  await using t = await transferSetup({ answer: () => false });
  await t.db.run('CREATE TABLE item (id INT)');
  const request = { ...t.place, table: 'item', file: { path: t.file('items.csv', 'id\n1\n') } };
  const { connections } = t.host.app;
  const { host, port, user, password } = t.db;

  const readOnly = connections.addTransient(t.db.url, { readOnly: true });
  await expect(t.call(importRows, { ...request, connectionId: readOnly })).rejects.toMatchObject({ code: 'read-only' });
  const production = connections.addTransient({ name: 'Live', host, port, user, password, production: true });
  await expect(t.call(importRows, { ...request, connectionId: production })).rejects.toMatchObject({
    code: 'cancelled',
  });

  expect(t.host.questions).toMatchObject([{ typeToConfirm: 'item' }]);
  expect(await t.db.value('SELECT COUNT(*) FROM item')).toBe('0');
});

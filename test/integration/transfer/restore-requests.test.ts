import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checksumDatabase } from '@main/transfer/dump/checksums';
import { dumpDatabase, restoreDump } from '@shared/contract/transfer';
import { expect, test } from 'vitest';
import { createNumbers } from '../../support/awkward-data';
import { runCli } from '../../support/cli';
import { serverIs } from '../../support/mariadb';
import { startRelay } from '../../support/relay';
import { cancelAt, transferSetup } from '../../support/transfer';

test('many statements share a request, which stops at the first error and names its line', async () => {
  await using t = await transferSetup();
  await using relay = await startRelay();
  const rows = Array.from({ length: 300 }, (_, id) => `INSERT INTO a VALUES (${id === 200 ? 7 : id});`);
  const path = t.file(
    'a.sql',
    ['CREATE TABLE a (id INT PRIMARY KEY) ENGINE=MEMORY;', ...rows, 'DROP TABLE a;'].join('\n'),
  );
  await expect(
    t.call(restoreDump, { ...t.place, connectionId: t.host.connect(relay.url), path }),
  ).rejects.toMatchObject({
    line: 202,
    message: expect.stringMatching(/Duplicate entry.*201 statements had run/),
  });
  expect(await t.db.value('SELECT COUNT(*) FROM a')).toBe('200');
  expect(relay.commands.filter(({ sql }) => sql.includes('INSERT'))).toHaveLength(1);
});

test('statements that share a request keep their warnings, their modes and their counts', async () => {
  await using t = await transferSetup();
  const script = String.raw`SET sql_mode = '';
    CREATE TABLE a (s VARCHAR(3));
    INSERT INTO a VALUES ('too long');
    SET @mode = 'NO_BACKSLASH_ESCAPES'; SET sql_mode = @mode;
    INSERT INTO a VALUES ('\'); SET sql_mode = ''; INSERT INTO a VALUES ('\';');
    CREATE PROCEDURE p() SELECT 1; CALL p(); /*!99999 never */; DO 1;`;
  const { notes } = await t.call(restoreDump, { ...t.place, path: t.file('a.sql', script) });
  expect(notes).toEqual([expect.stringMatching(/^Line 3 gave 1 warning: Data truncated/)]);
  await t.call(restoreDump, {
    ...t.place,
    path: t.file('b.sql', "INSERT INTO a VALUES ('x'), ('y'); INSERT INTO a VALUES (ROW_COUNT());"),
  });
  expect((await t.db.rows('SELECT s FROM a')).flat()).toEqual(['too', '\\', "';", 'x', 'y', '2']);
});

test('several connections fill a large table of our dump, and a failure spares the tables after it', async () => {
  await using t = await transferSetup();
  await using relay = await startRelay();
  await createNumbers(t.db, 16);
  await t.db.run('CREATE TABLE zlast (id INT)');
  const path = t.dir.join('all.sql');
  const { checksums } = await t.call(dumpDatabase, { ...t.place, path, checksums: true });
  const link = await t.host.app.connections.link(t.otherPlace.connectionId);
  const restored = () => checksumDatabase(link, t.otherPlace, new AbortController().signal);
  await t.call(restoreDump, { ...t.otherPlace, connectionId: t.host.connect(relay.url), path });
  expect(relay.seen.connections).toBeGreaterThan(2);
  expect(await restored()).toEqual(checksums!.map((each) => ({ ...each, database: t.other.name })));
  await t.other.run("UPDATE numbers SET label = 'One' WHERE id = 1; INSERT INTO zlast VALUES (1)");
  expect((await restored())[0]!.sum).not.toBe(checksums![0]!.sum);

  const text = readFileSync(path, 'utf8').replace('\n(40000,', '\n(39999,');
  const line = text.slice(0, text.lastIndexOf('INSERT INTO', text.indexOf('\n(39999,'))).split('\n').length;
  await expect(t.call(restoreDump, { ...t.otherPlace, path: t.file('bad.sql', text) })).rejects.toMatchObject({ line });
  await expect(t.call(restoreDump, { ...t.otherPlace, path }, cancelAt(/Restoring/))).rejects.toThrow(/cancelled/i);
  expect(await t.other.rows('SELECT * FROM zlast')).toEqual([[1]]);
});

test('one table of a dump is restored with its trigger, and the others are left', async () => {
  await using t = await transferSetup();
  await t.db.run(
    'CREATE TABLE a (id INT); CREATE TABLE b (id INT); INSERT INTO a VALUES (1); CREATE VIEW v AS SELECT 1',
  );
  for (const table of 'ab')
    await t.db.run(`CREATE TRIGGER on_${table} BEFORE INSERT ON ${table} FOR EACH ROW SET NEW.id = 5`);
  await t.other.run('CREATE TABLE b (id INT); INSERT INTO b VALUES (9)');
  const path = t.dir.join('all.sql');
  await t.call(dumpDatabase, { ...t.place, path });
  await expect(t.call(restoreDump, { ...t.otherPlace, path, tables: ['a', 'c'] })).rejects.toThrow(
    'no table or view named c',
  );
  await t.call(restoreDump, { ...t.otherPlace, path, tables: ['a'] });
  await t.other.run('INSERT INTO a VALUES (2); INSERT INTO b VALUES (2)');
  expect([await t.other.tables(), await t.other.rows('SELECT * FROM a')]).toEqual([
    ['a', 'b'],
    [[1], [5]],
  ]);
  expect(await t.other.rows('SELECT * FROM b')).toEqual([[9], [2]]);
});

test("--translate lists its mappings, and loads the other vendor's dump", async () => {
  await using t = await transferSetup();
  const path = join(import.meta.dirname, `../../fixtures/dumps/${(await serverIs('mysql')) ? 'mariadb' : 'mysql'}.sql`);
  expect(await runCli(['restore', t.db.url, path])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--translate'),
  });
  expect(await runCli(['restore', t.db.url, path, '--translate'])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^Translated for .*JSON_VALID.*: item\.meta\./s),
  });
  expect(await t.db.rows('SELECT name, meta, secret, body FROM item')).toEqual([
    ['zoë 😀', '{"n": 9007199254740993, "tag": "é"}', 7, "it's"],
  ]);
  expect([await t.db.rows('SELECT * FROM named'), (await t.db.rows('CALL tags()'))[0]]).toEqual([[[1, 'é']], [['é']]]);
  await expect(t.db.run("UPDATE item SET meta = '{'")).rejects.toThrow();
});

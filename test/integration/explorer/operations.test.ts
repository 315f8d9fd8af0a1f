import { SCRATCH_PREFIX } from '@main/changes/scratch';
import { listCollations, listDatabases, listObjects, objectScript, runOperation } from '@shared/contract/explorer';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase } from '../../support/mariadb';
import { saveConnection } from '../../support/profiles';

test('a duplicate keeps an id of 0, zero dates, invisible columns and generated ones', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO';
    CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, day DATE, n INT, twice INT AS (n * 2) STORED, hidden INT INVISIBLE);
    INSERT INTO t (id, day, n, hidden) VALUES (0, '0000-00-00', 4, 7)`);
  const operation = { do: 'duplicate', database: db.name, name: 't', to: 'a `copy`', withRows: true } as const;
  await host.call(runOperation, { connectionId: host.connect(db.url), operation });
  expect(await db.rows('SELECT id, day, twice, hidden FROM `a ``copy```')).toEqual([[0, '0000-00-00', 8, 7]]);
});

test('a database is created and dropped under an awkward name', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const connectionId = host.connect(db.url);
  const database = `${db.name} 'ö\`%`;
  await host.call(runOperation, {
    connectionId,
    operation: { do: 'create-database', database, collation: 'latin1_bin' },
  });
  expect(
    await db.value('SELECT DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA WHERE SCHEMA_NAME = ?', [database]),
  ).toBe('latin1_bin');
  expect(await host.call(listObjects, { connectionId, database })).toEqual([]);
  await host.call(runOperation, { connectionId, operation: { do: 'drop-database', database } });
  expect(await host.call(listDatabases, { connectionId })).not.toContain(database);
});

test.for([
  [{ production: true }, 'cancelled'],
  [{ readOnly: true }, 'read-only'],
] as const)('with %o a table is not dropped unasked', async ([mode, code]) => {
  await using db = await scratchDatabase();
  await using host = testApp({ answer: ({ kind }) => kind === 'secret' && { values: [db.password], save: false } });
  await db.run('CREATE TABLE t (id INT)');
  const connectionId = await saveConnection(host.dataDir, db.url, { name: 'Live', ...mode });
  const operation = { do: 'drop', database: db.name, name: 't', kind: 'table' } as const;
  await expect(host.call(runOperation, { connectionId, operation })).rejects.toMatchObject({ code });
  expect(await db.tables()).toEqual(['t']);
});

test('the server accepts every script', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE TABLE \`a b\` (id INT PRIMARY KEY, \`x y\` INT, x_y INT, sum INT AS (id + 1));
    CREATE PROCEDURE p() BEGIN SELECT '$$'; SELECT 2; END`);
  const place = { connectionId: host.connect(db.url), database: db.name };
  const ofTable = (script) => host.call(objectScript, { ...place, kind: 'table', name: 'a b', script });
  const ofRoutine = (script) => host.call(objectScript, { ...place, kind: 'procedure', name: 'p', script });
  expect(await ofTable('UPDATE')).toBe('UPDATE `a b` SET\n  `x y` = :x_y,\n  `x_y` = :x_y_3\nWHERE `id` = :id;\n');

  const scripts = [
    ...['DROP', 'CREATE', 'INSERT', 'UPDATE', 'SELECT', 'DELETE'].map(ofTable),
    ...['DROP', 'CREATE'].map(ofRoutine),
  ];
  const input = (await Promise.all(scripts)).join('').replace(/:\w+/g, '5');
  const run = await runCli(['query', db.url, '--format', 'tsv', '--yes', '-e', input]);
  expect(run).toMatchObject({ code: 0, stdout: 'id\tx y\tx_y\tsum\n5\t5\t5\t6\n' });
});

test('a duplicate whose name is taken leaves that table alone', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run('CREATE TABLE a (id INT); CREATE TABLE b (id INT)');
  const operation = { do: 'duplicate', database: db.name, name: 'a', to: 'b', withRows: true } as const;
  await expect(host.call(runOperation, { connectionId: host.connect(db.url), operation })).rejects.toMatchObject({
    errno: 1050,
  });
  expect(await db.tables()).toEqual(['a', 'b']);
});

test('scratch databases are not listed, and every collation names its character set', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const connectionId = host.connect(db.url);
  await db.run(`CREATE DATABASE ${SCRATCH_PREFIX}${db.name}`);
  const databases = await host.call(listDatabases, { connectionId });
  await db.run(`DROP DATABASE ${SCRATCH_PREFIX}${db.name}`);
  expect(databases.filter((name) => name.includes(db.name))).toEqual([db.name]);
  const charsets = (await db.rows('SHOW CHARACTER SET')).map(([name]) => name);
  const collations = await host.call(listCollations, { connectionId });
  expect(collations).toContain('utf8mb4_bin');
  expect(collations.filter((name) => !charsets.includes(name.split('_')[0]))).toEqual([]);
});

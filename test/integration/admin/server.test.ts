import { listIndexes, listProcesses, listSizes, listVariables, runAction, sampleServer } from '@shared/contract/admin';
import { runOperation } from '@shared/contract/explorer';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf } from '../../support/connections';
import { MYSQL_DEFAULTS, scratchDatabase, startMariaDb, testServerUrl } from '../../support/mariadb';

let own: Awaited<ReturnType<typeof startMariaDb>>;
beforeAll(async () => {
  own = await startMariaDb({
    args: [
      '--performance-schema',
      '--performance-schema-instrument=wait/lock/metadata/sql/mdl=ON',
      '--server-id=2',
      '--default-time-zone=+09:30',
      ...MYSQL_DEFAULTS,
    ],
  });
});
afterAll(() => own.stop());

async function setUp(url = testServerUrl()) {
  const db = await scratchDatabase(url);
  await db.run('CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 0)');
  const host = testApp();
  const connectionId = host.connect(url);
  const link = await host.app.connections.link(connectionId);
  // InnoDB refreshes its list of transactions only after 100 ms without a reader.
  const blockersOf = (thread: number) =>
    vi.waitFor(
      async () => {
        const { blockedBy } = (await host.call(listProcesses, { connectionId })).processes.find(
          ({ id }) => id === String(thread),
        )!;
        expect(blockedBy).not.toEqual([]);
        return blockedBy;
      },
      { interval: 250, timeout: 15_000 },
    );
  return {
    ...{ db, host, connectionId, blockersOf },
    open: () => link.openSession({ database: db.name }),
    run: (action: any) => host.call(runAction, { connectionId, action }),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}

test('names who holds a row lock, and killing that connection lets the waiter through', async () => {
  await using it = await setUp();
  const [holder, waiter] = [await it.open(), await it.open()];
  await holder.batch(['BEGIN', 'UPDATE t SET n = 100']);
  const waiting = waiter.run('UPDATE t SET n = n + 1');
  expect(await it.blockersOf(waiter.threadId)).toEqual([
    { id: String(holder.threadId), lock: `a row lock in ${it.db.name}.t`, certain: true },
  ]);
  await it.run({ do: 'kill', id: String(holder.threadId), statementOnly: false });
  await waiting;
  expect(await it.db.value('SELECT n FROM t')).toBe(1);
});

test('follows a queue behind an ALTER through performance_schema, and guesses openly without it', async () => {
  await using it = await setUp(own.url);
  const [holder, alter, reader] = [await it.open(), await it.open(), await it.open()];
  await holder.batch(['BEGIN', 'SELECT * FROM t']);
  const altering = failureOf(alter.run('ALTER TABLE t ADD x INT'));
  expect(await it.blockersOf(alter.threadId)).toMatchObject([{ id: String(holder.threadId), certain: true }]);
  const reading = reader.rows('SELECT n FROM t');
  expect(await it.blockersOf(reader.threadId)).toMatchObject([{ id: String(alter.threadId), certain: true }]);
  await it.run({ do: 'kill', id: String(alter.threadId), statementOnly: true });
  expect([(await altering).errno, await reading]).toEqual([1317, [['0']]]);

  await it.db.run(
    "UPDATE performance_schema.setup_instruments SET ENABLED = 'NO' WHERE NAME = 'wait/lock/metadata/sql/mdl'",
  );
  const again = alter.run('ALTER TABLE t ADD x INT');
  expect(await it.blockersOf(alter.threadId)).toMatchObject([{ id: String(holder.threadId), certain: false }]);
  await holder.run('COMMIT');
  await again;
});

test('sets a variable, reports a value that the server altered, and explains one that it cannot set', async () => {
  await using it = await setUp(own.url);
  const set = (name: string, value: string | null) => it.run({ do: 'set-variable', name, value, persist: false });
  const variable = async (name: string) =>
    (await it.host.call(listVariables, { connectionId: it.connectionId, kind: 'variables' })).variables.find(
      (one) => one.name === name,
    )!;
  expect([await set('tmp_table_size', '32M'), await set('init_connect', "SET @a = 'b\\c'")]).toEqual([[], []]);
  expect([(await variable('tmp_table_size')).value, (await variable('init_connect')).value]).toEqual([
    '33554432',
    "SET @a = 'b\\c'",
  ]);
  expect(await set('max_connections', '1')).toMatchObject([{ text: expect.stringContaining('Truncated') }]);
  await set('max_connections', null);
  const long = `SET @a = '${'x'.repeat(9000)}'`;
  await set('init_connect', long);
  expect((await variable('init_connect')).value).toBe(long);
  expect((await failureOf(set('port', '1'))).hint).toContain('option file');
  expect([(await variable('port')).readOnly, (await variable('slow_query_log')).choices]).toEqual([
    true,
    ['OFF', 'ON'],
  ]);
});

test('the dashboard counts queries and shows a replica that is stopped', async () => {
  await using it = await setUp(own.url);
  const sample = () => it.host.call(sampleServer, { connectionId: it.connectionId });
  const first = await sample();
  await it.db.run(
    `UPDATE t SET n = 1; UPDATE t SET n = 2; CHANGE MASTER TO MASTER_HOST = '127.0.0.1', MASTER_PORT = ${own.port}`,
  );
  const second = await sample();
  expect([first.channels, second.status.Com_update! - first.status.Com_update!]).toEqual([[], 2]);
  expect(second.channels).toEqual([
    {
      name: '',
      source: `127.0.0.1:${own.port}`,
      receiving: 'No',
      applying: 'No',
      secondsBehind: null,
      error: '',
      facts: expect.arrayContaining([['TLS', 'No']]),
    },
  ]);
});

test('finds needless indexes and missing keys, and leaves the indexes that do work of their own', async () => {
  await using it = await setUp();
  await it.db.run(`CREATE TABLE bare (a INT) PARTITION BY HASH (a) PARTITIONS 2; CREATE VIEW v AS SELECT 1;
    CREATE TABLE k (id INT PRIMARY KEY, a INT, b INT, s VARCHAR(40), UNIQUE same_as_primary (id), KEY a (a), KEY ab (a, b), KEY ab_again (a, b),
      KEY ba (b, a), UNIQUE only_b (b), KEY s_start (s(5)), KEY s (s), UNIQUE s_unique_start (s(9)), FULLTEXT words (s), KEY mixed (a, b DESC))`);
  const place = { connectionId: it.connectionId, database: it.db.name };
  const report = await it.host.call(listIndexes, place);
  const needless = Object.fromEntries(
    report.indexes.flatMap(({ name, coveredBy }) => (coveredBy ? [[name, coveredBy]] : [])),
  );
  expect(needless).toEqual({
    same_as_primary: 'PRIMARY',
    a: 'ab',
    ab_again: 'ab',
    s_start: expect.stringMatching(/^s(_unique_start)?$/),
  });
  expect(report.withoutPrimaryKey).toEqual(['bare']);

  await it.run({ do: 'drop-index', database: it.db.name, table: 'k', index: 'ab_again' });
  expect(await it.db.showCreate('k')).not.toContain('ab_again');
  for (const operation of ['OPTIMIZE', 'CHECK', 'ANALYZE']) {
    const messages = await it.run({ do: 'maintain', operation, database: it.db.name, tables: ['t', 'gone'] });
    expect(messages.filter(({ subject }) => subject === '')).toEqual([]);
    expect(messages).toContainEqual({ subject: `${it.db.name}.t`, level: 'status', text: 'OK' });
    expect(messages).toContainEqual({
      subject: `${it.db.name}.gone`,
      level: 'Error',
      text: expect.stringContaining("doesn't exist"),
    });
  }
  expect((await it.host.call(listIndexes, place)).indexes.find(({ table }) => table === 't')!.bytes).toBe(16_384);
  const sizes = await it.host.call(listSizes, place);
  expect(sizes.map(({ name }) => name).sort()).toEqual(['bare', 'k', 't']);
  expect(sizes.find(({ name }) => name === 't')).toMatchObject({ rows: 1, dataBytes: 16_384 });
  expect(
    (await it.host.call(listSizes, { connectionId: it.connectionId })).find(({ name }) => name === it.db.name)!.detail,
  ).toBe('3');
});

test("a transaction's age does not depend on the server's time zone", async () => {
  await using it = await setUp(own.url);
  const holder = await it.open();
  await holder.batch(['BEGIN', 'UPDATE t SET n = 1']);
  const age = async () =>
    (await it.host.call(listProcesses, { connectionId: it.connectionId })).processes.find(
      ({ id }) => id === String(holder.threadId),
    )!.transactionSeconds;
  await vi.waitUntil(async () => (await age()) !== null, { interval: 250, timeout: 15_000 });
  expect(await age()).toBeLessThan(600);
});

test("under MySQL's default mode, a table with zero dates is duplicated, optimised and loses an index", async () => {
  await using it = await setUp(own.url);
  await it.db.run(`SET sql_mode = '';
    CREATE TABLE old (day DATE NOT NULL DEFAULT '0000-00-00', KEY spare (day)); INSERT INTO old VALUES ()`);
  const { connectionId } = it;
  const database = it.db.name;
  const operation = { do: 'duplicate', database, name: 'old', to: 'copy', withRows: true } as const;
  await it.host.call(runOperation, { connectionId, operation });
  await it.run({ do: 'drop-index', database, table: 'copy', index: 'spare' });
  expect((await it.run({ do: 'maintain', operation: 'OPTIMIZE', database, tables: ['copy'] })).at(-1)!.text).toBe('OK');
  expect(await it.db.rows('SELECT day FROM copy')).toEqual([['0000-00-00']]);
  expect((await it.host.call(listSizes, { connectionId })).map(({ name }) => name)).toContain(database);
});
